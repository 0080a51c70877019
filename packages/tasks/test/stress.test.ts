import { expect, it } from 'vitest';
import { mix } from './fixtures/kernels.js';
import { ints, range, start } from './support.js';

const KINDS = ['mix', 'mix', 'mix', 'mix', 'mixLater', 'mixInChild', 'mixByMessage'];
const QOS = ['background', 'default', 'default', 'user-interactive'];
const generator = (seed) => (n) => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0), (seed >>> 8) % n);

async function run(seed, threads, { kinds, cancels, crashes }) {
  const pool = start({ threads });
  const random = generator(seed);
  const actual = ints(512);
  const settlements = new Map();
  for (const type of ['succeeded', 'failed'])
    pool.on(type, ({ id }) => settlements.set(id, (settlements.get(id) ?? 0) + 1));
  const steps = [];
  let [to, from] = [];
  for (let salt = 0; salt < 2000; salt++) {
    // Repeating the ranges makes lines, which threads follow by themselves.
    if (!to || random(3) === 0) [to, from] = [random(480), random(480)].map((at) => [at, at + 1 + random(30)]);
    const [out, input] = [actual.subarray(...to), actual.subarray(...from)];
    const fault = random(1000);
    const kind = fault < crashes ? 'crash' : fault > 995 ? 'fail' : kinds[random(kinds.length)];
    const args =
      kind === 'mixByMessage' ? [{ out, input, salt, map: new Map() }] : kind === 'fail' ? [] : [out, input, salt];
    const task = pool.submit(kind, args, { in: [input], out: [out], qos: QOS[random(4)] });
    const step = { to, from, salt, task, outcome: task.catch((error) => error) };
    steps.push(step);
    const victim = steps[Math.max(0, steps.length - 1 - random(20))].task;
    if (cancels && random(40) === 0 && victim.state === 'waiting') victim.cancel();
    if (random(60) === 0) await step.outcome;
  }
  await pool.wait();
  expect(steps.filter(({ task }) => settlements.get(task.id) !== 1)).toEqual([]);
  return { steps, actual };
}

function replay(steps) {
  const expected = new Int32Array(512);
  for (const { to, from, salt } of steps) mix(expected.subarray(...to), expected.subarray(...from), salt);
  return [...expected];
}

it.each([1, 4])('equals sequential order for every kind of task, with failures, on %i threads', async (threads) => {
  const { steps, actual } = await run(threads, threads, { kinds: KINDS, crashes: 0 });
  const succeeded = steps.filter(({ task }) => task.state === 'succeeded');
  expect(succeeded.length).toBeGreaterThan(600);
  expect([...actual]).toEqual(replay(succeeded));
});

it.each([1, 3])('equals sequential order with cancels and crashes, on %i threads', async (threads) => {
  const { steps, actual } = await run(10 + threads, threads, {
    kinds: ['mix', 'mix', 'mixByMessage'],
    cancels: true,
    crashes: 3,
  });
  const codes = new Set(await Promise.all(steps.map(async ({ outcome }) => (await outcome)?.code)));
  expect(codes).toEqual(new Set([undefined, 'cancelled', 'crashed', 'dependency']));
  // A task can start between the look at its state and the cancel. It then runs, and has a run time.
  const ran = ({ task }) => task.state === 'succeeded' || (task.state === 'cancelled' && task.runTime !== undefined);
  expect([...actual]).toEqual(replay(steps.filter(ran)));
});

it('never lets a thread follow a chain into a task whose input has failed', async () => {
  const [pool, random] = [start(), generator(7)];
  for (let round = 0; round < 20; round++) {
    const cells = range(4).map(() => ints(1));
    const spoilt = new Set();
    const expected = [];
    const tasks = range(200).map((salt) => {
      const [input, out, fails] = [cells[random(4)], cells[random(4)], random(30) === 0];
      const reads = random(4) > 0 ? [input] : [];
      expected.push(spoilt.has(reads[0]) ? 'skipped' : fails ? 'failed' : 'succeeded');
      if (expected.at(-1) === 'succeeded') spoilt.delete(out);
      else spoilt.add(out);
      return pool.submit(fails ? 'fail' : 'add', [salt, 1], { in: reads, out: [out] });
    });
    await pool.wait().catch(() => {});
    expect(tasks.map(({ runTime, state }) => (runTime === undefined ? 'skipped' : state))).toEqual(expected);
  }
});

it('takes a plain loop of far more submissions than there are slots', async () => {
  const pool = start();
  const data = ints(30_000);
  for (const i of range(data.length))
    pool.submit('fill', [data.subarray(i, i + 1), i], { out: [data.subarray(i, i + 1)] });
  await pool.wait();
  expect(data.every((value, i) => value === i)).toBe(true);
});

it('keeps every result when they come faster than they are read', async () => {
  const pool = start({ threads: 1 });
  const done = ints(2);
  await pool.submit('add', [0, 0]);
  const open = ints(2);
  pool.submit('block', [open]);
  const tasks = range(3000).map((i) => pool.submit('echo', [range(20).fill(i)]));
  pool.submit('note', [done, 1]);
  Atomics.store(open, 0, 1);
  Atomics.notify(open, 0);
  while (Atomics.load(done, 0) === 0) Atomics.wait(done, 0, 0, 5);
  expect((await Promise.all(tasks)).map((items) => items[19])).toEqual(range(3000));
});
