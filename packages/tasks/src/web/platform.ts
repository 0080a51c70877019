import { expected } from '../common/checks.js';
import type { ToWorker } from '../messages/protocol.js';
import type { Platform } from '../threads/platform.js';
import type { Hello } from './port.js';

export const web: Platform = {
  get cores() {
    return navigator.hardwareConcurrency || 1;
  },
  unbundled: false,

  resolve: (module) => new URL(module, location.href).href,

  spawn(factory, events) {
    const worker = factory
      ? (factory() as Worker)
      : new Worker(new URL('./thread.js', import.meta.url), { type: 'module' });
    if (!(worker instanceof Worker)) throw expected("the factory's result", 'a Worker', worker);
    // Messages that come before the worker's file has added its listener would be lost.
    let early: [ToWorker, Transferable[]][] | undefined = [];
    let locked = false;
    let exited = false;
    let cause: unknown;

    function exit(): void {
      if (exited) return;
      exited = true;
      worker.terminate();
      events.exit(cause);
    }
    // A terminated worker can go on writing for a while, so its end is the release of its lock.
    function terminate(reason?: unknown): void {
      cause ??= reason;
      worker.terminate();
      if (!locked) setTimeout(exit);
    }
    function greet({ lock }: Hello): void {
      locked = lock !== undefined;
      if (locked) void navigator.locks.request(lock!, exit);
      for (const [message, transfer] of early!) worker.postMessage(message, transfer);
      early = undefined;
    }

    worker.addEventListener('message', ({ data }) => {
      if (exited) return;
      if (data?.byteloom === 'hello') greet(data);
      else events.message(data);
    });
    worker.addEventListener('messageerror', () => terminate(new Error('a message from it could not be read')));
    worker.addEventListener('error', (event) => {
      event.preventDefault();
      terminate(new Error(event.message ?? 'its file could not be loaded'));
    });
    return {
      post(message, transfer = []) {
        if (early) early.push([message, transfer]);
        else worker.postMessage(message, transfer);
      },
      keepAlive() {},
      terminate,
    };
  },
};
