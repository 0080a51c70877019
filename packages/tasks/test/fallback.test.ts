import { t, Table } from '@byteloom/core';
import { createPool } from '@byteloom/tasks';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import * as tasks from './fixtures/kernels.js';
import { errorOf, inTask, kernels, range, start, until } from './support.js';

beforeEach(() => void vi.stubGlobal('SharedArrayBuffer', undefined));
afterEach(() => void vi.unstubAllGlobals());

const inline = (options = {}, source = kernels) => start({ fallback: true, ...options }, source);
const noWorker = () => expect.unreachable();

it('is used only where there is no shared memory', async () => {
  const pool = inline();
  expect([pool.shared, await pool.submit('add', [1, 2]), pool.snapshot().threads]).toEqual([false, 3, []]);
  expect(() => createPool(kernels)).toThrow(/COOP.*fallback/);
  vi.unstubAllGlobals();
  expect(inline().shared).toBe(true);
  expect(() => createPool(noWorker, { fallback: true })).toThrow('fallback must give the tasks');
});

it("takes a factory's tasks as they are, or from a function", async () => {
  for (const fallback of [tasks, async () => tasks]) {
    expect(await inline({ fallback }, noWorker).submit('fibonacci', [8])).toBe(21);
  }
});

it('equals sequential order on ordinary memory', async () => {
  const span = fc.tuple(fc.nat(12), fc.integer({ min: 1, max: 4 })).map(([at, length]) => [at, at + length]);
  const step = fc.tuple(
    fc.constantFrom('mix', 'mixLater', 'mixInChild'),
    span,
    span,
    fc.constantFrom('utility', 'default'),
  );
  const pool = inline();
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 40, size: 'max' }), async (steps) => {
      const [actual, expected] = [new Int32Array(16), new Int32Array(16)];
      steps.forEach(([name, to, from, qos], salt) => {
        const [out, input] = [actual.subarray(...to), actual.subarray(...from)];
        pool.submit(name, [out, input, salt], { in: [input], out: [out], qos });
        tasks.mix(expected.subarray(...to), expected.subarray(...from), salt);
      });
      await pool.wait();
      expect(actual).toEqual(expected);
    }),
    { seed: 1, numRuns: 50 },
  );
});

it('runs urgent tasks first, and serves a level that was passed over 32 times', async () => {
  const [pool, log] = [inline(), new Int32Array(42)];
  pool.submit('note', [log, -1], { qos: 'background' });
  for (const value of range(40)) pool.submit('note', [log, value]);
  await pool.wait();
  expect([...log.subarray(1)]).toEqual(range(40).toSpliced(32, 0, -1));
});

it('fixes arguments and progress at the moment they are passed', async () => {
  const [settings, progress] = [{ sizes: [1], names: new Map([['a', { n: 1 }]]) }, []];
  const body = (task, settings) => {
    for (const state = { n: 0 }; state.n < 2; state.n++) task.send(state);
    return settings;
  };
  const task = inTask(inline(), body, [settings], { onProgress: (state) => progress.push(state) });
  settings.sizes.push(2);
  settings.names.get('a').n++;
  expect(await task).toEqual({ sizes: [1], names: new Map([['a', { n: 1 }]]) });
  expect(progress).toEqual([{ n: 0 }, { n: 1 }]);
});

it.for<[string, (pool) => unknown, unknown]>([
  [
    'a result that the task changes later',
    async (pool) => {
      const count = () => (globalThis.tally ??= { n: 0 }).n++ >= 0 && globalThis.tally;
      const [first, second] = await Promise.all([inTask(pool, count), inTask(pool, count)]);
      return second.n - first.n;
    },
    1,
  ],
  [
    'an instance that is changed after it was submitted',
    (pool) => {
      const point = new (class {
        x = 1;
      })();
      const task = pool.submit('echo', [point]);
      point.x = 2;
      return task;
    },
    { x: 1 },
  ],
  [
    'a table that is released after it was submitted',
    (pool) => {
      const table = Table.fromRows(t.struct({ on: t.bool }), [{ on: true }], { shared: pool.shared });
      const task = inTask(pool, (_, { table }) => table.get(0), [{ table }]);
      table.release();
      return task;
    },
    { on: true },
  ],
  [
    'a function in an argument or a result',
    async (pool) => {
      const errors = await Promise.all(
        [pool.submit('echo', [{ noWorker }]), inTask(pool, () => [String])].map(errorOf),
      );
      return errors.map(({ code }) => code);
    },
    ['argument', 'argument'],
  ],
  [
    'an error of a class of its own',
    async (pool) => {
      const error = await errorOf(inTask(pool, () => Promise.reject(new (class extends RangeError {})('no'))));
      return [error.constructor, error.message];
    },
    [RangeError, 'no'],
  ],
])('gives what threads give for %s', async ([, program, expected]) => {
  expect(await program(inline())).toStrictEqual(expected);
  vi.unstubAllGlobals();
  expect(await program(start({ threads: 1 }))).toStrictEqual(expected);
});

it('cancels a waiting task, and a running one through its signal', async () => {
  const [pool, data] = [inline(), new Int32Array(1)];
  const body = ({ signal }) => new Promise((resolve) => signal.addEventListener('abort', resolve));
  const running = inTask(pool, body, [], { out: [data] });
  const reader = pool.submit('sum', [data], { in: [data] });
  const waiting = pool.submit('fill', [data, 1]);
  waiting.cancel();
  await until(() => running.state === 'running');
  running.cancel();
  const errors = await Promise.all([running, reader, waiting].map(errorOf));
  expect([errors.map(({ code }) => code), data[0]]).toEqual([['cancelled', 'dependency', 'cancelled'], 0]);
});

it('lets the chunks of a parallelFor write to the whole', async () => {
  const table = Table.fromRows(
    t.struct({ on: t.bool }),
    range(40).map(() => ({ on: false })),
  );
  const [pool, bits, x, y] = [inline(), table.column('on').values, Int32Array.of(1, 2, 3), new Int32Array(3)];
  pool.parallelFor('flagAll', [bits], { split: [bits], out: [bits], batchRows: 8 });
  pool.parallelFor('double', [y, x], { split: [y, x], out: [y], batchRows: 1 });
  expect(await pool.parallelFor('sum', [y], { split: [y], batchRows: 2 })).toEqual([6, 6]);
  expect(await pool.submit('rows', [table], { in: [table] })).toEqual(range(40).map(() => ({ on: true })));
});

it('rejects an unknown name, and every task of a module that fails to load', async () => {
  expect((await errorOf(inline().submit('ad'))).message).toContain('The tasks are: add,');
  const broken = inline({}, new URL('data:text/javascript,throw new URIError("bad module")'));
  expect((await errorOf(broken.submit('add'))).message).toBe('bad module');
  expect((await errorOf(broken.decodeTable('rows', new Uint8Array()))).message).toBe('bad module');
});
