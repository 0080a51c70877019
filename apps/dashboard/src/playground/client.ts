import type { Service } from './worker/service.js';

/** What a call rejects with. `offset` is the byte of the data at fault. */
export interface Fault {
  message: string;
  offset?: number | undefined;
}

export type Answer<Name extends keyof Service> = Awaited<ReturnType<Service[Name]>>;

const worker = new Worker(new URL('./worker/main.ts', import.meta.url), { type: 'module' });
const waiting = new Map<number, { resolve(result: unknown): void; reject(fault: Fault): void }>();
let lastId = 0;

worker.onmessage = ({ data: { id, result, fault } }) => {
  if (fault) waiting.get(id)!.reject(fault);
  else waiting.get(id)!.resolve(result);
  waiting.delete(id);
};
worker.onerror = ({ message }) =>
  waiting.forEach(({ reject }) => reject({ message: message || 'The worker did not load.' }));

/** Calls the worker, which does all parsing and decoding. */
export const call = <Name extends keyof Service>(
  name: Name,
  ...args: Parameters<Service[Name]>
): Promise<Answer<Name>> =>
  new Promise((resolve, reject) => {
    waiting.set(++lastId, { resolve, reject });
    worker.postMessage({ id: lastId, name, args });
  });

/** Drops the answers to all calls so far, so that work on an earlier file never goes on. */
export function abandonCalls(): void {
  for (const id of waiting.keys()) waiting.set(id, { resolve() {}, reject() {} });
}
