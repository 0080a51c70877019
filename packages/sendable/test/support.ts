import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { createThread, endThread } from '@byteloom/sendable';
import { expect, onTestFinished, vi } from 'vitest';

export const failure = (code: string, message = /./) =>
  expect.objectContaining({ name: 'ByteloomError', code, message: expect.stringMatching(message) });

export const until = (condition: () => unknown) => vi.waitUntil(condition, { timeout: 30_000, interval: 2 });

/** Runs a function of jobs.js in a plain worker whose ending is made known. */
export function start(job: string, ...args: unknown[]) {
  const thread = createThread();
  const worker = new Worker(new URL('./worker.js', import.meta.url), { workerData: { thread, job, args } });
  worker.on('exit', () => endThread(thread));
  onTestFinished(async () => void (await worker.terminate()));
  return { id: thread.id, worker, result: once(worker, 'message').then(([result]) => result) };
}

export const flags = (length = 1) => new Int32Array(new SharedArrayBuffer(4 * length));
