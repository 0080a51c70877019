import type { Infer, Input, Schema } from '@byteloom/core';
import { Collection } from './collection.js';
import { HashTable, tableParts, type TableParts } from './hash-table.js';
import type { CollectionOptions, Store } from './store.js';
import { iterate } from './table-iterator.js';

/** A Map in shared memory, in order of insertion. Keys are compared by content, and values are copied in and out. */
export class SharedMap<K extends Schema = Schema, V extends Schema = Schema> extends Collection<
  TableParts,
  [Infer<K>, Infer<V>]
> {
  readonly #table = new HashTable(this.parts, 'SharedMap');

  constructor(key: K, value: V, options?: CollectionOptions) {
    super('SharedMap', () => tableParts([key, value], options));
    Object.freeze(this);
  }

  /** @internal */
  protected get store(): Store {
    return this.#table.store;
  }

  get size(): number {
    return this.#table.size;
  }

  has(key: Input<K>): boolean {
    return this.#table.has(key);
  }

  get(key: Input<K>): Infer<V> | undefined {
    return this.#table.get(key);
  }

  set(key: Input<K>, value: Input<V>): this {
    this.#table.set(key, value);
    return this;
  }

  delete(key: Input<K>): boolean {
    return this.#table.delete(key);
  }

  clear(): void {
    this.#table.clear();
  }

  keys(): IterableIterator<Infer<K>> {
    return iterate(this.#table, 'keys');
  }

  values(): IterableIterator<Infer<V>> {
    return iterate(this.#table, 'values');
  }

  entries(): IterableIterator<[Infer<K>, Infer<V>]> {
    return iterate(this.#table, 'entries');
  }

  [Symbol.iterator](): IterableIterator<[Infer<K>, Infer<V>]> {
    return this.entries();
  }

  forEach(visit: (value: Infer<V>, key: Infer<K>, map: this) => void, thisArg?: unknown): void {
    for (const [key, value] of this) visit.call(thisArg, value, key, this);
  }
}
