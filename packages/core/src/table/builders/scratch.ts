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
const MAX_SPARE_BYTES = 1 << 22;

export const takeScratch = (): Scratch => spare?.deref()?.shift() ?? scratchOf(0);

export function giveScratch(scratch: Scratch): void {
  let list = spare?.deref();
  if (!list) spare = new WeakRef((list = []));
  if (list.length < MAX_SPARES && scratch.data.length <= MAX_SPARE_BYTES) list.push(scratch);
}
