import { fileURLToPath } from 'node:url';
import { lengthened, loadScenarios, mutation } from '@byteloom/contract/interleavings';
import { describe, expect, it } from 'vitest';

const entry = fileURLToPath(new URL('./interleavings/scenarios.ts', import.meta.url));
const explore = await loadScenarios(entry);

/** How long all threads may sleep in each scenario: the sum of its timeouts, or a lease and a poll. */
const SLEEP_MS = {
  blockingWriters: 0,
  mixedWriters: 0,
  readersAndWriters: 0,
  givingUp: 10,
  lockOrder: 0,
  twiceInARow: 0,
  freedTogether: 0,
  busyWaiter: 275,
  racingTryLocks: 0,
  arrivalOrder: 0,
  producerAndConsumers: 0,
  notifyMeetsTimeout: 5,
  notifyAllMeetsWaitSync: 0,
  notifyOneMeetsWaitSync: 0,
  deadWaiter: 5,
};

it.for(Object.entries(SLEEP_MS))('finds no fault in %s', { timeout: 0 }, async ([name, sleepMs], { annotate }) => {
  const report = explore(name, lengthened({ runs: 80, sleepMs }));
  await annotate(JSON.stringify(report));
  expect(report.failure).toBeUndefined();
});

it('takes 6 atomic operations to lock and unlock a free lock, and 7 to read under it', () => {
  const count = (side: string) => explore(`${side}Twice`, {}).atomics - explore(`${side}Once`, {}).atomics;
  expect([count('write'), count('read')]).toEqual([6, 7]);
});

describe('the explorer', () => {
  const STUCK = /deadlock|lost wake-up/;
  // A last number is a seed that finds the fault, to save time. If a change moves the fault, the search goes on from it.
  // prettier-ignore
  const MUTANTS: [string, keyof typeof SLEEP_MS, RegExp, string, Record<string, string>, number?][] = [
    ['waitSync takes the notification of an asynchronous waiter', 'notifyAllMeetsWaitSync', STUCK, 'condition.ts',
      { 'new WaitQueue(this.parts)': '(this.#queue.wakeFirst(), this.#queue)', 'isNotified(), false, false': 'isNotified(), false, true' }],
    ['a blocked thread keeps its place', 'notifyOneMeetsWaitSync', STUCK, 'wait-queue.ts',
      { 'beforeBlocking.add(this.#withdraw);': '' }],
    ['a timeout drops a notification', 'notifyMeetsTimeout', /was lost/, 'wait-queue.ts',
      { 'success || notified > 0': 'success' }, 163],
    ['a wake-up misses a thread that is about to sleep', 'blockingWriters', STUCK, 'memory.ts',
      { 'Atomics.add(words, SEQUENCE, 1);': '' }],
    ['a waiter gives up in silence', 'givingUp', STUCK, 'wait-queue.ts',
      { 'if (!success || waiter.ticket < 0)': 'if (false)' }, 351],
    ['a writer does not look for readers again', 'readersAndWriters', /mutual exclusion/, 'shared-lock.ts',
      { 'if (isEmpty(this.#words, READERS)) return true;': 'return true;' }, 965],
    ['a death is not recorded', 'blockingWriters', /nobody was told/, 'memory.ts',
      { 'Atomics.store(words, LAST_DEAD, Math.abs(id))': '' }],
    ['a callback that has not started keeps its lock', 'lockOrder', STUCK, 'lock.ts',
      { 'beforeBlocking.add(giveBack);': '' }],
    ['a promise carries the lock behind other microtasks', 'twiceInARow', /would never end/, 'shared-lock.ts',
      { 'waiter.needsTask = needsTask;': '' }],
    ['two promises carry locks at once', 'freedTogether', /would never end/, 'wait-queue.ts',
      { 'if (resuming)': 'if (false)' }],
    ['a busy thread keeps its place', 'busyWaiter', STUCK, 'shared-lock.ts',
      { '< LEASE_MS': '< Infinity' }],
    ['a reader and a writer both back off', 'racingTryLocks', /refused a free lock/, 'shared-lock.ts',
      { 'while (write ?': 'if (write ?', 'return this.#takeOutOfTurn(write, 0);': 'return false;' }, 385],
    ['a sleeper overtakes', 'arrivalOrder', /served first/, 'shared-lock.ts',
      { 'ticket === 0 || !this.#slept': 'true' }],
  ];

  it.for(MUTANTS)('catches it when %s', { timeout: 0 }, async ([, name, failure, file, changes, seed]) => {
    const exploreMutant = await loadScenarios(entry, mutation(`/locks/${file}`, changes));
    expect(exploreMutant(name, { runs: 3000, seed, sleepMs: SLEEP_MS[name] }).failure).toMatch(failure);
  });
});
