import { expect, it } from 'vitest';
import { createGate, errorOf, inTask, ints, start } from './support.js';

const BODIES = {
  'a listener': (task, gate, seen) => {
    const { signal } = task;
    Atomics.add(gate, 1, 1);
    return new Promise((resolve) => (signal.onabort = () => resolve((seen[0] = signal.reason.code === 'cancelled'))));
  },
  "one of Node's own calls": async (task, gate, seen) => {
    const sleeping = process.getBuiltinModule('timers/promises').setTimeout(1e6, 0, { signal: task.signal });
    Atomics.add(gate, 1, 1);
    seen[0] = await sleeping.catch(({ name }) => name === 'AbortError');
  },
  'a synchronous loop on aborted': ({ signal }, gate, seen) => {
    Atomics.add(gate, 1, 1);
    while (!signal.aborted);
    seen[0] = 1;
  },
  'a synchronous loop on throwIfAborted': ({ signal }, gate, seen) => {
    Atomics.add(gate, 1, 1);
    try {
      for (;;) signal.throwIfAborted();
    } catch (error) {
      seen[0] = error.code === 'cancelled';
    }
  },
  'a task that asks only afterwards': (task, gate, seen) => {
    Atomics.add(gate, 1, 1);
    while (!task.cancelled);
    seen[0] = AbortSignal.any([task.signal]).aborted;
  },
};

it.each(Object.keys(BODIES))('aborts this.signal for %s', async (name) => {
  const [{ gate, arrived }, seen] = [createGate(), ints(1)];
  const task = inTask(start({ threads: 1 }), BODIES[name], [gate, seen]);
  await arrived();
  task.cancel();
  expect([(await errorOf(task)).code, seen[0]]).toEqual(['cancelled', 1]);
});

it('gives a task that is not cancelled one signal, which is not aborted', async () => {
  const look = (task) => [task.signal === task.signal, task.signal.aborted, task.signal.throwIfAborted()];
  expect(await inTask(start(), look)).toEqual([true, false, undefined]);
});
