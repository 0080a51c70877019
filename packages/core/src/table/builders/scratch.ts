import { copyBytes } from '../../bytes/copy.js';
import { viewOf } from '../../bytes/input.js';
import { allocateTemporary, moveTemporary } from '../../bytes/temporary.js';

/** Memory that bytes are gathered in before their size is known. It is not zeroed. */
export interface Scratch {
  readonly data: Uint8Array;
  readonly view: DataView;
}

export function scratchOf(size: number): Scratch {
  const data = new Uint8Array(size);
  return { data, view: viewOf(data) };
}

export const NO_SCRATCH = /* @__PURE__ */ scratchOf(0);

// Growing into fresh pages costs as much as decoding the text, so finished columns pass their memory on.
// It is held weakly, and goes when the engine next collects everything.
let spare: WeakRef<Scratch[]> | undefined;

const MAX_SPARES = 64;

/** Scratch memory grows to this size, unless one value needs more. What does not fit is moved to an `Overflow`. */
export const MAX_SCRATCH_BYTES = 1 << 22;

export const takeScratch = (): Scratch => spare?.deref()?.shift() ?? NO_SCRATCH;

export function giveScratch(scratch: Scratch): void {
  let list = spare?.deref();
  if (!list) spare = new WeakRef((list = []));
  if (list.length < MAX_SPARES && scratch !== NO_SCRATCH && scratch.data.length <= MAX_SCRATCH_BYTES)
    list.push(scratch);
}

/** How many full blocks of scratch memory one table may keep. They are quickest, but count twice when it is finished. */
const MAX_KEPT = 3;
const keptBy = /* @__PURE__ */ new WeakMap<object, number>();

/** The earlier bytes of a long column. Most wait in temporary memory, so that it is never in memory twice. */
export class Overflow {
  readonly #blocks: { start: number; bytes: Uint8Array; scratch?: Scratch; temporary?: ArrayBuffer }[] = [];

  /** `table` stands for all the columns that are built together. */
  constructor(private readonly table: object) {}

  /** Keeps `length` bytes as those from `start` on, in place of any that were there. Returns memory to go on in. */
  put(start: number, scratch: Scratch, length: number): Scratch {
    while (this.#blocks.length > 0 && this.#blocks.at(-1)!.start >= start) this.#blocks.pop();
    const [filled, kept] = [scratch.data.subarray(0, length), keptBy.get(this.table) ?? 0];
    if (kept < MAX_KEPT) {
      keptBy.set(this.table, kept + 1);
      this.#blocks.push({ start, bytes: filled, scratch });
      return takeScratch();
    }
    const bytes = allocateTemporary(length);
    bytes.set(filled);
    this.#blocks.push({ start, bytes, temporary: bytes.buffer as ArrayBuffer });
    return scratch;
  }

  /** Refers to the bytes of a finished column, which are only ever read. */
  startWith(bytes: Uint8Array): void {
    this.#blocks.push({ start: 0, bytes });
  }

  clear(): void {
    this.#blocks.length = 0;
    keptBy.delete(this.table);
  }

  /** Moves the bytes before `end` to their places in `target`. */
  drainInto(target: Uint8Array, end: number): void {
    for (const { start, bytes, scratch, temporary } of this.#blocks.splice(0)) {
      const place = target.subarray(start, end);
      if (temporary) moveTemporary(place, temporary);
      else copyBytes(place, 0, bytes.subarray(0, place.length));
      if (scratch) giveScratch(scratch);
    }
  }
}
