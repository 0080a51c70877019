import { toBytes } from '../bytes/input.js';
import { allocateOrdinary, allocatorOf, type Allocator, type MemoryOptions } from '../bytes/memory.js';
import type { TypedArray, TypedArrayClass } from '../bytes/reinterpret.js';
import { allocateTemporary, moveTemporary } from '../bytes/temporary.js';
import { checkTableOptions } from './options.js';
import { plainLease, sharedLease, type Lease } from './lease.js';

/** An array that may grow beyond this is freed as it is copied. Builders that have grown by less in all are reused. */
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
  readonly transit: boolean;
  readonly #allocate: Allocator;
  readonly ordinary: boolean;
  readonly #temporary = new Set<TypedArray>();
  #latest: Uint8Array | undefined;

  /** `grown` counts the bytes that builders have taken to grow in, for this table and earlier ones. */
  constructor(
    options?: ArenaOptions,
    public grown = 0,
  ) {
    checkTableOptions(options);
    const allocate = options?.transit ?? allocatorOf(options);
    const memory = options?.shared && !options.allocate ? sharedLease() : { lease: plainLease(), allocate };
    this.lease = memory.lease;
    this.#allocate = memory.allocate;
    this.ordinary = memory.allocate === allocateOrdinary;
    this.transit = !!options?.transit;
  }

  /** Whether builders keep the arrays that they grew in when they finish, for another table. */
  get keepsArrays(): boolean {
    return !this.transit && this.grown <= MAX_GROWING_BYTES;
  }

  /** Bytes in the caller's memory. */
  allocate(byteLength: number): Uint8Array {
    const bytes = this.#allocate(byteLength);
    // An allocator that grows an unshared WebAssembly memory detaches what it gave out before.
    if (this.#latest) toBytes(this.#latest);
    return (this.#latest = bytes);
  }

  /** A new array of `length` items that starts with those of `old`. An `exact` one is in the caller's memory. */
  resize<T extends TypedArray>(old: T, length: number, exact: boolean): T {
    const type = old.constructor as unknown as TypedArrayClass;
    const size = length * type.BYTES_PER_ELEMENT;
    const placed = exact || this.transit;
    const temporary = !placed && size > MAX_GROWING_BYTES;
    const moves = this.#temporary.size > 0 && this.#temporary.delete(old);
    if (!placed) this.grown += size;
    // The caller's memory may have been detached, and would read as empty.
    if (!this.ordinary && old.length === 0) toBytes(old);
    // Asking a small array for its buffer moves it out of the heap, which costs more than all the rest.
    if (!temporary && !moves && (this.ordinary || !placed)) {
      if (length <= old.length) return old.slice(0, length) as T;
      const array = new (type as unknown as new (length: number) => T)(length);
      if (old.length > 0) array.set(old as never);
      return array;
    }
    const bytes = placed ? this.allocate(size) : (temporary ? allocateTemporary : allocateOrdinary)(size);
    if (moves) moveTemporary(bytes, old.buffer as ArrayBuffer);
    else bytes.set(toBytes(old).subarray(0, size));
    const array = new type(bytes.buffer, bytes.byteOffset, length) as T;
    if (temporary) this.#temporary.add(array);
    return array;
  }
}
