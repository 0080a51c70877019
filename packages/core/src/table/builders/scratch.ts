import { copyBytes } from '../../bytes/copy.js';
import { viewOf } from '../../bytes/input.js';

/** Memory that bytes are gathered in before their size is known. It is not zeroed. */
export interface Scratch {
  readonly data: Uint8Array;
  readonly view: DataView;
}

export function scratchOf(size: number): Scratch {
  const data = new Uint8Array(size);
  return { data, view: viewOf(data) };
}

// Growing into fresh pages costs as much as decoding the text, so finished columns pass their memory on.
// It is held weakly, and goes when the engine next collects everything.
let spare: WeakRef<Scratch[]> | undefined;

const MAX_SPARES = 64;

/** Scratch memory grows to this size, unless one value needs more. What does not fit is moved to an `Overflow`. */
export const MAX_SCRATCH_BYTES = 1 << 22;

export const takeScratch = (): Scratch => spare?.deref()?.shift() ?? scratchOf(0);

export function giveScratch(scratch: Scratch): void {
  let list = spare?.deref();
  if (!list) spare = new WeakRef((list = []));
  if (list.length < MAX_SPARES && scratch.data.length <= MAX_SCRATCH_BYTES) list.push(scratch);
}

/**
 * The earlier bytes of a long column. They wait in resizable buffers, because shrinking one returns its pages to the
 * system at once, so that the column is never in memory twice.
 */
export class Overflow {
  readonly #blocks: { start: number; bytes: Uint8Array<ArrayBuffer> }[] = [];

  /** Keeps the bytes from `start` on, in place of any that were there. */
  put(start: number, source: Uint8Array): void {
    const bytes = new Uint8Array(new ArrayBuffer(source.length, { maxByteLength: source.length }));
    bytes.set(source);
    while (this.#blocks.length > 0 && this.#blocks.at(-1)!.start >= start) this.#blocks.pop();
    this.#blocks.push({ start, bytes });
  }

  /** Moves the bytes before `end` to their places in `target`. */
  drainInto(target: Uint8Array, end: number): void {
    for (const { start, bytes } of this.#blocks.splice(0)) {
      if (start < end) copyBytes(target, start, bytes.subarray(0, end - start));
      if (bytes.buffer.resizable) bytes.buffer.resize(0);
    }
  }
}
