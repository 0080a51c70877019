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

it('fails the tasks of a worker that never calls serve', async () => {
  const pool = start({ startTimeout: 100 }, () => new Worker(moduleOf('setInterval(() => {}, 1000);')));
  const { code, message } = await errorOf(pool.submit('echo', [1]));
  expect([code, message]).toEqual(['crashed', expect.stringContaining('did not call serve within the startTimeout')]);
});

it('fails the tasks of a module that can never finish loading', async () => {
  const pool = start({}, moduleOf('await new Promise(() => {});'));
  expect((await errorOf(pool.submit('echo', [1]))).message).toContain('top-level await that can never finish');
});

it('waits for a module that is only slow to load', async () => {
  const slow = moduleOf('await new Promise((done) => setTimeout(done, 200)); export const one = () => 1;');
  expect(await start({ startTimeout: 1 }, slow).submit('one')).toBe(1);
});
