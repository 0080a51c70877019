/// <reference types="node" />
import { ByteloomError } from '@byteloom/core';
import { availableParallelism } from 'node:os';
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker, type TransferListItem } from 'node:worker_threads';
import { expected } from '../common/checks.js';
import { HOW_TO_START, type Platform } from '../threads/platform.js';

const exitCallbacks = /* @__PURE__ */ new Set<() => void>();

function runExitCallbacks(): void {
  for (const callback of exitCallbacks) callback();
  exitCallbacks.clear();
}

// Not the file itself, which Node refuses to a worker that inherits --input-type, and not `eval`, which skips --import.
function startOwnWorker(): Worker {
  if (!URL.canParse(import.meta.url)) {
    throw new ByteloomError('unsupported', "the pool's own worker file is not part of this bundle", {
      advice: HOW_TO_START,
    });
  }
  const source = `import ${JSON.stringify(new URL('./thread.js', import.meta.url).href)};`;
  return new Worker(new URL(`data:text/javascript,${encodeURIComponent(source)}`));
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
    function terminate(reason?: unknown): void {
      cause ??= reason;
      void worker.terminate();
    }
    worker.on('message', events.message);
    worker.on('error', (error) => (cause = error));
    worker.on('messageerror', terminate);
    worker.on('exit', (code) => events.exit(cause ?? new Error(`the worker exited with code ${code}`)));
    // After the listeners, as adding one references the worker again.
    worker.unref();
    return {
      post: (message, transfer) => worker.postMessage(message, transfer as TransferListItem[]),
      keepAlive: (on) => (on ? worker.ref() : worker.unref()),
      terminate,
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
