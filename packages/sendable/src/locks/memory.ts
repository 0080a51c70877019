// The shared memory of a lock or condition; docs/internals/locks.md says who may write each word. No inner lock
// protects it, as a thread can be terminated between any two steps: whatever a thread leaves behind carries its id.
import { ByteloomError } from '@byteloom/core';
import { currentThread, describe, hasEnded, namedMemory, sharedBuffer } from '@byteloom/core/plugin';

export const [SEQUENCE, WRITER, LAST_DEAD, TICKETS, OVERTAKES, IDENTITY] = [0, 1, 2, 3, 4, 5];
/** A slot starts with its thread's id. A waiting thread's has these words too. */
export const [COUNT, TICKET, RENEWED] = [1, 2, 3];
const MAX_THREADS = 256;
/** Two tables, each a count of the slots that were ever used and then the slots. */
export const [WAITERS, READERS] = [8, 9 + 4 * MAX_THREADS];
const LENGTH = READERS + 1 + MAX_THREADS;

const slotAt = (table: number, index: number) => table + 1 + index * (table === WAITERS ? 4 : 1);

export interface SyncParts {
  words: Int32Array;
  /** The creator's family, so that a waiter outside it learns of endings too. */
  family: SharedArrayBuffer;
  /** What messages call the object. */
  label: string;
}

/** The memory of a new lock or condition. */
export const newParts = (kind: string): SyncParts => partsOf(new Int32Array(sharedBuffer(4 * LENGTH)), `the ${kind}`);

/** The memory of the lock or condition of that name. */
export function namedParts(kind: string, name: string): SyncParts {
  if (typeof name !== 'string') throw new ByteloomError('argument', `a name must be a string, found ${describe(name)}`);
  return partsOf(namedMemory(`${kind}:${name}`, LENGTH), `the ${kind} ${describe(name)}`);
}

function partsOf(words: Int32Array, label: string): SyncParts {
  for (const at of [IDENTITY, IDENTITY + 1]) Atomics.compareExchange(words, at, 0, (Math.random() * 2 ** 32) | 1);
  return { words, family: currentThread().family, label };
}

const instances = new Map<string, WeakRef<object>>();
const collected = new FinalizationRegistry<string>((key) => instances.get(key)?.deref() ?? instances.delete(key));

/** This thread's one instance for an object, however many clones of it arrive. */
export function instanceFor<T extends object>(parts: SyncParts, Class: new (parts: SyncParts) => T): T {
  const key = `${parts.words[IDENTITY]} ${parts.words[IDENTITY + 1]}`;
  const known = instances.get(key)?.deref();
  if (known) return known as T;
  const instance = new Class(parts);
  instances.set(key, new WeakRef(instance));
  collected.register(instance, key);
  return instance;
}

/** Whether a word holds the id of a running thread. */
export const isAlive = ({ family }: SyncParts, id: number): boolean => id > 0 && !hasEnded(id) && !hasEnded(id, family);

/** Wakes every thread that sleeps on the object, or is about to. */
export function wakeAll(words: Int32Array): void {
  Atomics.add(words, SEQUENCE, 1);
  Atomics.notify(words, SEQUENCE);
}

/** Takes a free slot for this thread. Storing 0 in its first word gives it back. */
export function claimSlot(parts: SyncParts, table: number, thread: number, reclaimed = false): number {
  const { words, label } = parts;
  for (let index = 0; index < MAX_THREADS; index++) {
    if (Atomics.compareExchange(words, slotAt(table, index), 0, thread) !== 0) continue;
    for (let used; (used = Atomics.load(words, table)) <= index;) Atomics.compareExchange(words, table, used, used + 1);
    return slotAt(table, index);
  }
  if (reclaimed) throw new ByteloomError('limit', `over ${MAX_THREADS} threads wait for ${label} or read under it`);
  reclaim(parts);
  return claimSlot(parts, table, thread, true);
}

export function isEmpty(words: Int32Array, table: number): boolean {
  for (let i = Atomics.load(words, table) - 1; i >= 0; i--) if (Atomics.load(words, slotAt(table, i))) return false;
  return true;
}

/** The slots that were ever used. */
export const slotsOf = (words: Int32Array, table: number): number[] =>
  new Array<number>(Atomics.load(words, table)).fill(0).map((_, index) => slotAt(table, index));

/** The slots of all running threads that wait. */
export const liveWaiters = (parts: SyncParts): number[] =>
  slotsOf(parts.words, WAITERS).filter((slot) => isAlive(parts, Atomics.load(parts.words, slot)));

export const countWaiting = (parts: SyncParts): number =>
  liveWaiters(parts).reduce((sum, slot) => sum + Atomics.load(parts.words, slot + COUNT), 0);

/** Frees the lock and the slots that ended threads have left behind, and records the death of a holder. */
export function reclaim(parts: SyncParts): void {
  const { words } = parts;
  for (const at of [WRITER, ...slotsOf(words, READERS), ...slotsOf(words, WAITERS)]) {
    const id = Atomics.load(words, at);
    if (!id || isAlive(parts, Math.abs(id))) continue;
    // Our negated id keeps a slower thread from clearing the next owner's words, and lets another finish if we die.
    if (Atomics.compareExchange(words, at, id, -currentThread().id) !== id) continue;
    if (at === WRITER || at > READERS) Atomics.store(words, LAST_DEAD, Math.abs(id));
    else for (const field of [COUNT, TICKET]) Atomics.store(words, at + field, 0);
    Atomics.store(words, at, 0);
    wakeAll(words);
  }
}
