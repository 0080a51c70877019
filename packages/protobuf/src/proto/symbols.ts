import { describe } from '@byteloom/core/plugin';
import { refuse } from '../model/refuse.js';
import type { Descriptor, FieldDescriptor, LinkedFile, Options, ProtoFile } from './descriptor.js';

/** The features of a file's syntax or edition that bear on the wire. */
export type Features = Readonly<Record<string, string>>;

const PROTO2: Features = { field_presence: 'EXPLICIT', repeated_field_encoding: 'EXPANDED' };
const PROTO3: Features = { field_presence: 'IMPLICIT', repeated_field_encoding: 'PACKED' };
const EDITIONS: Features = { field_presence: 'EXPLICIT', repeated_field_encoding: 'PACKED' };

const CHOICES = {
  field_presence: ['EXPLICIT', 'IMPLICIT', 'LEGACY_REQUIRED'],
  repeated_field_encoding: ['PACKED', 'EXPANDED'],
  message_encoding: ['LENGTH_PREFIXED', 'DELIMITED'],
};

/** The features inside a declaration. They are checked, because a misspelt one would act as another. */
export function withFeatures(file: ProtoFile, outer: Features, options?: Options): Features {
  for (const [name, choices] of Object.entries(CHOICES)) {
    const value = options?.features?.[name];
    if (value === undefined || choices.includes(value)) continue;
    throw refuse(`${file.name}: features.${name} is ${choices.join(' or ')}, found ${describe(value)}`);
  }
  return { ...outer, ...options?.features };
}

/** A message, an enum or an extension. */
export interface Declared<Node = Descriptor> {
  readonly fullName: string;
  readonly node: Node;
  readonly features: Features;
  readonly file: LinkedFile;
}

const parentOf = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf('.')));
export const lastPart = (name: string): string => name.slice(name.lastIndexOf('.') + 1);
const join = (scope: string, name: string) => (scope ? `${scope}.${name}` : name);

/** Every name in a set of files, and the language's rule for what one means where it is used. */
export class Symbols {
  readonly types = new Map<string, Declared>();
  readonly extensions = new Map<string, Declared<FieldDescriptor>>();
  /** The names of the files that declare each type and each package. */
  readonly #homes = new Map<string, string[]>();

  /** Each file comes after those it imports. */
  constructor(files: readonly LinkedFile[]) {
    for (const file of files) this.#add(file, file.root, '', withFeatures(file, featuresOf(file), file.options));
  }

  #add(file: LinkedFile, parent: Descriptor, scope: string, outer: Features): void {
    for (const [name, node] of Object.entries(parent.nested ?? {})) {
      const fullName = join(scope, name);
      if (!node.extend) (this.#homes.get(fullName) ?? this.#homes.set(fullName, []).get(fullName)!).push(file.name);
      if (!node.fields && !node.values && !node.extend) {
        this.#add(file, node, fullName, outer);
        continue;
      }
      const table: Map<string, Declared> = node.extend ? this.extensions : this.types;
      const earlier = table.get(fullName)?.file;
      if (earlier && !earlier.builtIn && !file.builtIn) {
        throw refuse(`${fullName} is declared in both ${earlier.name} and ${file.name}`);
      }
      const features = withFeatures(file, outer, node.options);
      // Built-in files give way to the caller's own copies.
      if (!earlier || !file.builtIn) table.set(fullName, { fullName, node, features, file });
      this.#add(file, node, fullName, features);
    }
  }

  /**
   * The type that `name` means in a declaration. Only the files that its own can see count, as in protoc. Where that
   * finds nothing, protoc would refuse the file, and any loaded file will do.
   */
  resolve(name: string, { fullName, file }: Declared): Declared | undefined {
    const isVisible = (symbol: string) => !!this.#homes.get(symbol)?.some((home) => file.visible.has(home));
    const scope = parentOf(fullName);
    return this.#lookUp(name, scope, isVisible) ?? this.#lookUp(name, scope, (symbol) => this.#homes.has(symbol));
  }

  /** The innermost scope that has the name's first part must have the rest. */
  #lookUp(name: string, scope: string, exists: (symbol: string) => boolean): Declared | undefined {
    const [first = '', more] = name.split('.');
    for (; first && scope; scope = parentOf(scope)) {
      const candidate = join(scope, first);
      if (exists(candidate) && (more || this.types.has(candidate))) break;
    }
    const fullName = first ? join(scope, name) : name.slice(1);
    return exists(fullName) ? this.types.get(fullName) : undefined;
  }
}

function featuresOf({ name, edition }: ProtoFile): Features {
  if (edition === 'proto2') return PROTO2;
  if (edition === 'proto3') return PROTO3;
  if (/^\d{4}$/.test(edition)) return EDITIONS;
  throw refuse(`${name}: the syntax is "proto2" or "proto3", found ${describe(edition)}`);
}
