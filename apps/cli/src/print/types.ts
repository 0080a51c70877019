import type { Schema, StructNode } from '@byteloom/core';
import { isRecursive, scalarOf, unwrap, vectorClass } from '@byteloom/core/plugin';
import { block, key, quote } from './syntax.js';

/** What a schema reads as, and what it accepts for writing. */
export type Side = 'value' | 'input';

/** What a module adds to the types that are printed for it. */
export interface TypeScope {
  /** The name of a type that the module declares. It is asked for every target of a `lazy`. */
  nameOf(schema: Schema, side: Side | 'schema', isTarget: boolean): string | undefined;
  /** The name of one of `HELPERS`, which the module must then declare. Without it, unions are spelled out. */
  helper?(name: Helper): string;
  /** The doc comment of a field. */
  commentOf?(field: Schema): string;
  /** Whether a field that is not nullable may be left out when writing. */
  readonly canOmit?: ((field: Schema) => boolean) | undefined;
}

/** Generic types that keep a module short. `core` is the namespace of `@byteloom/core`. */
export const HELPERS = {
  $Struct: '<Value, Input, Fields> = core.StructNode<Fields> & core.Typed<Value, Input>',
  $Nullable: '<Inner extends core.Schema> = ReturnType<typeof t.nullable<Inner>>',
  $List: '<Item extends core.Schema> = ReturnType<typeof t.list<Item>>',
  $Vector: '<Item extends Parameters<typeof t.vector>[0]> = ReturnType<typeof t.vector<Item>>',
  $Map: '<Key extends core.Schema, Value extends core.Schema> = ReturnType<typeof t.map<Key, Value>>',
  $OneOf: '<M> = { [Set in keyof M]: { [K in keyof M]: K extends Set ? M[K] : null } }[keyof M]',
  $OneOfInput:
    '<M> = { [Set in keyof M]: Pick<M, Set> & { readonly [K in Exclude<keyof M, Set>]?: null | undefined } }[keyof M]',
};

export type Helper = keyof typeof HELPERS;

/** Prints the TypeScript types that go with schemas. */
export class TypePrinter {
  readonly #scope: TypeScope;

  constructor(scope: TypeScope) {
    this.#scope = scope;
  }

  /** The type of a schema's values, by name if it has one. */
  of(schema: Schema, side: Side): string {
    return this.#scope.nameOf(schema, side, false) ?? this.spelled(schema, side);
  }

  /** The type of a schema's values, as its own declaration needs it. */
  spelled(schema: Schema, side: Side): string {
    const isInput = side === 'input';
    switch (schema.kind) {
      case 'lazy':
        return this.#scope.nameOf(schema.target, side, true)!;
      case 'nullable':
        return `${this.of(schema.inner, side)} | null${isInput ? ' | undefined' : ''}`;
      case 'list':
      case 'vector': {
        const item = this.of(schema.item, side);
        if (isInput) return `ArrayLike<${item}>`;
        if (schema.kind === 'vector') return vectorClass(schema.item.kind).name;
        return schema.item.kind === 'nullable' || item.includes('} | {') ? `(${item})[]` : `${item}[]`;
      }
      case 'map':
        return `${isInput ? 'Readonly' : ''}Map<${this.of(schema.key, side)}, ${this.of(schema.value, side)}>`;
      case 'struct':
        return schema.union ? this.#union(schema, side) : this.#record(schema, side, (type) => this.of(type, side));
      default: {
        const { value } = scalarOf(schema);
        return isInput && value === 'bigint' ? 'bigint | number' : value;
      }
    }
  }

  #record({ fields, union }: StructNode, side: Side, typeOf: (field: Schema, position: number) => string): string {
    const lines = fields.map(({ name, type }, position) => {
      const text = typeOf(type, position);
      if (side === 'value') return `${this.#scope.commentOf?.(type) ?? ''}${key(name)}: ${text};`;
      const isOptional = !union && (type.kind === 'nullable' || this.#scope.canOmit?.(type));
      const rest = isOptional ? `?: ${text.replace(/ \| undefined$/, '')} | undefined` : `: ${text}`;
      return `${this.#scope.commentOf?.(type) ?? ''}readonly ${key(name)}${rest};`;
    });

    // `{}` would take a number or a string too.
    return lines.length === 0 && side === 'input' ? 'object' : block('{', lines, '}');
  }

  #union(schema: StructNode, side: Side): string {
    const helper = this.#scope.helper?.(side === 'value' ? '$OneOf' : '$OneOfInput');
    if (helper) return `${helper}<${this.#record(schema, side, (type) => this.#member(type, side))}>`;
    return schema.fields
      .map((_, set) => this.#record(schema, side, (type, k) => (k === set ? this.#member(type, side) : 'null')))
      .join(' | ');
  }

  #member(field: Schema, side: Side): string {
    if (field.kind === 'nullable') return this.#member(field.inner, side);
    const { type, nullable } = unwrap(field);
    return nullable || type.kind === 'any' ? `NonNullable<${this.of(field, side)}>` : this.of(field, side);
  }

  /** The type of the schema itself, from which a table knows its columns. It needs `helper`. */
  ofSchema(schema: Schema): string {
    const name = this.#scope.nameOf(schema, 'schema', false);
    return name ? `typeof ${name}` : this.spelledSchema(schema);
  }

  /** The type of the schema itself, as its own declaration needs it. */
  spelledSchema(schema: Schema): string {
    const generic = (name: Helper, ...parts: string[]) => `${this.#scope.helper!(name)}<${parts.join(', ')}>`;
    const sides = () => `${this.of(schema, 'value')}, ${this.of(schema, 'input')}`;
    switch (schema.kind) {
      case 'lazy':
        // Only a type that contains itself is kept as objects. Any other has the columns of its target.
        if (isRecursive(schema)) return `core.LazyNode & core.Typed<${sides()}>`;
        return `typeof ${this.#scope.nameOf(schema.target, 'schema', true)}`;
      case 'nullable':
        return generic('$Nullable', this.ofSchema(schema.inner));
      case 'list':
        return generic('$List', this.ofSchema(schema.item));
      case 'vector':
        return generic('$Vector', this.ofSchema(schema.item));
      case 'map':
        return generic('$Map', this.ofSchema(schema.key), this.ofSchema(schema.value));
      case 'struct': {
        const fields = schema.fields.map(({ name, type }) => `${key(name)}: ${this.ofSchema(type)};`);
        return generic('$Struct', sides(), block('{', fields, '}'));
      }
      case 'enum':
        return `core.EnumNode<${quote(schema.base)}> & core.Typed<${sides()}>`;
      case 'timestamp':
        return `core.TimestampNode & core.Typed<${sides()}>`;
      case 'duration':
        return `core.DurationNode & core.Typed<${sides()}>`;
      default:
        return `typeof t.${schema.kind}`;
    }
  }
}
