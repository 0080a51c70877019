import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { createThread, endThread, hasEnded, type Thread } from '@byteloom/core/plugin';
import { expect, it } from 'vitest';

/** Has a worker with that identity make one for a worker of its own, and perhaps end itself. */
async function childOf(thread: Thread, endsItself = false): Promise<Thread> {
  const source = `const { parentPort, workerData: { url, thread, endsItself } } = require('node:worker_threads');
    import(url).then((core) => {
      core.joinThread(thread);
      const child = core.createThread();
      if (endsItself) core.endThread(thread);
      parentPort.postMessage(child);
    });`;
  const url = new URL('../dist/bundled/plugin.js', import.meta.url).href;
  const [child] = await once(new Worker(source, { eval: true, workerData: { url, thread, endsItself } }), 'message');
  return child;
}

it("ends a thread's workers with it, at any depth, and no others", async () => {
  const [parent, uncle] = [createThread(), createThread()];
  const [child, cousin] = [await childOf(parent), await childOf(uncle)];
  const grandchild = await childOf(child);
  endThread(parent);
  const ended = [parent, child, grandchild, uncle, cousin].map(({ id }) => hasEnded(id));
  expect(ended).toEqual([true, true, true, false, false]);
});

it('does not end them while a thread that ends itself still runs them', async () => {
  const parent = createThread();
  const child = await childOf(parent, true);
  expect([hasEnded(parent.id), hasEnded(child.id)]).toEqual([true, false]);
  endThread(parent);
  expect(hasEnded(child.id)).toBe(true);
});
