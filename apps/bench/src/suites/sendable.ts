import { t } from '@byteloom/core';
import { Worker } from 'node:worker_threads';
import { faster, like, within, type Case, type Group, type Trial } from '../plan.js';
import type { Role, Target } from '../results/format.js';
import { assertSame } from '../same.js';

const load = () => import('@byteloom/sendable');
type Sendable = Awaited<ReturnType<typeof load>>;

const KEYS = 50_000;
const sumBelow = (count: number) => (count * (count - 1)) / 2;

/** Scattered and all different, as the factor is odd. They are small integers, which the built-ins hash fastest. */
const numberKeys = (length = KEYS) => Array.from({ length }, (_, index) => Math.imul(index, 0x9e3779b1) & 0x3fffffff);
const textKeys = () => numberKeys().map((key) => `flight-${key}`.toUpperCase());

function useMap<K>(map: { set(key: K, value: number): unknown; get(key: K): number | undefined }, keys: K[]) {
  let sum = 0;
  for (let i = 0; i < keys.length; i++) map.set(keys[i]!, i);
  for (let i = 0; i < keys.length; i++) sum += map.get(keys[i]!)!;
  return sum;
}

const CACHE_SIZE = 10_000;

/** Once the cache is full, each new key evicts one. Every key is read a little later, and some again after they left. */
function useCache(cache: Parameters<typeof useMap<number>>[0], keys: number[]) {
  const [soon, late] = [100, 2 * CACHE_SIZE];
  let sum = 0;
  for (let i = 0; i < keys.length + soon; i++) {
    if (i < keys.length) cache.set(keys[i]!, i);
    if (i >= soon) sum += cache.get(keys[i - soon]!)!;
    // A cache that kept these would give a wrong sum.
    if (i >= late && i % soon === 0) sum += cache.get(keys[i - late]!) ?? 0;
  }
  return sum;
}

function useSet(set: { add(key: number): unknown; has(key: number): boolean }, keys: number[]) {
  let sum = 0;
  for (let i = 0; i < keys.length; i++) set.add(keys[i]!);
  for (let i = 0; i < keys.length; i++) if (set.has(keys[i]!)) sum += i;
  return sum;
}

function useList(list: { push(item: number): unknown; at(index: number): number | undefined }) {
  let sum = 0;
  for (let i = 0; i < KEYS; i++) list.push(i);
  for (let i = 0; i < KEYS; i++) sum += list.at(i)!;
  return sum;
}

/** Every job stores the numbers below `count` and adds up what it reads back. */
const summing = (
  name: string,
  label: string,
  role: Role,
  count: number,
  open: () => Promise<Pick<Trial, 'run' | 'close'>>,
): Case => ({
  id: `sendable/${name}`,
  label,
  role,
  open: async () => ({ ...(await open()), items: count * 2, check: (sum) => assertSame(sum, sumBelow(count)) }),
});

function pair(name: string, title: string, subject: Case, rival: Case, target?: (id: string) => Target): Group {
  const targets = target ? [target(rival.id)] : [];
  return { id: `sendable/${name}`, suite: 'sendable', title, subject, rivals: [like(rival)], targets };
}

function oneThread<K>(
  name: string,
  [type, about]: [string, string],
  keys: () => K[],
  builtIn: (keys: K[]) => number,
  shared: (sendable: Sendable, keys: K[]) => number,
  target?: (id: string) => Target,
): Group {
  const subject = summing(`${name}/byteloom`, 'Byteloom', 'byteloom', KEYS, async () => {
    const [sendable, list] = [await load(), keys()];
    return { run: () => shared(sendable, list) };
  });
  const rival = summing(`${name}/builtin`, `built-in ${type}`, 'native', KEYS, async () => {
    const list = keys();
    return { run: () => builtIn(list) };
  });
  return pair(name, `Filling and reading a shared ${about} on one thread: 50,000 entries`, subject, rival, target);
}

const REMOTE = 1000;

const locked = summing('cross-thread/byteloom', 'Byteloom', 'byteloom', REMOTE, async () => {
  const { SharedMap, Mutex } = await load();
  const [map, mutex, keys] = [new SharedMap(t.i32, t.i32), new Mutex(), numberKeys(REMOTE)];
  const guarded = {
    set: (key: number, value: number) => mutex.runSync(() => map.set(key, value)),
    get: (key: number) => mutex.runSync(() => map.get(key)),
  };
  return { run: () => useMap(guarded, keys) };
});

// Writes go without waiting for an answer, and a read waits for its own.
const byMessages = summing('cross-thread/messages', 'a Map reached by messages', 'native', REMOTE, async () => {
  const [owner, keys] = [new Worker(new URL('../map-owner.js', import.meta.url)), numberKeys(REMOTE)];
  let answer: (value: number) => void;
  owner.on('message', (value: number) => answer(value));
  const get = (key: number) => new Promise<number>((resolve) => ((answer = resolve), owner.postMessage(key)));
  await get(0);
  return {
    async run() {
      let sum = 0;
      keys.forEach((key, index) => owner.postMessage([key, index]));
      for (const key of keys) sum += await get(key);
      return sum;
    },
    close: () => owner.terminate(),
  };
});

const threeTimes = (id: string) => within(3, id);

// prettier-ignore
export const sendableGroups: Group[] = [
  oneThread('map-numbers', ['Map', 'map with number keys'], numberKeys, (keys) => useMap(new Map(), keys),
    ({ SharedMap }, keys) => useMap(new SharedMap(t.i32, t.i32), keys), threeTimes),
  oneThread('map-text', ['Map', 'map with text keys'], textKeys, (keys) => useMap(new Map(), keys),
    ({ SharedMap }, keys) => useMap(new SharedMap(t.string, t.i32), keys)),
  oneThread('set-numbers', ['Set', 'set of numbers'], numberKeys, (keys) => useSet(new Set(), keys),
    ({ SharedSet }, keys) => useSet(new SharedSet(t.i32), keys), threeTimes),
  oneThread('list-numbers', ['Array', 'list of numbers'], () => [], () => useList([]),
    ({ SharedList }) => useList(new SharedList(t.i32)), threeTimes),
  oneThread('cache-evicting', ['Map', 'LRU cache that holds 10,000'], numberKeys, (keys) => useCache(mapCache(), keys),
    ({ SharedLruCache }, keys) => useCache(new SharedLruCache(t.i32, t.i32, { maxSize: CACHE_SIZE }), keys), threeTimes),
  pair('cross-thread', 'A map that any thread can reach, with a free lock taken for each of 2,000 operations', locked, byMessages,
    (id) => faster(10, id)),
];

/** The usual LRU cache on a Map: a read moves its entry to the end. */
function mapCache() {
  const map = new Map<number, number>();
  // A new iterator for each eviction would walk over all the deleted entries again.
  const oldest = map.keys();
  return {
    set(key: number, value: number) {
      map.delete(key);
      if (map.set(key, value).size > CACHE_SIZE) map.delete(oldest.next().value!);
    },
    get(key: number) {
      const value = map.get(key);
      if (map.delete(key)) map.set(key, value!);
      return value;
    },
  };
}
