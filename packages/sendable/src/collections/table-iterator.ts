import { END, FIRST, KEY, SERIAL, VALUE, type HashTable } from './hash-table.js';

/** The first entry inserted after number `serial`, which was at `previous` when last seen, or 0. */
function entryAfter(table: HashTable, previous: number, serial: number): number {
  const { store, stride } = table;
  const { words, floats } = store;
  let at = previous + stride;
  if (previous === 0 || previous >= words[END]! || floats[(previous + SERIAL) >> 1] !== serial) {
    at = words[FIRST]!;
    for (let count = ((words[END]! - at) / stride) | 0; count > 0;) {
      const half = count >> 1;
      const isPast = floats[(at + half * stride + SERIAL) >> 1]! <= serial;
      if (isPast) at += (half + 1) * stride;
      count = isPast ? count - half - 1 : half;
    }
  }
  at = table.skipRemoved(at);
  return at < words[END]! ? at : 0;
}

/** Walks the entries as a Map's iterator does: it sees those added meanwhile, and not those removed. */
export function* iterate<T>(table: HashTable, part: 'keys' | 'values' | 'entries'): Generator<T, undefined> {
  const { store, keys, values } = table;
  for (let previous = 0, serial = 0, since = 0; ;) {
    const at = entryAfter(table, previous, serial);
    const key = at === 0 || part === 'values' ? 0 : keys.load(at + KEY);
    const value = at === 0 || part === 'keys' ? 0 : values!.load(at + VALUE);
    const found = store.floats[(at + SERIAL) >> 1]!;
    if (!store.isCurrent()) {
      since = store.catchUp(since);
      continue;
    }
    if (at === 0) return;
    previous = at;
    serial = found;
    since = 0;
    if (part === 'entries') yield [keys.finish(key), values!.finish(value)] as T;
    else yield (part === 'keys' ? keys.finish(key) : values!.finish(value)) as T;
  }
}
