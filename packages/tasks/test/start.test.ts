import { Worker } from 'node:worker_threads';
import { expect, it } from 'vitest';
import { errorOf, runProgram, start } from './support.js';

const moduleOf = (source) => new URL(`data:text/javascript,${encodeURIComponent(source)}`);

it.each(['--import', '--require'])('runs what %s preloads in each worker', async (flag) => {
  const program = `console.log(await createPool(kernels).submit('preloaded'));`;
  expect((await runProgram(program, [flag, './fixtures/preload.cjs'])).stdout).toBe('yes\n');
});

it('runs a TypeScript task module under tsx', async () => {
  const program = `console.log(await createPool(new URL('typed.ts', kernels)).submit('addTwo', [1]));`;
  expect(await runProgram(program, ['--import', 'tsx'])).toMatchObject({ code: 0, stdout: '3\n' });
});

it('runs a module that asks whether it is the main one', async () => {
  const source = `import { pathToFileURL } from 'node:url';
    export const isMain = () => import.meta.url === pathToFileURL(process.argv[1]).href;`;
  expect(await start({ threads: 1 }, moduleOf(source)).submit('isMain')).toBe(false);
});

it('fails the tasks of a worker that never calls serve', async () => {
  const pool = start({ startTimeout: 100 }, () => new Worker(moduleOf('setInterval(() => {}, 1000);')));
  const { code, message } = await errorOf(pool.submit('echo', [1]));
  expect([code, message]).toEqual(['crashed', expect.stringContaining('did not call serve within the startTimeout')]);
});

it('fails the tasks of a module that can never finish loading', async () => {
  const pool = start({ startTimeout: 100 }, moduleOf('await new Promise(() => {});'));
  expect((await errorOf(pool.submit('echo', [1]))).message).toContain(
    'top-level await of the task module did not finish',
  );
});

it('waits for a module that is only slow to load', async () => {
  const slow = moduleOf('await new Promise((done) => setTimeout(done, 200)); export const one = () => 1;');
  expect(await start({ startTimeout: 1 }, slow).submit('one')).toBe(1);
});

it('waits for a module whose top-level await does not keep its thread alive', async () => {
  const wait = 'await Atomics.waitAsync(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200).value;';
  expect(await start({}, moduleOf(`${wait} export const one = () => 1;`)).submit('one')).toBe(1);
});
