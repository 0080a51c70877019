import { expect, it } from 'vitest';
import { ints, occupy, start, until } from './support.js';

it('delivers progress in order, before the result', async () => {
  const seen = [];
  seen.push(await start().submit('report', [1, { half: true }, 3], { onProgress: (value) => seen.push(value) }));
  expect(seen).toEqual([1, { half: true }, 3, 'done']);
});

it('announces each step of a task, the start while it still runs', async () => {
  const [pool, events] = [start({ threads: 1 }), []];
  const types = ['queued', 'started', 'succeeded', 'failed'];
  const stops = types.map((type) =>
    pool.on(type, ({ name, error }) => events.push([type, name, error?.sensor].join(' ').trim())),
  );
  const open = await occupy(pool, { name: 'first' });
  await until(() => events.length === 2);
  open();
  await pool.wait();
  await pool.submit('fail').catch(() => {});
  stops.forEach((stop) => stop());
  await pool.submit('echo', [1]);
  expect(events).toEqual([
    'queued first',
    'started first',
    'succeeded first',
    'queued fail',
    'started fail',
    'failed fail 7',
  ]);
  expect(() => pool.on('done', () => {})).toThrow(/must be one of/);
});

it('measures how long a task waited and ran', async () => {
  const pool = start({ threads: 1 });
  const began = performance.now();
  const first = pool.submit('nap', [50]);
  const second = pool.submit('describeSelf', [], { in: [first] });
  expect([first.waitTime, first.runTime]).toEqual([undefined, undefined]);
  expect(await second).toEqual({ id: second.id, qos: 'default' });
  expect(Math.min(first.runTime, second.waitTime)).toBeGreaterThan(48);
  expect(second.waitTime + second.runTime).toBeLessThan(performance.now() - began + 2);
});

it('lists threads and unfinished tasks', async () => {
  const [pool, data] = [start({ threads: 1 }), ints(1)];
  const open = await occupy(pool, { out: [data] });
  pool.submit('echo', [1], { qos: 'utility' });
  pool.submit('echo', [1], { in: [data], name: 'reader' });
  await until(() => pool.snapshot().threads[0].state === 'busy');
  const { threads, tasks } = pool.snapshot();
  expect(threads).toEqual([{ id: 1, state: 'busy', tasks: [tasks[0].id] }]);
  expect(tasks.map(({ name, qos, state }) => [name, qos, state])).toEqual([
    ['block', 'default', 'running'],
    ['echo', 'utility', 'queued'],
    ['reader', 'default', 'waiting'],
  ]);
  open();
  await pool.wait();
  expect(pool.snapshot()).toEqual({ threads: [{ id: 1, state: 'idle', tasks: [] }], tasks: [] });
});

it('traces a run with an arrow for each dependency, finished or not', async () => {
  const [pool, data] = [start({ threads: 2, trace: true }), ints(6)];
  for (let i = 0; i < 6; i++) pool.submit('nap', [2], { out: [data.subarray(i, i + 1)], name: `w${i}` });
  await pool.wait();
  await pool.submit('sum', [data], { in: [data] });
  const { traceEvents } = JSON.parse(JSON.stringify(pool.trace()));
  const ofPhase = (phase) => traceEvents.filter(({ ph }) => ph === phase);
  const around = ({ tid, ts }) =>
    ofPhase('X')
      .filter((x) => x.tid === tid && x.ts <= ts && ts <= x.ts + x.dur)
      .map(({ name }) => name);
  const arrows = ofPhase('s').map((from) => `${around(from)}>${around(ofPhase('f').find(({ id }) => id === from.id))}`);
  expect(arrows.sort()).toEqual([0, 1, 2, 3, 4, 5].map((i) => `w${i}>sum`));
  expect(() => start({ minThreads: 0 }).trace()).toThrow(/trace: true/);
});
