import { toBytes } from '../bytes/input.js';
import { allocateOrdinary, allocatorOf, type Allocator, type MemoryOptions } from '../bytes/memory.js';
import type { TypedArray, TypedArrayClass } from '../bytes/reinterpret.js';
import { allocateTemporary, moveTemporary } from '../bytes/temporary.js';
import { checkTableOptions } from './options.js';
import { plainLease, sharedLease, type Lease } from './lease.js';

/** An array that may grow beyond this is freed as it is copied. */
const MAX_GROWING_BYTES = 6 << 20;

export interface ArenaOptions extends MemoryOptions {
  /** Memory for a table that is copied straight away. It need not be zeroed, and room to grow in it costs nothing. */
  transit?: Allocator;
}

/**
 * Memory for one table under construction. An array whose size is known goes straight into the memory the
 * caller asked for. One that may grow lives in ordinary memory and is copied once, so that none is wasted.
 */
export class Arena {
  readonly lease: Lease;
  readonly #allocate: Allocator;
  readonly #transit: boolean;
  readonly #placed = new Set<TypedArray>();
  readonly #temporary = new Set<TypedArray>();
  #latest: Uint8Array | undefined;

  constructor(options?: ArenaOptions) {
    checkTableOptions(options);
    const allocate = options?.transit ?? allocatorOf(options);
    const memory = options?.shared && !options.allocate ? sharedLease() : { lease: plainLease(), allocate };
    this.lease = memory.lease;
    this.#allocate = memory.allocate;
    this.#transit = !!options?.transit;
  }

  /** Bytes in the caller's memory. */
  allocate(byteLength: number): Uint8Array {
    const bytes = this.#allocate(byteLength);
    // An allocator that grows an unshared WebAssembly memory detaches what it gave out before.
    if (this.#latest) toBytes(this.#latest);
    return (this.#latest = bytes);
  }

  /** A new array of `length` items that starts with those of `old`. */
  resize<T extends TypedArray>(old: T, length: number, exact: boolean): T {
    const type = old.constructor as unknown as TypedArrayClass;
    const size = length * type.BYTES_PER_ELEMENT;
    const temporary = !exact && !this.#transit && size > MAX_GROWING_BYTES;
    const placed = !temporary && (exact || this.#transit || this.#allocate === allocateOrdinary);
    const bytes = placed ? this.allocate(size) : (temporary ? allocateTemporary : allocateOrdinary)(size);
    if (this.#temporary.delete(old)) moveTemporary(bytes, old.buffer as ArrayBuffer);
    else bytes.set(toBytes(old).subarray(0, size));
    const array = new type(bytes.buffer, bytes.byteOffset, length) as T;
    if (placed) this.#placed.add(array);
    if (temporary) this.#temporary.add(array);
    this.#placed.delete(old);
    return array;
  }

  /** The first `length` items, at exactly that size, in the caller's memory. */
  settle<T extends TypedArray>(array: T, length: number): T {
    const fits = this.#placed.has(array) && (array.length === length || this.#transit);
    return fits ? (array.subarray(0, length) as T) : this.resize(array, length, true);
  }
}
