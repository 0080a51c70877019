// How a table's shared memory passes to a later table after `release`.
import { zeroBytes } from '../bytes/copy.js';
import { sharedBuffer } from '../bytes/memory.js';
import { ByteloomError } from '../errors.js';

/** What a table and all its slices and columns have in common. It is plain data, so that clones carry it. */
export interface Lease {
  /** Whether the table was released on this thread. */
  released: boolean;
  /** One byte, which is set once the memory is up for reuse. Clones on other threads see that too. */
  readonly reused: Uint8Array;
}

/** The unfinished work that names one table's memory. It refers to no buffer, so that each can be collected alone. */
class Holds {
  count = 0;
  whenNone: (() => void) | undefined;

  constructor(readonly lease: Lease) {}

  readonly letGo = (): void => {
    if (--this.count === 0) this.whenNone?.();
  };
}

const MAX_RESERVE_BYTES = 2 ** 28;
const MAX_RESERVE_BUFFERS = 1024;

/** Released buffers, the oldest first. */
const reserve: SharedArrayBuffer[] = [];
let reserveBytes = 0;
const holdsOf = /* @__PURE__ */ new WeakMap<object, Holds>();
const NEVER = /* @__PURE__ */ new Uint8Array(1);

/** The lease of memory that is never reused. */
export const plainLease = (): Lease => ({ released: false, reused: NEVER });

export function checkLease({ released, reused }: Lease): void {
  if (released || reused[0]) throw releasedError();
}

export const releasedError = (): ByteloomError =>
  new ByteloomError('detached', 'the table was released', {
    advice: 'Release it after its last use, or first copy what you keep, with Table.concat([table]).',
  });

function takeAt(index: number): SharedArrayBuffer {
  const [buffer] = reserve.splice(index, 1) as [SharedArrayBuffer];
  reserveBytes -= buffer.byteLength;
  return buffer;
}

/** The smallest released buffer that has room, unless most of it would be wasted. */
function takeFitting(byteLength: number): SharedArrayBuffer | undefined {
  let [best, bestSize] = [-1, 2 * byteLength];
  for (let index = reserve.length - 1; index >= 0 && bestSize > byteLength; index--) {
    const size = reserve[index]!.byteLength;
    if (size >= byteLength && size < bestSize) [best, bestSize] = [index, size];
  }
  return best < 0 ? undefined : takeAt(best);
}

/** Puts a buffer that nothing uses any more in the reserve. */
function recycle(buffer: SharedArrayBuffer): void {
  holdsOf.delete(buffer);
  if (buffer.byteLength === 0 || buffer.byteLength > MAX_RESERVE_BYTES) return;
  reserve.push(buffer);
  reserveBytes += buffer.byteLength;
  while (reserveBytes > MAX_RESERVE_BYTES || reserve.length > MAX_RESERVE_BUFFERS) takeAt(0);
}

/** A new lease, and the allocator of zeroed shared memory that belongs to it. */
export function sharedLease(): { lease: Lease; allocate: (byteLength: number) => Uint8Array } {
  const holds = new Holds({ released: false, reused: new Uint8Array(sharedBuffer(1)) });
  return {
    lease: holds.lease,
    allocate(byteLength) {
      const used = takeFitting(byteLength);
      // All of it, as a view's `buffer` reaches the rest.
      const buffer = used ? (zeroBytes(new Uint8Array(used)).buffer as SharedArrayBuffer) : sharedBuffer(byteLength);
      holdsOf.set(buffer, holds);
      return new Uint8Array(buffer, 0, byteLength);
    },
  };
}

/** Ends a lease. Those of the buffers that were allocated under it on this thread are reused once nothing holds them. */
export function endLease(lease: Lease, buffers: readonly ArrayBufferLike[]): void {
  lease.released = true;
  const own = [...new Set(buffers)].filter((buffer) => holdsOf.get(buffer)?.lease === lease) as SharedArrayBuffer[];
  const holds = own[0] && holdsOf.get(own[0]);
  if (!holds) return;
  holds.whenNone = () => {
    holds.whenNone = undefined;
    Atomics.store(lease.reused, 0, 1);
    own.forEach(recycle);
  };
  if (holds.count === 0) holds.whenNone();
}

/**
 * Keeps a table's buffer from being reused, even if the table is released, until the returned function is called once.
 * Other memory is never reused, and gives nothing.
 */
export function holdMemory(buffer: ArrayBufferLike): (() => void) | undefined {
  const holds = holdsOf.get(buffer);
  if (holds) holds.count++;
  return holds?.letGo;
}
