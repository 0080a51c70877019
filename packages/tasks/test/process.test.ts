import { expect, it } from 'vitest';
import { range, runProgram } from './support.js';

it('stays alive for pending work, and exits without close', async () => {
  const program = `
    createPool(kernels, { threads: 1 });
    const pool = createPool(kernels, { threads: 2 });
    console.log(await pool.submit('add', [1, 2]));
    pool.submit('nap', [100]).then(() => console.log('woke'));`;
  expect(await runProgram(program)).toEqual({ code: 0, stdout: '3\nwoke\n', stderr: '' });
});

it('ends with an error when a failure was never received', async () => {
  const { code, stderr } = await runProgram(`createPool(kernels).submit('fail');`);
  expect([code, stderr]).toEqual([1, expect.stringContaining('sensor offline')]);
});

it.each(['', 'await pool.close();'])('loses nothing that a task printed, when it ends with "%s"', async (ending) => {
  const { stdout } = await runProgram(`const pool = createPool(kernels); await pool.submit('print', [50]); ${ending}`);
  expect(stdout).toBe(range(50).join('\n') + '\n');
});

it('runs no code while it is idle', async () => {
  const program = `
    import { Worker } from 'node:worker_threads';
    const workers = [];
    const factory = () => workers[workers.push(new Worker(new URL('served.js', kernels), { execArgv: [] })) - 1];
    const pool = createPool(factory, { threads: 2 });
    await Promise.all([pool.submit('fibonacci', [5]), pool.submit('add', [1, 2])]);
    const loops = [performance, ...workers.map((worker) => worker.performance)];
    for (let idle = false; !idle; ) {
      const before = loops.map((loop) => loop.eventLoopUtilization());
      await new Promise((resolve) => setTimeout(resolve, 200));
      idle = loops.every((loop, i) => loop.eventLoopUtilization(before[i]).utilization < 0.01);
    }`;
  expect(await runProgram(program)).toMatchObject({ code: 0 });
});

it('frees the shared buffers that the submitter has dropped', async () => {
  const program = `
    const pool = createPool(kernels, { threads: 2 });
    let most = 0;
    for (let i = 0; i < 125; i++) {
      const bytes = new Uint8Array(new SharedArrayBuffer(2 ** 23));
      await pool.submit('fill', [bytes, 1], { out: [bytes] });
      most = Math.max(most, process.memoryUsage.rss());
    }
    console.log(most / 2 ** 20);`;
  const { code, stdout } = await runProgram(program);
  expect(code).toBe(0);
  // It allocated 1,000 MiB.
  expect(Number(stdout)).toBeLessThan(600);
});

it('imports without SharedArrayBuffer, and then names the headers', async () => {
  const program = `try { createPool(kernels); } catch (error) { console.log(error.message); }`;
  const { stdout } = await runProgram(program, [
    '--import',
    'data:text/javascript,delete globalThis.SharedArrayBuffer',
  ]);
  expect(stdout).toMatch(/Cross-Origin-Opener-Policy.*Cross-Origin-Embedder-Policy/);
});
