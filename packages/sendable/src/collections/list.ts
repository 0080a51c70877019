import { ByteloomError, type Infer, type Input, type Schema } from '@byteloom/core';
import { checkCount, describe } from '@byteloom/core/plugin';
import { needsHeap } from './cells.js';
import { Collection } from './collection.js';
import { Sequence, type SequenceParts } from './sequence.js';
import { storeParts, type CollectionOptions, type Store } from './store.js';

/** Callbacks run over a copy of the items, which is also their last argument. */
type Visitor<T extends Schema, Result = unknown> = (item: Infer<T>, index: number, items: Infer<T>[]) => Result;
type Reducer<T extends Schema, Sum> = (sum: Sum, item: Infer<T>, index: number, items: Infer<T>[]) => Sum;

/** An index as Array's methods read it. */
function whole(index: number): number {
  if (typeof index !== 'number') throw new ByteloomError('argument', `expected an index, found ${describe(index)}`);
  return Math.trunc(index) || 0;
}

/** An Array in shared memory, with `at(i)` and `set(i, item)` in place of brackets. Items are copied in and out. */
export class SharedList<T extends Schema = Schema> extends Collection<SequenceParts, Infer<T>> {
  readonly #items = new Sequence(this.parts);

  constructor(item: T, options?: CollectionOptions) {
    super('SharedList', () => ({ ...storeParts(needsHeap(item), options), item }));
    Object.freeze(this);
  }

  /** @internal */
  protected get store(): Store {
    return this.#items.store;
  }

  /** Setting it shortens the list. It cannot lengthen it, as a list has no holes. */
  get length(): number {
    return this.#items.length;
  }

  set length(length: number) {
    this.#items.splice(checkCount('length', length, 0, this.length), Infinity, []);
  }

  at(index: number): Infer<T> | undefined {
    return this.#items.at(whole(index));
  }

  /** Replaces an item. A negative index counts from the end. */
  set(index: number, item: Input<T>): this {
    this.#items.set(index, item);
    return this;
  }

  push(...items: Input<T>[]): number {
    if (items.length === 1) return this.#items.push(items[0]);
    return this.#items.splice(Infinity, 0, this.#items.prepare(items)).length;
  }

  pop(): Infer<T> | undefined {
    return this.#items.take(false);
  }

  shift(): Infer<T> | undefined {
    return this.#items.take(true);
  }

  unshift(...items: Input<T>[]): number {
    return this.#items.splice(0, 0, this.#items.prepare(items)).length;
  }

  splice(start: number, count?: number, ...items: Input<T>[]): Infer<T>[] {
    // As in an Array, a count that is left out means the rest, and one that is undefined means none.
    const removing = arguments.length === 1 ? Infinity : whole(count ?? 0);
    const { removed } = this.#items.splice(whole(start), removing, this.#items.prepare(items), true);
    return removed.map((item) => this.#items.cells.finish(item));
  }

  fill(item: Input<T>, start = 0, end = Infinity): this {
    this.#items.fill(this.#items.cells.prepare(item), whole(start), whole(end));
    return this;
  }

  reverse(): this {
    this.#items.rewrite((items) => items.reverse());
    return this;
  }

  /** Without `compare`, items are ordered as text, as in an Array. */
  sort(compare?: (a: Infer<T>, b: Infer<T>) => number): this {
    this.#items.rewrite((items) => items.sort(compare));
    return this;
  }

  copyWithin(target: number, start: number, end?: number): this {
    this.#items.rewrite((items) => items.copyWithin(target, start, end));
    return this;
  }

  clear(): void {
    this.#items.clear();
  }

  /** An ordinary Array of the items in a range, as they were at one moment. */
  slice(start = 0, end = Infinity): Infer<T>[] {
    return this.#items.slice(whole(start), whole(end));
  }

  includes(item: Input<T>, from = 0): boolean {
    return this.#items.search(this.#items.cells.probe(item), whole(from), 1) >= 0;
  }

  indexOf(item: Input<T>, from = 0): number {
    return Number.isNaN(item) ? -1 : this.#items.search(this.#items.cells.probe(item), whole(from), 1);
  }

  lastIndexOf(item: Input<T>, from = Infinity): number {
    return Number.isNaN(item) ? -1 : this.#items.search(this.#items.cells.probe(item), whole(from), -1);
  }

  *entries(): IterableIterator<[number, Infer<T>]> {
    let index = 0;
    for (const item of this) yield [index++, item];
  }

  *keys(): IterableIterator<number> {
    for (let index = 0; index < this.length; index++) yield index;
  }

  *values(): IterableIterator<Infer<T>> {
    for (let index = 0, item; (item = this.#items.at(index)) !== undefined; index++) yield item;
  }

  [Symbol.iterator](): IterableIterator<Infer<T>> {
    return this.values();
  }

  forEach(visit: Visitor<T>, thisArg?: unknown): void {
    this.slice().forEach(visit, thisArg);
  }

  map<Result>(change: Visitor<T, Result>, thisArg?: unknown): Result[] {
    return this.slice().map(change, thisArg);
  }

  flatMap<Result>(change: Visitor<T, Result | readonly Result[]>, thisArg?: unknown): Result[] {
    return this.slice().flatMap(change, thisArg);
  }

  filter(test: Visitor<T>, thisArg?: unknown): Infer<T>[] {
    return this.slice().filter(test, thisArg);
  }

  find(test: Visitor<T>, thisArg?: unknown): Infer<T> | undefined {
    return this.slice().find(test, thisArg);
  }

  findIndex(test: Visitor<T>, thisArg?: unknown): number {
    return this.slice().findIndex(test, thisArg);
  }

  findLast(test: Visitor<T>, thisArg?: unknown): Infer<T> | undefined {
    return this.slice().findLast(test, thisArg);
  }

  findLastIndex(test: Visitor<T>, thisArg?: unknown): number {
    return this.slice().findLastIndex(test, thisArg);
  }

  some(test: Visitor<T>, thisArg?: unknown): boolean {
    return this.slice().some(test, thisArg);
  }

  every(test: Visitor<T>, thisArg?: unknown): boolean {
    return this.slice().every(test, thisArg);
  }

  reduce(add: Reducer<T, Infer<T>>): Infer<T>;
  reduce<Sum>(add: Reducer<T, Sum>, initial: Sum): Sum;
  reduce(...args: [Reducer<T, unknown>, unknown?]): unknown {
    return this.slice().reduce(...(args as [Reducer<T, unknown>, unknown]));
  }

  reduceRight(add: Reducer<T, Infer<T>>): Infer<T>;
  reduceRight<Sum>(add: Reducer<T, Sum>, initial: Sum): Sum;
  reduceRight(...args: [Reducer<T, unknown>, unknown?]): unknown {
    return this.slice().reduceRight(...(args as [Reducer<T, unknown>, unknown]));
  }

  join(separator?: string): string {
    return this.slice().join(separator);
  }

  toJSON(): Infer<T>[] {
    return this.slice();
  }
}
