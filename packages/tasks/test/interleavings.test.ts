import { fileURLToPath } from 'node:url';
import { lengthened, loadScenarios, mutation, type Edit } from '@byteloom/contract/interleavings';
import { describe, expect, it } from 'vitest';

const entry = fileURLToPath(new URL('./interleavings/scenarios.ts', import.meta.url));
/** So few that short programs run out of slots, use them again and wrap the rings. */
const fewSlots = mutation('/memory/task-slots.ts', { 'SLOTS = 4096': 'SLOTS = 4' });
const load = (edit: Edit = (source) => source) =>
  loadScenarios(entry, (source, path) => edit(fewSlots(source, path), path));
const explore = await load();

/** How long all threads may sleep in each scenario. */
const SLEEP_MS = {
  manyTasks: 0,
  oneByOne: 0,
  idleWorker: 0,
  chain: 0,
  cancelling: 0,
  terminating: 1,
  suspending: 0,
  dedicated: 0,
  resizing: 10,
};
/** Long enough to end a worker's spin at its first look at the clock. */
const tickMs = 0.25;

it.for(Object.entries(SLEEP_MS))('finds no fault in %s', { timeout: 0 }, async ([name, sleepMs], { annotate }) => {
  const report = explore(name, lengthened({ runs: 40, sleepMs, tickMs }));
  await annotate(JSON.stringify(report));
  expect(report.failure).toBeUndefined();
});

describe('the explorer', () => {
  const STUCK = /deadlock|lost wake-up/;
  // A last number is a seed that finds the fault, to save time. If a change moves the fault, the search goes on from it.
  // prettier-ignore
  const MUTANTS: [string, keyof typeof SLEEP_MS, RegExp, string, Record<string, string>, number?][] = [
    ['a worker parks without looking for offers again', 'oneByOne', STUCK, 'worker/loop.ts',
      { '(slots.topLevel() >= 0 || slots.backlog() > 0) &&': 'false &&' }],
    ['the owner sleeps without looking for reports again', 'oneByOne', STUCK, 'threads/report-poller.ts',
      { 'this.#slots.requestNotice();\n    source.poll();': 'this.#slots.requestNotice();' }],
    ['the owner forgets a worker that still sleeps', 'idleWorker', STUCK, 'threads/worker-set.ts',
      { 'status === AWAITING) slots.sleepers = true;': 'status === AWAITING);' }],
    ['a dead worker remains the spinner', 'oneByOne', STUCK, 'threads/worker-set.ts',
      { 'this.#slots.swapSpinner(thread.number, 0);': '' }],
    ['a task that a dead worker had started is offered again', 'manyTasks', /ran twice/, 'threads/dispatcher.ts',
      { 'slots.stage(job.slot) !== CLAIMED': 'false' }],
    ['a slot is taken back without a swap', 'cancelling', /cancelled|result|twice|undefined/, 'memory/task-slots.ts',
      { 'this.#swap(slot, state, FREE)': '(this.assign(slot, FREE), true)' }, 105],
    ['a skipped task passes for one that has returned', 'cancelling', /another's result/, 'threads/dispatcher.ts',
      { 'stage, STOPPING)) break;': 'stage, STOPPING));' }, 1039],
    ['a new worker starts before it knows the names', 'resizing', /there is no task/, 'threads/worker-handle.ts',
      { 'this.channel.countMessages(1 + known.length);': '', 'this.#link.post(message);': 'this.post(message);' }],
  ];

  it.for(MUTANTS)('catches it when %s', { timeout: 0 }, async ([, name, failure, file, changes, seed]) => {
    const exploreMutant = await load(mutation(`/${file}`, changes));
    expect(exploreMutant(name, { runs: 3000, seed, sleepMs: SLEEP_MS[name], tickMs }).failure).toMatch(failure);
  });
});
