import type { EnumNode, Hints, Schema, StructNode } from '@byteloom/core';
import { refinedKind } from '@byteloom/core/plugin';
import { block, key, literal, quote } from './syntax.js';

/** What a module decides about the schemas that are printed for it. */
export interface SchemaScope {
  /** The constant that holds a schema. */
  nameOf(schema: Schema): string;
  /** The function that `t.lazy` takes. */
  getter(target: Schema): string;
  /** An enum's members, where a constant holds them. */
  members?(schema: EnumNode): string | undefined;
  /** What follows a record that is built from pairs, whose type cannot be inferred. */
  cast?(schema: StructNode): string;
}

/** A hint copies a type but not its fields or members, so these tell which types are one. */
export const partsOf = (node: Schema): object | undefined =>
  node.kind === 'struct' ? node.fields : node.kind === 'enum' ? node.members : undefined;

/** A union's member without the `nullable` that `t.union` will put back. */
const declaredMember = (field: Schema) =>
  field.kind === 'nullable' && !field.hints && field.inner.kind !== 'nullable' ? field.inner : field;

/** The hints that turn `base` into `hints`, or nothing if it has one too many. */
function addedHints(base: Hints = {}, hints: Hints = {}): Hints | undefined {
  const isKept = ([format, own]: [string, object]) =>
    Object.hasOwn(hints, format) && Object.keys(own).every((hint) => Object.hasOwn(hints[format]!, hint));
  if (!Object.entries(base).every(isKept)) return undefined;
  return Object.fromEntries(
    Object.entries(hints).flatMap(([format, all]) => {
      if (!Object.hasOwn(base, format)) return [[format, all]];
      const added = Object.entries(all).filter(([hint, value]) => literal(value) !== literal(base[format]![hint]));
      return added.length > 0 ? [[format, Object.fromEntries(added)]] : [];
    }),
  );
}

/** Prints schemas as calls of `t`. */
export class SchemaPrinter {
  /** The expression of each constant, after those that it needs. */
  readonly declared = new Map<Schema, string>();
  /** What a `lazy` points to. */
  readonly targets = new Set<Schema>();
  readonly #named = new Map<object, Schema[]>();
  readonly #scope: SchemaScope;

  /** `roots` each get a constant, as does every record with a name and every target of a `lazy`. */
  constructor(roots: readonly Schema[], scope: SchemaScope) {
    this.#scope = scope;
    for (const root of roots) this.#remember(root);
    for (const root of roots) this.#declare(root);
    for (const target of this.targets) this.#declare(target);
  }

  /** The record or enum with a constant that this one is, or is a hinted copy of. */
  baseOf(schema: Schema): Schema | undefined {
    const parts = partsOf(schema);
    const all = (parts && this.#named.get(parts)) ?? [];
    return all.includes(schema) ? schema : all.find(({ hints }) => addedHints(hints, schema.hints));
  }

  #remember(schema: Schema): void {
    const parts = partsOf(schema);
    const all = parts && (this.#named.get(parts) ?? this.#named.set(parts, []).get(parts)!);
    if (all && !all.includes(schema)) all.push(schema);
  }

  #declare(schema: Schema): string {
    const name = this.#scope.nameOf(schema);
    this.#remember(schema);
    if (!this.declared.has(schema)) this.declared.set(schema, this.#expression(schema));
    return name;
  }

  #use(schema: Schema): string {
    const base = this.baseOf(schema);
    if (!base) return schema.kind === 'struct' && schema.name ? this.#declare(schema) : this.#expression(schema);
    const added = literal(addedHints(base.hints, schema.hints));
    return added === '{}' ? this.#declare(base) : `t.hint(${this.#declare(base)}, ${added})`;
  }

  #expression(schema: Schema): string {
    return schema.hints ? `t.hint(${this.#bare(schema)}, ${literal(schema.hints)})` : this.#bare(schema);
  }

  #bare(schema: Schema): string {
    switch (schema.kind) {
      case 'lazy':
        this.targets.add(schema.target);
        this.#remember(schema.target);
        return `t.lazy(${this.#scope.getter(schema.target)})`;
      case 'nullable':
        return `t.nullable(${this.#use(schema.inner)})`;
      case 'list':
      case 'vector':
        return `t.${schema.kind}(${this.#use(schema.item)}${schema.length === undefined ? '' : `, ${schema.length}`})`;
      case 'map':
        return `t.map(${this.#use(schema.key)}, ${this.#use(schema.value)})`;
      case 'enum': {
        const members = this.#scope.members?.(schema) ?? literal(schema.members);
        return `t.enum(${members}${schema.base === 'i32' ? '' : `, t.${schema.base}`})`;
      }
      case 'timestamp':
      case 'duration':
        if (refinedKind(schema) === 'date') return 't.date';
        return `t.${refinedKind(schema)}(${schema.unit === 'ms' ? '' : quote(schema.unit)})`;
      case 'struct':
        return this.#struct(schema);
      default:
        return `t.${schema.kind}`;
    }
  }

  #struct(schema: StructNode): string {
    const { name, union } = schema;
    const fields = schema.fields.map(
      ({ name, type }) => [name, this.#use(union ? declaredMember(type) : type)] as const,
    );
    const options = name === undefined ? '' : `, ${literal({ name })}`;
    // An object would move names that look like integers to the front, and order matters in binary data.
    const inOrder = Object.keys(Object.fromEntries(fields)).every((each, k) => each === fields[k]![0]);
    const lines = fields.map(([field, type]) => (inOrder ? `${key(field)}: ${type},` : `[${quote(field)}, ${type}],`));
    const call = `t.${refinedKind(schema)}(${inOrder ? block('{', lines, '}') : block('[', lines, ']')}${options})`;
    return inOrder ? call : call + (this.#scope.cast?.(schema) ?? '');
  }
}
