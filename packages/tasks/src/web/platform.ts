import type { Platform } from '../owner/platform.js';
import { expected } from '../request.js';
import type { ToWorker } from '../wire/messages.js';
import type { Hello } from './port.js';

// A file that never calls `serve` gives no sign at all.
const START_MS = 60_000;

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
    let [locked, exited, cause]: [boolean, boolean, unknown?] = [false, false];

    function exit(): void {
      if (exited) return;
      exited = true;
      clearTimeout(timer);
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
      clearTimeout(timer);
      if ((locked = lock !== undefined)) void navigator.locks.request(lock!, exit);
      for (const [message, transfer] of early!) worker.postMessage(message, transfer);
      early = undefined;
    }

    const timer = setTimeout(() => terminate(new Error('it did not call serve within a minute')), START_MS);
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
      post: (message, transfer = []) =>
        void (early?.push([message, transfer]) ?? worker.postMessage(message, transfer)),
      keepAlive() {},
      terminate,
    };
  },
};
