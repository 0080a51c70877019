import { hasSharedMemory } from './host.js';

const BLOCK = 1024;
let counter: BigInt64Array | undefined;

/** The count behind all ids. Workers use their owner's, so ids are unique among all related threads and pools. */
export const idCounter = (): BigInt64Array =>
  (counter ??= new BigInt64Array(hasSharedMemory() ? new SharedArrayBuffer(8) : new ArrayBuffer(8)));

export const useIdCounter = (shared: BigInt64Array): void => void (counter = shared);

/** Hands out positive ids that rise, a block at a time. */
export class Ids {
  #last = 0;

  next(): number {
    if (this.#last % BLOCK === 0) this.#last = Number(Atomics.add(idCounter(), 0, BigInt(BLOCK)));
    return ++this.#last;
  }
}
