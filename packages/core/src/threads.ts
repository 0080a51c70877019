// Who a thread is, whether it has ended, and memory found by name. Whoever starts workers makes three calls:
//
//   In the thread that owns the worker          In the worker
//   const thread = createThread();
//   post `thread` (it clones as it is)    →     joinThread(thread), before it loads or runs the user's code
//   endThread(thread), once it has stopped
//
// Each worker, a replacement too, gets a thread of its own. A thread and all that joined through it, at any depth and
// in any pool, are one family, which shares names and news of endings.
import { sharedBuffer } from './bytes/memory.js';
import { ByteloomError, describe } from './errors.js';

/** A thread's identity. It can be posted, or passed as `workerData`. */
export interface Thread {
  /** A positive number that tells this thread from the others. It is not Node's `threadId`. */
  readonly id: number;
  /** The memory that related threads have in common. Its layout is private. */
  readonly family: SharedArrayBuffer;
}

// A family's memory, in words: three counters, the list of workers' own workers, the hash chains of names, a bit for
// each thread, then the blocks of that list and those chains.
const [FIRST_ID, THREADS, BLOCK_BYTES, NESTED, CHAINS] = [0, 1, 2, 3, 4];
const CHAIN_COUNT = 256;
const ENDED = CHAINS + CHAIN_COUNT;
const MAX_THREADS = 2 ** 23;
const BLOCKS_AT = 4 * ENDED + MAX_THREADS / 8;
// Room for about 60,000 named locks.
const MAX_BYTES = 5 * 2 ** 26;

// On the global object, so that two copies of this module in one thread agree.
const SELF = Symbol.for('byteloom.thread');
const scope = globalThis as { [SELF]?: { thread: Thread; committed: boolean } };

const wordsOf = (family: SharedArrayBuffer) => new Int32Array(family, 0, BLOCKS_AT / 4);

function self() {
  if (scope[SELF]) return scope[SELF];
  const family = sharedBuffer(BLOCKS_AT, { maxByteLength: MAX_BYTES });
  // Families cannot agree on ids, so each counts from a random one. Below 2^30 engines need not box it.
  const id = (wordsOf(family)[FIRST_ID] = 1 + Math.floor(Math.random() * (2 ** 30 - MAX_THREADS - 1)));
  return (scope[SELF] = { thread: { id, family }, committed: false });
}

function checkThread(thread: Thread): Thread {
  if (Number.isInteger(thread?.id) && describe(thread.family) === 'a SharedArrayBuffer') return thread;
  throw new ByteloomError('argument', `expected what createThread() returned, found ${describe(thread)}`);
}

/** The calling thread. It is always the same object, which `joinThread` updates. */
export const currentThread = (): Thread => self().thread;

/** An identity for a worker that is about to start. Throws `unsupported` where there is no SharedArrayBuffer. */
export function createThread(): Thread {
  const { id, family } = self().thread;
  const words = wordsOf(family);
  const count = Atomics.add(words, THREADS, 1) + 1;
  if (count >= MAX_THREADS) throw new ByteloomError('limit', `thread ${id} and its workers have used all thread ids`);
  self().committed = true;
  const thread = { id: words[FIRST_ID]! + count, family };
  if (id !== words[FIRST_ID]) recordOwner(thread, id);
  return thread;
}

/** Adds a block of a link, a thread and its owner to the front of the list of workers' own workers. */
function recordOwner({ id, family }: Thread, owner: number): void {
  const [words, at] = [wordsOf(family), addBlock(family, [id, owner], 0)];
  const link = new Int32Array(family, at, 1);
  do link[0] = Atomics.load(words, NESTED);
  while (Atomics.compareExchange(words, NESTED, link[0], at) !== link[0]);
}

/** A thread's id and those of its workers, at any depth. */
function withDescendants({ id, family }: Thread): Set<number> {
  const blocks = [];
  for (let at = Atomics.load(wordsOf(family), NESTED); at !== 0; at = blocks.at(-1)![0]!) {
    blocks.push(new Int32Array(family, at, 3));
  }
  const ids = new Set([id]);
  // Oldest first, as an owner is listed before its workers.
  for (const block of blocks.reverse()) if (ids.has(block[2]!)) ids.add(block[1]!);
  return ids;
}

/** Takes on, in a worker, the identity that its owner made. Throws if the worker has used names of its own already. */
export function joinThread(thread: Thread): void {
  const { id, family } = checkThread(thread);
  const own = (scope[SELF] ??= { thread: { id, family }, committed: true });
  if (own.committed && own.thread.id !== id) {
    throw new ByteloomError('conflict', 'this thread looked up a name, started a worker or joined before this join', {
      advice: 'Join once, and first. In a bundled task module, look up named locks inside the tasks.',
    });
  }
  Object.assign(own.thread, { id, family });
  own.committed = true;
}

/**
 * Makes known that a thread will run no more code, whatever the reason, so that its locks are taken from it. It can be
 * repeated. In Node, call it in the worker's 'exit' event, which follows `terminate()` too, and never sooner. A Web
 * Worker has no such event: call it after `terminate()`. A Node worker should also call it on itself in
 * `process.on('exit')`, as an owner that is blocked on one of its locks gets no events.
 *
 * Workers stop with their owner, so this also ends those that the thread started, unless it is called by the thread
 * itself, whose workers are then still running.
 */
export function endThread(thread: Thread): void {
  const words = wordsOf(checkThread(thread).family);
  for (const id of thread.id === scope[SELF]?.thread.id ? [thread.id] : withDescendants(thread)) {
    const index = id - words[FIRST_ID]!;
    Atomics.or(words, ENDED + (index >> 5), 1 << index);
  }
}

/** Whether a thread of that family has ended. Nothing is woken when one does, so waiters must poll. */
export function hasEnded(id: number, family = currentThread().family): boolean {
  const words = wordsOf(family);
  const index = id - words[FIRST_ID]!;
  return index >= 0 && index < MAX_THREADS && (Atomics.load(words, ENDED + (index >> 5)) & (1 << index)) !== 0;
}

/** The `length` words, zero at first and never freed, that this name and length stand for in the whole family. */
export function namedMemory(name: string, length: number): Int32Array<SharedArrayBuffer> {
  const { family } = self().thread;
  self().committed = true;
  const key = [length, name.length, ...Array.from({ length: name.length }, (_, i) => name.charCodeAt(i))];
  const hash = key.reduce((sum, unit) => (sum * 31 + unit) % CHAIN_COUNT, 0);
  // A block is a link, its key and its words. It is linked only when complete, so a thread may die at any point.
  let [link, spare] = [new Int32Array(family, 4 * (CHAINS + hash), 1), 0];
  for (;;) {
    const at = Atomics.load(link, 0);
    if (at === 0) {
      Atomics.compareExchange(link, 0, 0, (spare ||= addBlock(family, key, length)));
      continue;
    }
    link = new Int32Array(family, at, 3);
    if (link[1] !== length || link[2] !== name.length) continue;
    const found = new Int32Array(family, at + 4, key.length).every((unit, i) => unit === key[i]);
    if (found) return new Int32Array(family, at + 4 + 4 * key.length, length);
  }
}

function addBlock(family: SharedArrayBuffer, key: number[], length: number): number {
  const [words, size] = [wordsOf(family), 4 * (1 + key.length + length)];
  let used: number;
  do {
    used = Atomics.load(words, BLOCK_BYTES);
    if (BLOCKS_AT + used + size > family.maxByteLength) {
      const advice = 'Names are never freed: use a fixed set of them.';
      throw new ByteloomError('limit', 'there is no room for another name', { advice });
    }
  } while (Atomics.compareExchange(words, BLOCK_BYTES, used, used + size) !== used);
  const at = BLOCKS_AT + used;
  try {
    family.grow(at + size);
  } catch (error) {
    // Another thread may have grown it further.
    if (family.byteLength < at + size) throw error;
  }
  new Int32Array(family, at + 4, key.length).set(key);
  return at;
}
