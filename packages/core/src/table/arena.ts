import { toBytes } from '../bytes/input.js';
import { allocateOrdinary, allocatorOf, type Allocator, type MemoryOptions } from '../bytes/memory.js';
import type { TypedArray, TypedArrayClass } from '../bytes/reinterpret.js';

/**
 * Memory for one table under construction. An array whose size is known goes straight into the memory the
 * caller asked for. One that may grow lives in ordinary memory and is copied once, so that none is wasted.
 */
export class Arena {
  readonly #allocate: Allocator;
  readonly #placed = new Set<TypedArray>();
  #latest: Uint8Array | undefined;

  constructor(options?: MemoryOptions) {
    this.#allocate = allocatorOf(options);
  }

  /** A new array of `length` items that starts with those of `old`. */
  resize<T extends TypedArray>(old: T, length: number, exact: boolean): T {
    const type = old.constructor as unknown as TypedArrayClass;
    const bytes = (exact ? this.#allocate : allocateOrdinary)(length * type.BYTES_PER_ELEMENT);
    // An allocator that grows an unshared WebAssembly memory detaches what it gave out before.
    if (exact && this.#latest) toBytes(this.#latest);
    if (exact) this.#latest = bytes;
    bytes.set(toBytes(old).subarray(0, bytes.length));
    const array = new type(bytes.buffer, bytes.byteOffset, length) as T;
    if (exact || this.#allocate === allocateOrdinary) this.#placed.add(array);
    this.#placed.delete(old);
    return array;
  }

  /** The first `length` items, at exactly that size, in the caller's memory. */
  settle<T extends TypedArray>(array: T, length: number): T {
    return array.length === length && this.#placed.has(array) ? array : this.resize(array, length, true);
  }
}
