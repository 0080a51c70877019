// The JSON form in which protobufjs describes a parsed file.

export interface Options {
  readonly features?: Readonly<Record<string, string>>;
  readonly [name: string]: unknown;
}

/** A package, a message, an enum, a service or a field. Which one shows in the properties it has. */
export interface Descriptor {
  /** On what a file declares directly, unless the file is proto3. */
  readonly edition?: string;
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
  /** The declared name, where the key is in camel case. */
  readonly protoName?: string;
}

export interface ProtoFile {
  readonly name: string;
  readonly root: Descriptor;
  readonly imports: readonly string[];
  /** Imports that may be missing. */
  readonly weakImports?: readonly string[];
  readonly builtIn?: boolean;
  /** Its doc comments, by the full name of what each describes. */
  comments?(): ReadonlyMap<string, string>;
}
