import { createPool } from '@byteloom/tasks';
import { execFile } from 'node:child_process';
import { onTestFinished, vi } from 'vitest';

export const kernels = new URL('./fixtures/kernels.js', import.meta.url);
export const ints = (length) => new Int32Array(new SharedArrayBuffer(4 * length));
export const range = (length) => [...Array(length).keys()];
export const logged = (log) => [...log.subarray(1, 1 + log[0])];
export const until = (condition) => vi.waitUntil(condition, { timeout: 30_000, interval: 2 });
export const errorOf = (task) =>
  task.then(
    () => Promise.reject(new Error('expected a rejection')),
    (error) => error,
  );

/** A pool that is closed after the test, which fails if it left a failure unseen. */
export function start(options = { threads: 2 }, source = kernels) {
  const pool = createPool(source, options);
  onTestFinished(() => pool.close({ timeout: 0 }));
  return pool;
}

export function createGate() {
  const gate = ints(2);
  return {
    gate,
    arrived: (count = 1) => until(() => Atomics.load(gate, 1) >= count),
    open: () => void (Atomics.store(gate, 0, 1), Atomics.notify(gate, 0)),
  };
}

/** Occupies one thread. Returns the function that frees it. */
export async function occupy(pool, options?) {
  const { gate, arrived, open } = createGate();
  pool.submit('block', [gate], options);
  await arrived();
  return open;
}

/** Runs a function, which can use only its arguments, as a task. It gets the task's context first. */
export const inTask = (pool, body, args = [], options?) => pool.submit('script', [String(body), ...args], options);

/** Runs a program in which `createPool` and `kernels` are defined. */
export function runProgram(body, flags = []) {
  const source = `import { createPool } from '@byteloom/tasks'; const kernels = new URL('${kernels}'); ${body}`;
  return new Promise((resolve) => {
    const options = { cwd: import.meta.dirname, timeout: 50_000 };
    // Node 20 can deadlock when its event loop runs out while a background compilation waits for a collection.
    const args = [...flags, '--no-concurrent-recompilation', '--input-type=module', '-e', source];
    execFile(process.execPath, args, options, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}
