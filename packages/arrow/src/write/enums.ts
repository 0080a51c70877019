import { ByteloomError, t, Table, type Column, type EnumNode, type TypedArray } from '@byteloom/core';
import { describe, unwrap } from '@byteloom/core/plugin';
import * as f from '@uwdata/flechette';
import type { DictionaryType } from '@uwdata/flechette';

/** The names of one enum column across the batches of a file. A number that has no name is listed as its digits. */
class EnumDictionary {
  readonly #codes = new Map<number, number>();
  #unwritten: string[] = [];
  #isStarted = false;

  constructor(private readonly members: EnumNode['members']) {
    for (const [name, value] of Object.entries(members)) if (!this.#codes.has(value)) this.#add(value, name);
  }

  #add(value: number, name: string): number {
    this.#unwritten.push(name);
    return this.#codes.set(value, this.#codes.size).size - 1;
  }

  #addUnnamed(value: number): number {
    if (!Object.hasOwn(this.members, value)) return this.#add(value, String(value));
    const problem = `${value} has no name, and ${describe(String(value))} is the name of another number`;
    throw new ByteloomError('range', problem, { advice: "Name it, or set enums to 'number'." });
  }

  codesOf(column: Column, locate: (error: unknown, index: number) => unknown, reached: (index: number) => boolean) {
    const { length, validity } = column;
    const [values, codes] = [column.values as TypedArray, new Int32Array(length)];
    let index = 0;
    try {
      for (; index < length; index++) {
        const code = this.#codes.get(Number(values[index]));
        if (code !== undefined) codes[index] = code;
        else if (validity?.get(index) !== false && reached(index))
          codes[index] = this.#addUnnamed(column.get(index) as number);
      }
    } catch (error) {
      throw locate(error, index);
    }
    // A slot that no row reaches has code 0, which must exist.
    if (this.#codes.size === 0) this.#addUnnamed(0);
    return codes;
  }

  /** The names since the last call. flechette writes all but a column's first batch as deltas, so later calls pad. */
  takeNames(type: DictionaryType): f.Column<string> {
    const lists = !this.#isStarted ? [this.#unwritten] : this.#unwritten.length > 0 ? [[], this.#unwritten] : [];
    [this.#unwritten, this.#isStarted] = [[], true];
    const Batch = f.batchType(type.dictionary) as new (parts: object) => f.Batch<string>;
    const batches = lists.map((names) => {
      const { length, offsets, data: values } = Table.fromRows(t.string, names).column('value');
      return new Batch({ type: type.dictionary, length, nullCount: 0, validity: new Uint8Array(), offsets, values });
    });
    return new f.Column(batches, type.dictionary);
  }
}

/** Each file has Arrow types of its own, so they can stand for its dictionaries. */
const dictionaries = /* @__PURE__ */ new WeakMap<DictionaryType, EnumDictionary>();

export function dictionaryOf(type: DictionaryType, { schema }: Column): EnumDictionary {
  if (!dictionaries.has(type)) dictionaries.set(type, new EnumDictionary((unwrap(schema).type as EnumNode).members));
  return dictionaries.get(type)!;
}
