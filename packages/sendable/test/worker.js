import { parentPort, workerData } from 'node:worker_threads';
import { revive } from '@byteloom/core';
import { endThread, joinThread } from '@byteloom/sendable';
import * as jobs from './jobs.js';

const { thread, job, args } = revive(workerData);
joinThread(thread);
process.on('exit', () => endThread(thread));
// Stays until it is terminated: Node 20 can deadlock when an event loop runs out during a background compilation.
parentPort.on('message', () => {});
try {
  parentPort.postMessage(await { ...jobs }[job](...args));
} catch ({ code, message }) {
  parentPort.postMessage({ code, message });
}
