/// <reference types="node" />
import { availableParallelism } from 'node:os';
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker, type TransferListItem } from 'node:worker_threads';
import { expected } from '../common/checks.js';
import type { Platform } from '../threads/platform.js';

const exitCallbacks = /* @__PURE__ */ new Set<() => void>();

function runExitCallbacks(): void {
  for (const callback of exitCallbacks) callback();
  exitCallbacks.clear();
}

// From a string, because a worker inherits --input-type from `node -e`, which Node refuses together with a file.
function startOwnWorker(): Worker {
  const url = JSON.stringify(new URL('./thread.js', import.meta.url).href);
  return new Worker(`import(${url}).catch((error) => setImmediate(() => { throw error; }));`, { eval: true });
}

export const node: Platform = {
  get cores() {
    return availableParallelism();
  },
  unbundled: true,

  resolve: (module) => (!isAbsolute(module) && URL.canParse(module) ? module : pathToFileURL(module).href),

  spawn(factory, events) {
    const worker = factory ? factory() : startOwnWorker();
    if (!(worker instanceof Worker)) throw expected("the factory's result", 'a Worker of node:worker_threads', worker);
    let cause: unknown;
    worker.on('message', events.message);
    worker.on('error', (error) => (cause = error));
    worker.on('messageerror', (error) => {
      cause = error;
      void worker.terminate();
    });
    worker.on('exit', (code) => events.exit(cause ?? new Error(`the worker exited with code ${code}`)));
    // After the listeners, as adding one references the worker again.
    worker.unref();
    return {
      post: (message, transfer) => worker.postMessage(message, transfer as TransferListItem[]),
      keepAlive: (on) => (on ? worker.ref() : worker.unref()),
      terminate: () => void worker.terminate(),
    };
  },

  beforeExit(callback, on) {
    if (on === exitCallbacks.has(callback)) return;
    if (on) exitCallbacks.add(callback);
    else exitCallbacks.delete(callback);
    process.off('beforeExit', runExitCallbacks);
    if (exitCallbacks.size > 0) process.on('beforeExit', runExitCallbacks);
  },
};
