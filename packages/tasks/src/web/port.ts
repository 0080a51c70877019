import type { Port } from '../worker/reporter.js';

/** A worker's first message. It holds the named lock for life, which is the only way to learn when it has ended. */
export interface Hello {
  byteloom: 'hello';
  lock: string | undefined;
}

export function webPort(): Port | undefined {
  if (!('WorkerGlobalScope' in globalThis)) return undefined;
  const scope = globalThis as unknown as MessagePort;
  return {
    post: (message, transfer = []) => scope.postMessage(message, transfer),
    listen(listener) {
      scope.addEventListener('message', ({ data }) => listener(data));
      scope.addEventListener('messageerror', () => {
        throw new Error('a message from the pool could not be read');
      });
      const hello = (lock?: string) => scope.postMessage({ byteloom: 'hello', lock } satisfies Hello);
      if (!navigator.locks) return hello();
      const lock = `byteloom-worker-${crypto.randomUUID()}`;
      navigator.locks.request(lock, () => new Promise(() => hello(lock))).catch(() => hello());
    },
    exit: () => scope.close(),
  };
}
