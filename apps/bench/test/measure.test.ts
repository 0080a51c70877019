import { expect, it, onTestFinished, vi } from 'vitest';
import { measure } from '../src/measure.js';
import { probe } from '../src/node/probe.js';
import { assertSame } from '../src/same.js';

const budget = { warmup: 100, time: 200, samples: 3 };
const caseOf = (trial) => ({
  id: 'a',
  label: 'a',
  role: 'peer' as const,
  open: async () => ({ items: 1, check() {}, ...trial }),
});

it('never times a case whose result is wrong, and still closes it', async () => {
  const [run, close] = [vi.fn(() => [{ delay: 1 }]), vi.fn()];
  const check = (rows) => assertSame(rows, [{ delay: 2 }]);
  await expect(measure(caseOf({ run, check, close }), budget)).rejects.toThrow('[0].delay: expected 2, found 1');
  expect([run.mock.calls.length, close.mock.calls.length]).toEqual([1, 1]);
});

it.each([false, true])('gives the time of one call, not of a batch (async: %s)', async (isAsync) => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const run = isAsync ? () => Promise.resolve().then(() => (now += 2)) : () => (now += 2);
  const { time, firstCall } = await measure(caseOf({ run, setupTime: 5 }), budget);
  expect([time.low, time.median, time.high, firstCall]).toEqual([2, 2, 2, 7]);
});

it.each([ArrayBuffer, SharedArrayBuffer])('counts a new %o as memory', async (Memory) => {
  await probe.collectGarbage();
  const peak = probe.watchMemory();
  const buffer = new Memory(20e6);
  expect(peak().peakMemory / buffer.byteLength).toBeCloseTo(1, 0);
});

it.each([
  [[1], [1, 2]],
  [{ a: 0 }, { a: null }],
  [{}, { a: 0 }],
  [{ a: '1' }, { a: 1 }],
  [{ a: { b: [0.1] } }, { a: { b: [Math.fround(0.1)] } }],
  [undefined, []],
])('takes %j for a wrong %j', (actual, expected) => {
  expect(() => assertSame(actual, expected)).toThrow('wrong result');
});
