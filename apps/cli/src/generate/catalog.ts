import type { Hints, Schema } from '@byteloom/core';
import { partsOf } from '../print/schemas.js';
import { titled } from './names.js';

/** The hint that carries a doc comment. */
export interface Doc {
  readonly text?: string;
  readonly members?: Readonly<Record<string, string>>;
}

/** A record's or an enum's name in its source. */
function sourceName(schema: Schema): string | undefined {
  const name = schema.kind === 'struct' ? schema.name : (schema.hints?.protobuf?.name ?? schema.hints?.csharp?.name);
  return typeof name === 'string' ? name : undefined;
}

/** The hints that all of these have. The others belong to the fields that hold them. */
function commonHints([first, ...others]: readonly Schema[]): Hints | undefined {
  const common = Object.entries(first!.hints ?? {}).flatMap(([format, own]) => {
    const isShared = ([hint, value]: [string, unknown]) =>
      others.every(({ hints }) => JSON.stringify(hints?.[format]?.[hint]) === JSON.stringify(value));
    const shared = Object.entries(own).filter(isShared);
    return shared.length > 0 ? [[format, Object.fromEntries(shared)] as const] : [];
  });
  return common.length > 0 ? Object.fromEntries(common) : undefined;
}

/**
 * Copies schemas for printing. Doc comments are set apart from the hints, and equal types become one object, as a saved
 * schema repeats a record wherever it is used.
 */
export class Catalog {
  readonly #copies = new Map<Schema, Schema>();
  readonly #docs = new Map<Schema, Doc>();
  readonly #ids = new Map<unknown, number>();
  readonly #byText = new Map<string, object>();
  /** For each record and enum, its hinted copies and the first field to hold one. */
  readonly #uses = new Map<object, { schemas: Set<Schema>; field: string }>();
  readonly #targets = new Set<Schema>();
  readonly #rewrite: (hints: Hints) => Hints;

  constructor(rewrite: (hints: Hints) => Hints) {
    this.#rewrite = rewrite;
  }

  /** The doc comment of a copy. */
  docOf(copy: Schema): Doc {
    return this.#docs.get(copy) ?? {};
  }

  copy(schema: Schema, field = 'Type'): Schema {
    if (!this.#copies.has(schema)) this.#copies.set(schema, this.#make(schema, field));
    return this.#copies.get(schema)!;
  }

  /** A copy that may be given a name of its own. */
  twin(copy: Schema, hints = copy.hints): Schema {
    const twin = Object.assign(Object.create(copy) as Schema, { hints });
    this.#docs.set(twin, this.docOf(copy));
    return twin;
  }

  /**
   * The named records, the enums and the targets of `lazy` that `roots` use and do not hold themselves. `known` has
   * them as their source declares them.
   */
  usedBy(roots: readonly Schema[], known: Readonly<Record<string, Schema>>): [name: string, copy: Schema][] {
    const reached = new Set<Schema>();
    for (const target of this.#targets) reached.add(this.copy(target));
    const wanted = new Map(this.#uses);
    for (const root of roots) wanted.delete(partsOf(root)!);

    const used: [string, Schema][] = [];
    for (const [name, schema] of Object.entries(known)) {
      const copy = this.copy(schema);
      if (!wanted.delete(partsOf(copy)!) && !(reached.has(copy) && !roots.includes(copy))) continue;
      used.push([name, copy]);
      reached.delete(copy);
    }
    for (const { schemas, field } of wanted.values()) {
      const all = [...schemas];
      const target = all.find((copy) => reached.delete(copy));
      const name = sourceName(all[0]!) ?? (target || all[0]!.kind === 'enum' ? titled(field) : undefined);
      if (name === undefined) continue;
      const base = target ?? this.twin(all[0]!, commonHints(all));
      // The comment on a copy may be that of its field.
      if (!target) this.#docs.set(base, { members: this.docOf(base).members });
      used.push([name, base]);
    }
    return used;
  }

  #idOf(value: unknown): number {
    if (!this.#ids.has(value)) this.#ids.set(value, this.#ids.size);
    return this.#ids.get(value)!;
  }

  /** The first value that was described this way. */
  #once<T extends object>(description: unknown, value: T): T {
    const text = JSON.stringify(description);
    if (!this.#byText.has(text)) this.#byText.set(text, value);
    return this.#byText.get(text) as T;
  }

  /** The copies of what a schema holds. */
  #children(schema: Schema, field: string): Record<string, object> {
    switch (schema.kind) {
      case 'nullable':
        return { inner: this.copy(schema.inner, field) };
      case 'list':
      case 'vector':
        return { item: this.copy(schema.item, field) };
      case 'map':
        return { key: this.copy(schema.key, field), value: this.copy(schema.value, field) };
      case 'enum':
        return { members: this.#once([sourceName(schema), schema.base, schema.members], { ...schema.members }) };
      case 'struct': {
        const fields = schema.fields.map(({ name, type }) => ({ name, type: this.copy(type, name) }));
        const described = fields.map(({ name, type }) => [name, this.#idOf(type)]);
        return { fields: this.#once([schema.name, schema.union, described], fields) };
      }
      default:
        return {};
    }
  }

  #make(schema: Schema, field: string): Schema {
    const { doc, ...others } = schema.hints ?? {};
    const rewritten = this.#rewrite(others);
    const hints = Object.keys(rewritten).length > 0 ? rewritten : undefined;
    let copy: Schema;
    if (schema.kind === 'lazy') {
      this.#targets.add(schema.target);
      const get = () => this.copy(schema.target);
      const lazy = Object.defineProperty({ kind: 'lazy', hints }, 'target', { get }) as Schema;
      copy = this.#once({ lazy: this.#idOf(schema.target), hints, doc }, lazy);
    } else {
      const children = this.#children(schema, field);
      const ids = Object.fromEntries(Object.entries(children).map(([name, child]) => [name, this.#idOf(child)]));
      copy = this.#once({ ...schema, ...ids, hints, doc }, { ...schema, ...children, hints } as Schema);
    }
    if (doc) this.#docs.set(copy, doc as Doc);
    const parts = partsOf(copy);
    if (parts)
      (this.#uses.get(parts) ?? this.#uses.set(parts, { schemas: new Set(), field }).get(parts)!).schemas.add(copy);
    return copy;
  }
}
