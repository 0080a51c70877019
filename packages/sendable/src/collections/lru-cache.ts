import type { Infer, Input, Schema } from '@byteloom/core';
import { checkCount, checkOptionNames } from '@byteloom/core/plugin';
import type { Item } from './cells.js';
import { Collection } from './collection.js';
import { FIRST, HashTable, INSERTIONS, KEY, SIZE, tableParts, VALUE, type TableParts } from './hash-table.js';
import type { CollectionOptions, Store } from './store.js';

/** The options of a shared LRU cache. */
export interface CacheOptions extends CollectionOptions {
  /** The most entries to keep. Without it, only `maxBytes` causes evictions. */
  maxSize?: number;
}

/** Counts since the cache was created, over all threads. */
export interface CacheStats {
  hits: number;
  misses: number;
  evictions: number;
}

// Doubles in the header.
const HITS = INSERTIONS + 1;
const MISSES = INSERTIONS + 2;
const EVICTIONS = INSERTIONS + 3;

/** A map in shared memory that makes room by dropping the entry that was used longest ago. */
export class SharedLruCache<K extends Schema = Schema, V extends Schema = Schema> extends Collection<
  TableParts & { maxSize: number },
  [Infer<K>, Infer<V>]
> {
  readonly #table = new HashTable(this.parts, 'SharedLruCache');

  constructor(key: K, value: V, options?: CacheOptions) {
    super('SharedLruCache', () => {
      checkOptionNames(options, ['maxSize']);
      const { maxSize = Infinity } = options ?? {};
      if (maxSize !== Infinity) checkCount('maxSize', maxSize, 1);
      return { ...tableParts([key, value], options), maxSize };
    });
    Object.freeze(this);
  }

  /** @internal */
  protected get store(): Store {
    return this.#table.store;
  }

  get size(): number {
    return this.#table.size;
  }

  get maxSize(): number {
    return this.parts.maxSize;
  }

  get stats(): CacheStats {
    return this.store.read(() => {
      const { floats } = this.store;
      return { hits: floats[HITS]!, misses: floats[MISSES]!, evictions: floats[EVICTIONS]! };
    });
  }

  /** Counts a hit or a miss and makes the entry the newest, so it is a change and needs a lock as `set` does. */
  get(key: Input<K>): Infer<V> | undefined {
    const table = this.#table;
    const { store, keys, values } = table;
    const item = keys.probe(key);
    const hash = table.hash(item);
    store.begin();
    if (store.words[SIZE] !== 0) table.reserveEntry();
    const at = table.find(item, hash);
    store.floats[at === 0 ? MISSES : HITS]!++;
    const value = at === 0 ? 0 : values!.load(at + VALUE);
    if (at !== 0) table.renew(at);
    store.end();
    return at === 0 ? undefined : values!.finish(value);
  }

  /** Reads a value without counting or renewing it. */
  peek(key: Input<K>): Infer<V> | undefined {
    return this.#table.get(key);
  }

  /** Neither counts nor renews. */
  has(key: Input<K>): boolean {
    return this.#table.has(key);
  }

  set(key: Input<K>, value: Input<V>): this {
    const table = this.#table;
    const { store, heap, keys, values } = table;
    const keyItem = keys.prepare(key);
    const item = values!.prepare(value);
    const keySize = keys.sizeOf(keyItem);
    const size = values!.sizeOf(item);
    const hash = table.hash(keyItem);
    store.begin();
    // What would not fit an empty cache is refused before anything is evicted.
    if ((store.words[SIZE] === 0 && !table.fits(0)) || !heap.fits(keySize + size - heap.live)) throw store.full();
    const at = table.find(keyItem, hash);
    if (at !== 0) table.remove(at);
    while (store.words[SIZE]! >= this.parts.maxSize || !table.fits(keySize + size)) {
      table.remove(store.words[FIRST]!);
      store.floats[EVICTIONS]!++;
    }
    table.insert(hash, keyItem, keySize, item, size);
    store.end();
    return this;
  }

  delete(key: Input<K>): boolean {
    return this.#table.delete(key);
  }

  /** Removes the entries and keeps the counts. */
  clear(): void {
    this.#table.clear();
  }

  /** The entries at this moment, oldest first. A live walk would never end if its loop called `get`. */
  entries(): IterableIterator<[Infer<K>, Infer<V>]> {
    const { keys, values } = this.#table;
    const items = this.store.read(() => {
      const found: [Item, Item][] = [];
      this.#table.eachEntry((at) => {
        // After a change, garbage lengths could make every item a copy of the whole heap.
        if (this.store.isNumberCurrent()) found.push([keys.load(at + KEY), values!.load(at + VALUE)]);
      });
      return found;
    });
    return items.map(([key, value]): [Infer<K>, Infer<V>] => [keys.finish(key), values!.finish(value)]).values();
  }

  keys(): IterableIterator<Infer<K>> {
    return Array.from(this, ([key]) => key).values();
  }

  values(): IterableIterator<Infer<V>> {
    return Array.from(this, ([, value]) => value).values();
  }

  [Symbol.iterator](): IterableIterator<[Infer<K>, Infer<V>]> {
    return this.entries();
  }

  forEach(visit: (value: Infer<V>, key: Infer<K>, cache: this) => void, thisArg?: unknown): void {
    for (const [key, value] of this) visit.call(thisArg, value, key, this);
  }
}
