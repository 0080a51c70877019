import { describe } from '@byteloom/core/plugin';
import { refuse } from '../model/refuse.js';
import type { Descriptor, FieldDescriptor, Options, ProtoFile } from './descriptor.js';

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
  readonly file: ProtoFile;
}

export const parentOf = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf('.')));
export const lastPart = (name: string): string => name.slice(name.lastIndexOf('.') + 1);
const join = (scope: string, name: string) => (scope ? `${scope}.${name}` : name);

/**
 * Every name in a set of files. protobufjs also searches the scopes below a field's own, and so can find another
 * type than protoc does; this follows the language's rule.
 */
export class Symbols {
  readonly types = new Map<string, Declared>();
  readonly extensions = new Map<string, Declared<FieldDescriptor>>();
  readonly #packages = new Set<string>();

  /** Each file comes after those it imports. */
  constructor(files: readonly ProtoFile[]) {
    for (const file of files) this.#add(file, file.root, '', undefined);
  }

  #add(file: ProtoFile, parent: Descriptor, scope: string, outer: Features | undefined): void {
    for (const [name, node] of Object.entries(parent.nested ?? {})) {
      const fullName = join(scope, name);
      if (!node.fields && !node.values && !node.extend) {
        this.#packages.add(fullName);
        this.#add(file, node, fullName, undefined);
        continue;
      }
      const table: Map<string, Declared> = node.extend ? this.extensions : this.types;
      const earlier = table.get(fullName)?.file;
      // Built-in files repeat parts of what they import, and give way to the caller's own copies.
      if (earlier && file.builtIn) continue;
      if (earlier && !earlier.builtIn) throw refuse(`${fullName} is declared in both ${earlier.name} and ${file.name}`);
      const features = withFeatures(file, outer ?? featuresOf(file, node.edition), node.options);
      table.set(fullName, { fullName, node, features, file });
      this.#add(file, node, fullName, features);
    }
  }

  /** The type that `name` means inside `scope`: the innermost scope that has its first part must have the rest. */
  resolve(name: string, scope: string): Declared | undefined {
    if (name.startsWith('.')) return this.types.get(name.slice(1));
    const [first = '', more] = name.split('.');
    for (; scope; scope = parentOf(scope)) {
      const candidate = join(scope, first);
      if (this.types.has(candidate) || (more && this.#packages.has(candidate))) break;
    }
    return this.types.get(join(scope, name));
  }
}

function featuresOf(file: ProtoFile, edition = 'proto3'): Features {
  if (edition === 'proto2') return PROTO2;
  if (edition === 'proto3') return PROTO3;
  if (/^\d{4}$/.test(edition)) return EDITIONS;
  throw refuse(`${file.name}: the syntax is "proto2" or "proto3", found ${describe(edition)}`);
}
