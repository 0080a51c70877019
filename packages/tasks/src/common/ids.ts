import { sharedBuffer } from '@byteloom/core/plugin';

const BLOCK = 1024;
let counter: BigInt64Array<SharedArrayBuffer> | undefined;

/** The count behind all ids. Workers use their owner's, so ids are unique among all related threads and pools. */
export const idCounter = (): BigInt64Array<SharedArrayBuffer> => (counter ??= new BigInt64Array(sharedBuffer(8)));

export const useIdCounter = (shared: BigInt64Array<SharedArrayBuffer>): void => void (counter = shared);

/** Hands out positive ids that rise, a block at a time. */
export class Ids {
  #last = 0;

  next(): number {
    if (this.#last % BLOCK === 0) this.#last = Number(Atomics.add(idCounter(), 0, BigInt(BLOCK)));
    return ++this.#last;
  }
}
