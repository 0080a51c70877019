import { ByteloomError, type Allocator } from '@byteloom/core';

const PAGE = 65536;

/** Hands out a WebAssembly memory from front to back, and grows it when it is full. Nothing is ever freed. */
export class Heap {
  // Each growth gives the memory a new buffer object, and nothing else links the old ones to it.
  readonly #buffers = new WeakSet<ArrayBufferLike>();
  #next = 0;

  constructor(readonly memory: WebAssembly.Memory) {}

  /** For the `allocate` option. Blocks start at multiples of 16, the size of a SIMD value. */
  readonly allocate: Allocator = (byteLength) => {
    const [start, end] = [this.#next, this.#next + byteLength];
    const missing = end - this.memory.buffer.byteLength;
    try {
      if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE));
    } catch (cause) {
      const advice = `Raise its maximum to ${Math.ceil(end / PAGE)} or more pages.`;
      throw new ByteloomError('limit', `the memory cannot grow to ${end} bytes`, { advice, cause });
    }
    const { buffer } = this.memory;
    this.#buffers.add(buffer);
    this.#next = Math.ceil(end / 16) * 16;
    return new Uint8Array(buffer, start, byteLength);
  };

  /** Refuses a view on other memory, whose `byteOffset` would send a kernel to unrelated bytes. */
  check(name: string, { buffer }: ArrayBufferView): void {
    if (this.#buffers.has(buffer) || buffer === this.memory.buffer) return;
    const advice = 'Make the table with { allocate: heap.allocate }.';
    throw new ByteloomError('argument', `${name} is not in the kernel's memory`, { advice });
  }
}
