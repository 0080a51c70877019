import type { Schema } from '@byteloom/core';
import { cellsOf, needsHeap, type Cells, type Item } from './cells.js';
import { COLLECTION_WORDS, Heap } from './heap.js';
import { HEADER, Store, storeParts, type CollectionOptions, type StoreParts } from './store.js';

export interface TableParts extends StoreParts {
  key: Schema;
  /** A set has none. */
  value: Schema | undefined;
  seed: number;
}

export const tableParts = (schemas: Schema[], options: CollectionOptions | undefined): TableParts => ({
  ...storeParts(schemas.map(needsHeap).includes(true), options),
  key: schemas[0]!,
  value: schemas[1],
  seed: (Math.random() * 2 ** 30) | 0,
});

// After the header come the entries, in order of insertion, then the buckets. All positions count words.
export const SIZE = COLLECTION_WORDS;
/** The oldest entry that is not removed, or END. */
export const FIRST = SIZE + 1;
export const END = SIZE + 2;
/** Where the buckets start, and so the entries must stop. 0 until the first insertion. */
const BUCKETS = SIZE + 3;
/** There are 2^BITS buckets, and at most as many entries. */
const BITS = SIZE + 4;
/** The index of the double that counts insertions. */
export const INSERTIONS = (SIZE + 6) / 2;

/** In an entry: the next older entry in the bucket, 0, or REMOVED. */
const NEXT = 0;
const HASH = 1;
export const KEY = 2;
/** The entry's number among all insertions, by which an iterator finds its place after entries have moved. */
export const SERIAL = 4;
export const VALUE = 6;
const REMOVED = -1;

/** The one hash table, under the map, the set and the cache. An entry is known by its position; 0 is none. */
export class HashTable {
  readonly store: Store;
  readonly heap: Heap;
  readonly keys: Cells;
  readonly values: Cells | undefined;
  /** The words in an entry. */
  readonly stride: number;
  private readonly seed: number;

  constructor(parts: TableParts, name: string) {
    this.store = new Store(parts, name);
    this.heap = new Heap(this.store, (visit) =>
      this.eachEntry((at) => {
        if (this.keys.inHeap) visit(at + KEY);
        if (this.values?.inHeap) visit(at + VALUE);
      }),
    );
    this.keys = cellsOf(parts.key, this.heap, true);
    this.values = parts.value && cellsOf(parts.value, this.heap, false);
    this.stride = parts.value ? VALUE + 2 : VALUE;
    this.seed = parts.seed;
  }

  get size(): number {
    for (let since = 0; ; since = this.store.catchUp(since)) {
      const size = this.store.words[SIZE]!;
      if (this.store.isNumberCurrent()) return size;
    }
  }

  has(key: unknown): boolean {
    const item = this.keys.probe(key);
    const hash = this.hash(item);
    for (let since = 0; ; since = this.store.catchUp(since)) {
      const at = this.find(item, hash);
      if (this.store.isCurrent()) return at !== 0;
    }
  }

  get(key: unknown): unknown {
    const item = this.keys.probe(key);
    const hash = this.hash(item);
    for (let since = 0; ; since = this.store.catchUp(since)) {
      const at = this.find(item, hash);
      const value = at === 0 ? 0 : this.values!.load(at + VALUE);
      if (this.store.isCurrent()) return at === 0 ? undefined : this.values!.finish(value);
    }
  }

  set(key: unknown, value: unknown): void {
    const { store, heap, keys, values } = this;
    const keyItem = keys.prepare(key);
    const item = values ? values.prepare(value) : 0;
    const size = values ? values.sizeOf(item) : 0;
    const hash = this.hash(keyItem);
    store.begin();
    const at = this.find(keyItem, hash);
    if (at === 0) {
      const keySize = keys.sizeOf(keyItem);
      if (!this.fits(keySize + size)) throw store.full();
      this.insert(hash, keyItem, keySize, item, size);
    } else if (values) {
      if (values.inHeap) {
        if (!heap.fits(size - store.words[at + VALUE + 1]!)) throw store.full();
        heap.free(at + VALUE);
        heap.reserve(size);
      }
      values.write(at + VALUE, item, size);
    }
    store.end();
  }

  delete(key: unknown): boolean {
    const item = this.keys.probe(key);
    const hash = this.hash(item);
    this.store.begin();
    const at = this.find(item, hash);
    if (at !== 0) this.remove(at);
    this.store.end();
    return at !== 0;
  }

  clear(): void {
    this.store.begin(true);
    this.store.words.fill(0, SIZE, BITS + 1);
    this.heap.clear();
    this.store.end();
  }

  hash(key: Item): number {
    // The top bits of a product with 2^32 over the golden ratio choose the bucket, and spread any run of integers.
    return Math.imul(this.keys.hash(key, this.seed), 0x9e3779b1);
  }

  private bucketOf(hash: number): number {
    const { words } = this.store;
    return words[BUCKETS]! + (hash >>> (32 - words[BITS]!));
  }

  find(key: Item, hash: number): number {
    const { words } = this.store;
    let limit = words[BUCKETS]!;
    if (limit === 0) return 0;
    // A chain leads only to older entries. Insisting on that ends the walk when a change overlaps it.
    for (let at = words[this.bucketOf(hash)]!; at > 0 && at < limit; limit = at, at = words[at + NEXT]!) {
      if (words[at + HASH] === hash && this.keys.matches(at + KEY, key)) return at;
    }
    return 0;
  }

  /** Whether one more entry with `size` bytes in the heap can be added, growing if need be. */
  fits(size: number): boolean {
    const { words } = this.store;
    const bits = words[BITS]!;
    const hasRoom = (bits !== 0 && words[SIZE]! < 1 << bits) || this.rebuild(Math.max(bits + 1, 2));
    return hasRoom && (size === 0 || this.heap.fits(size));
  }

  /** Adds an entry that fits. */
  insert(hash: number, key: Item, keySize: number, value: Item, size: number): void {
    this.reserveEntry();
    if (keySize + size > 0) this.heap.reserve(keySize + size);
    const at = this.append(hash);
    // Adding zero turns -0 into 0, as a Map does.
    this.keys.write(at + KEY, typeof key === 'number' ? key + 0 : key, keySize);
    this.values?.write(at + VALUE, value, size);
  }

  /** Makes sure of a free entry at the end. Entries may move. */
  reserveEntry(): void {
    const { words } = this.store;
    if (words[END] === words[BUCKETS]) this.rebuild(words[BITS]!);
  }

  private append(hash: number): number {
    const { words, floats } = this.store;
    const at = words[END]!;
    words[END] = at + this.stride;
    words[SIZE]!++;
    words[at + HASH] = hash;
    floats[(at + SERIAL) >> 1] = ++floats[INSERTIONS]!;
    this.link(at);
    return at;
  }

  private link(at: number): void {
    const { words } = this.store;
    const bucket = this.bucketOf(words[at + HASH]!);
    words[at + NEXT] = words[bucket]!;
    words[bucket] = at;
  }

  remove(at: number): void {
    if (this.keys.inHeap) this.heap.free(at + KEY);
    if (this.values?.inHeap) this.heap.free(at + VALUE);
    this.unlink(at);
  }

  /** Makes an entry the newest. A free entry must be reserved. */
  renew(at: number): void {
    const { words } = this.store;
    if (at + this.stride === words[END]) return;
    this.unlink(at);
    const to = this.append(words[at + HASH]!);
    for (let i = 0; i < 2; i++) {
      words[to + KEY + i] = words[at + KEY + i]!;
      words[to + VALUE + i] = words[at + VALUE + i]!;
    }
  }

  private unlink(at: number): void {
    const { words } = this.store;
    let link = this.bucketOf(words[at + HASH]!);
    while (words[link] !== at) link = words[link]! + NEXT;
    words[link] = words[at + NEXT]!;
    words[at + NEXT] = REMOVED;
    words[SIZE]!--;
    if (at === words[FIRST]) words[FIRST] = this.skipRemoved(at);
  }

  /** The first entry from `at` on that is not removed, or END. */
  skipRemoved(at: number): number {
    const { words } = this.store;
    while (at < words[END]! && words[at + NEXT] === REMOVED) at += this.stride;
    return at;
  }

  eachEntry(visit: (at: number) => void): void {
    const { words } = this.store;
    const end = Math.min(words[END]!, words.length);
    for (let at = words[FIRST]!; at < end; at += this.stride) if (words[at + NEXT] !== REMOVED) visit(at);
  }

  /** Closes the gaps and fills 2^bits buckets. Half as many entries again leave room for gaps, so this is rare. */
  private rebuild(bits: number): boolean {
    const { stride } = this;
    const buckets = HEADER + 3 * (1 << (bits - 1)) * stride;
    if (!this.store.growWords(buckets + (1 << bits))) return false;
    const { words } = this.store;
    words.fill(0, buckets, buckets + (1 << bits));
    words[BUCKETS] = buckets;
    words[BITS] = bits;
    let to = HEADER;
    for (let at = words[FIRST]!, end = words[END]!; at < end; at += stride) {
      if (words[at + NEXT] === REMOVED) continue;
      if (to !== at) for (let i = HASH; i < stride; i++) words[to + i] = words[at + i]!;
      this.link(to);
      to += stride;
    }
    words[FIRST] = HEADER;
    words[END] = to;
    return true;
  }
}
