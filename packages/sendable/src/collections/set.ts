import type { Infer, Input, Schema } from '@byteloom/core';
import { Collection } from './collection.js';
import { HashTable, tableParts, type TableParts } from './hash-table.js';
import type { CollectionOptions, Store } from './store.js';
import { iterate } from './table-iterator.js';

/** A Set, a Map, a SharedSet, or anything else that lists its members. */
type Members<T extends Schema> = { keys(): Iterable<Input<T>>; has(item: never): boolean };

/** A Set in shared memory, in order of insertion. Items are compared by content, and copied in and out. */
export class SharedSet<T extends Schema = Schema> extends Collection<TableParts, Infer<T>> {
  readonly #table = new HashTable(this.parts, 'SharedSet');

  constructor(item: T, options?: CollectionOptions) {
    super('SharedSet', () => tableParts([item], options));
    Object.freeze(this);
  }

  /** @internal */
  protected get store(): Store {
    return this.#table.store;
  }

  get size(): number {
    return this.#table.size;
  }

  has(item: Input<T>): boolean {
    return this.#table.has(item);
  }

  add(item: Input<T>): this {
    this.#table.set(item, undefined);
    return this;
  }

  delete(item: Input<T>): boolean {
    return this.#table.delete(item);
  }

  clear(): void {
    this.#table.clear();
  }

  keys(): IterableIterator<Infer<T>> {
    return iterate(this.#table, 'keys');
  }

  values(): IterableIterator<Infer<T>> {
    return this.keys();
  }

  *entries(): IterableIterator<[Infer<T>, Infer<T>]> {
    for (const item of this) yield [item, item];
  }

  [Symbol.iterator](): IterableIterator<Infer<T>> {
    return this.keys();
  }

  forEach(visit: (item: Infer<T>, same: Infer<T>, set: this) => void, thisArg?: unknown): void {
    for (const item of this) visit.call(thisArg, item, item, this);
  }

  union(other: Members<T>): SharedSet<T> {
    return this.#like([...this, ...other.keys()]);
  }

  intersection(other: Members<T>): SharedSet<T> {
    return this.#like(this.#common(other));
  }

  difference(other: Members<T>): SharedSet<T> {
    const result = this.#like(this);
    for (const item of other.keys()) result.delete(item);
    return result;
  }

  symmetricDifference(other: Members<T>): SharedSet<T> {
    const result = this.union(other);
    for (const item of this.#common(other)) result.delete(item);
    return result;
  }

  isSubsetOf(other: Members<T>): boolean {
    return this.intersection(other).size === this.size;
  }

  isSupersetOf(other: Members<T>): boolean {
    return [...other.keys()].every((item) => this.has(item));
  }

  isDisjointFrom(other: Members<T>): boolean {
    return this.#common(other).length === 0;
  }

  /** Asks this set and never the other, since a built-in Set would compare records by identity. */
  #common(other: Members<T>): Input<T>[] {
    return [...other.keys()].filter((item) => this.has(item));
  }

  #like(items: Iterable<unknown>): SharedSet<T> {
    const result = new SharedSet(this.parts.key as T, { maxBytes: this.maxBytes });
    for (const item of items) result.add(item);
    return result;
  }
}
