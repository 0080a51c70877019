// A parsed file. It has the JSON form of protobufjs, whose copy of descriptor.proto is built in.

export interface Options {
  readonly features?: Readonly<Record<string, string>>;
  /** The literal's source text, or in protobufjs's JSON its value. */
  readonly default?: unknown;
  readonly packed?: boolean;
  readonly message_set_wire_format?: boolean;
}

/** A package, a message, an enum or an extension. Which one shows in the properties it has. */
export interface Descriptor {
  readonly options?: Options;
  readonly nested?: Readonly<Record<string, Descriptor>>;
  readonly values?: Readonly<Record<string, number>>;
  readonly fields?: Readonly<Record<string, FieldDescriptor>>;
  readonly oneofs?: Readonly<Record<string, { readonly oneof: readonly string[]; readonly options?: Options }>>;
  readonly extend?: string;
}

export interface FieldDescriptor extends Descriptor {
  readonly id: number;
  readonly type: string;
  readonly rule?: string;
  readonly keyType?: string;
  readonly isGroup?: boolean;
  /** The declared name, where the key is in camel case. */
  readonly protoName?: string;
}

export interface ProtoFile {
  readonly name: string;
  /** `proto2`, `proto3` or a year. */
  readonly edition: string;
  readonly options?: Options;
  readonly root: Descriptor;
  /** A `public` import is passed on to this file's importers, and a `weak` one may be missing. */
  readonly imports: readonly { readonly path: string; readonly kind?: string }[];
  readonly builtIn?: boolean;
  /** Set on a built-in file that is imported for its options, so that its types are not listed among the caller's. */
  readonly unlisted?: boolean;
  /** Its doc comments, by the full name of what each describes. */
  comments?(): ReadonlyMap<string, string>;
}

/** A file whose imports have been found. */
export interface LinkedFile extends ProtoFile {
  /** The files whose names it may use: itself, its imports, and what those import publicly. */
  readonly visible: ReadonlySet<string>;
}
