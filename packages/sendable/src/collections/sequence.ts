import { ByteloomError, type Schema } from '@byteloom/core';
import { describe, within } from '@byteloom/core/plugin';
import { cellsOf, type Cells, type Item } from './cells.js';
import { COLLECTION_WORDS, Heap } from './heap.js';
import { HEADER, Store, type StoreParts } from './store.js';

export interface SequenceParts extends StoreParts {
  item: Schema;
}

const LENGTH = COLLECTION_WORDS;
/** How many unused cells come before the first item, so that taking it moves no other. */
const START = LENGTH + 1;

/** A bound as Array's methods read it: counted from the end if negative, and within the list. */
const clamp = (index: number, length: number) => (index < 0 ? Math.max(length + index, 0) : Math.min(index, length));

/** The cells of a list, one after another. Bounds and counts must be whole or infinite. */
export class Sequence {
  readonly store: Store;
  readonly cells: Cells;
  private readonly heap: Heap;

  constructor(parts: SequenceParts) {
    this.store = new Store(parts, 'SharedList');
    this.heap = new Heap(this.store, (visit) => {
      for (let i = 0; i < this.count; i++) visit(this.cellOf(i));
    });
    this.cells = cellsOf(parts.item, this.heap, false);
  }

  /** The length, unchecked: for use within a read or a change. */
  get count(): number {
    return this.store.words[LENGTH]!;
  }

  get length(): number {
    for (let since = 0; ; since = this.store.catchUp(since)) {
      const { count } = this;
      if (this.store.isNumberCurrent()) return count;
    }
  }

  private cellOf(index: number): number {
    return HEADER + 2 * (this.store.words[START]! + index);
  }

  prepare(values: readonly unknown[]): Item[] {
    return values.map((value, index) => {
      try {
        return this.cells.prepare(value);
      } catch (error) {
        throw values.length > 1 ? within(error, index) : error;
      }
    });
  }

  at(index: number): unknown {
    const { store, cells } = this;
    for (let since = 0; ; since = store.catchUp(since)) {
      const { count } = this;
      const place = index < 0 ? index + count : index;
      const exists = place >= 0 && place < count;
      const item = exists ? cells.load(this.cellOf(place)) : 0;
      if (cells.inHeap ? store.isCurrent() : store.isNumberCurrent()) return exists ? cells.finish(item) : undefined;
    }
  }

  slice(start: number, end: number): unknown[] {
    const items = this.store.read(() => this.load(clamp(start, this.count), clamp(end, this.count), true));
    return items.map((item) => this.cells.finish(item));
  }

  private load(start: number, end: number, isRead = false): Item[] {
    const items = [];
    // A read stops early at a change, as garbage lengths could make every item a copy of the whole heap.
    const watch = isRead && this.cells.inHeap;
    for (let i = start; i < end && (!watch || this.store.isNumberCurrent()); i++) {
      items.push(this.cells.load(this.cellOf(i)));
    }
    return items;
  }

  /** The index of the first match from `from` on, in either direction, or -1. */
  search(item: Item, from: number, step: 1 | -1): number {
    return this.store.read(() => {
      const { count } = this;
      let i = step > 0 ? clamp(from, count) : from < 0 ? count + from : Math.min(from, count - 1);
      for (; i >= 0 && i < count; i += step) if (this.cells.matches(this.cellOf(i), item)) return i;
      return -1;
    });
  }

  set(index: number, value: unknown): void {
    const { store, cells, heap } = this;
    const item = cells.prepare(value);
    const size = cells.sizeOf(item);
    const isWhole = Number.isInteger(index);
    store.begin();
    const { count } = this;
    if (!isWhole || index < -count || index >= count) {
      store.end();
      const problem = `index ${describe(index)} is not in a list of length ${count}`;
      throw new ByteloomError('range', problem, { advice: 'Use push() to add an item.' });
    }
    const at = this.cellOf(index < 0 ? index + count : index);
    if (cells.inHeap) {
      if (!heap.fits(size - store.words[at + 1]!)) throw store.full();
      heap.free(at);
      heap.reserve(size);
    }
    cells.write(at, item, size);
    store.end();
  }

  push(value: unknown): number {
    const { store, cells, heap } = this;
    const item = cells.prepare(value);
    const size = cells.sizeOf(item);
    store.begin();
    const { count } = this;
    if (!this.fits(count + 1) || (size > 0 && !heap.fits(size))) throw store.full();
    if (size > 0) heap.reserve(size);
    cells.write(this.cellOf(count), item, size);
    store.words[LENGTH] = count + 1;
    store.end();
    return count + 1;
  }

  /** Removes the first or the last item. */
  take(first: boolean): unknown {
    const { store, cells } = this;
    store.begin();
    const { count } = this;
    let item: Item = 0;
    if (count > 0) {
      const at = this.cellOf(first ? 0 : count - 1);
      item = cells.load(at);
      if (cells.inHeap) this.heap.free(at);
      if (first) store.words[START]!++;
      store.words[LENGTH] = count - 1;
    }
    store.end();
    return count > 0 ? cells.finish(item) : undefined;
  }

  /** Replaces `count` items from `start` on. Returns the new length, and the old items if they are `wanted`. */
  splice(start: number, count: number, items: Item[], wanted = false): { length: number; removed: Item[] } {
    this.store.begin();
    const from = clamp(start, this.count);
    const to = Math.min(from + Math.max(count, 0), this.count);
    const removed = wanted ? this.load(from, to) : [];
    return { length: this.replace(from, to, items), removed };
  }

  /** Replaces a range by as many copies of one item. */
  fill(item: Item, start: number, end: number): void {
    this.store.begin();
    const from = clamp(start, this.count);
    const to = Math.max(clamp(end, this.count), from);
    this.replace(from, to, new Array<Item>(to - from).fill(item));
  }

  /** Replaces all items by what `change` makes of them. It may run the user's code, so it runs outside the guard. */
  rewrite(change: (values: unknown[]) => unknown[]): void {
    const values = this.slice(0, Infinity);
    const { stamp } = this.store;
    const items = this.prepare(change(values));
    this.store.begin();
    if (this.store.stamp === stamp) return void this.replace(0, this.count, items);
    this.store.end();
    const advice = 'Use it under a Mutex, and do not change it from a comparator.';
    throw new ByteloomError('conflict', 'the SharedList changed while it was being reordered', { advice });
  }

  clear(): void {
    this.store.begin(true);
    this.store.words.fill(0, LENGTH, START + 1);
    this.heap.clear();
    this.store.end();
  }

  /** Does the work of a change that has begun, ends it, and returns the new length. */
  private replace(from: number, to: number, items: Item[]): number {
    const { store, cells, heap, count } = this;
    const length = count - (to - from) + items.length;
    if (!this.fits(length)) throw store.full();
    const sizes = cells.inHeap ? items.map((item) => cells.sizeOf(item)) : undefined;
    if (sizes) {
      const size = sizes.reduce((sum, each) => sum + each, 0);
      let freed = 0;
      for (let i = from; i < to; i++) freed += store.words[this.cellOf(i) + 1]!;
      if (!heap.fits(size - freed)) throw store.full();
      for (let i = from; i < to; i++) heap.free(this.cellOf(i));
      heap.reserve(size);
    }
    store.words.copyWithin(this.cellOf(from + items.length), this.cellOf(to), this.cellOf(count));
    for (let i = 0; i < items.length; i++) cells.write(this.cellOf(from + i), items[i]!, sizes ? sizes[i]! : 0);
    store.words[LENGTH] = length;
    store.end();
    return length;
  }

  /** Whether there are cells for `length` items, growing or moving the items down if need be. */
  private fits(length: number): boolean {
    return this.cellOf(length) <= this.store.words.length || this.makeRoom(length);
  }

  private makeRoom(length: number): boolean {
    const { store } = this;
    // Room for twice as many, so that a queue seldom moves.
    if (!store.growWords(HEADER + 2 * length, HEADER + 4 * length + 64)) return false;
    if (store.words[START] !== 0) store.words.copyWithin(HEADER, this.cellOf(0), this.cellOf(this.count));
    store.words[START] = 0;
    return true;
  }
}
