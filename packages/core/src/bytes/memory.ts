import { ByteloomError, checkChoice, describe } from '../errors.js';
import { checkOptionNames } from '../near-miss.js';
import { copyBytes, zeroBytes } from './copy.js';
import { toBytes, type ByteInput } from './input.js';
import { countShared } from './pressure.js';

/** Returns `byteLength` bytes that start at a multiple of 8. They need not be zeroed. */
export type Allocator = (byteLength: number) => Uint8Array;

/** Where a result lives. The default is ordinary memory. */
export interface MemoryOptions {
  /** Use SharedArrayBuffers, which workers reach without a copy. */
  shared?: boolean;
  /** Use the caller's own memory, such as a WebAssembly memory. */
  allocate?: Allocator;
}

export const allocateOrdinary: Allocator = (byteLength) => new Uint8Array(byteLength);

/** A zeroed SharedArrayBuffer, or an error that says how to get them back in a browser. */
export function sharedBuffer(byteLength: number, options?: { maxByteLength: number }): SharedArrayBuffer {
  if (typeof SharedArrayBuffer === 'function') {
    const buffer = new SharedArrayBuffer(byteLength, options);
    countShared(buffer, true);
    return buffer;
  }
  throw new ByteloomError(
    'unsupported',
    'SharedArrayBuffer is not available, as the page is not cross-origin isolated',
    {
      advice:
        'Serve it with the headers Cross-Origin-Opener-Policy: same-origin (COOP) and ' +
        'Cross-Origin-Embedder-Policy: require-corp (COEP).',
    },
  );
}

const OPTION_NAMES = ['shared', 'allocate'];

/** An allocator of zeroed memory for the given options. */
export function allocatorOf(options: MemoryOptions = {}): Allocator {
  checkOptionNames(options, OPTION_NAMES);
  const { shared, allocate } = options;
  checkChoice('shared', shared ?? false, [true, false]);
  if (allocate != null && typeof allocate !== 'function') {
    throw new ByteloomError('argument', `allocate must be a function, found ${describe(allocate)}`);
  }
  if (!allocate) return shared ? (byteLength) => new Uint8Array(sharedBuffer(byteLength)) : allocateOrdinary;
  return (byteLength) => {
    const bytes = toBytes(allocate(byteLength));
    if (bytes.length >= byteLength && bytes.byteOffset % 8 === 0) return zeroBytes(bytes.subarray(0, byteLength));
    const found = `${bytes.length} bytes at offset ${bytes.byteOffset}`;
    throw new ByteloomError('argument', `allocate must return ${byteLength} bytes at a multiple of 8, found ${found}`);
  };
}

/** Joins buffers and views into one new array. */
export function concatBytes(inputs: Iterable<ByteInput>, options?: MemoryOptions): Uint8Array {
  if (ArrayBuffer.isView(inputs) || typeof inputs?.[Symbol.iterator] !== 'function') {
    throw new ByteloomError('argument', `expected a list of buffers, found ${describe(inputs)}`);
  }
  const parts = Array.from(inputs, toBytes);
  const joined = allocatorOf(options)(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    copyBytes(joined, at, toBytes(part));
    at += part.length;
  }
  return joined;
}

/** A copy in shared memory. A TypedArray keeps its type; anything else becomes a Uint8Array. */
export function toShared<T extends ByteInput>(input: T): SharedCopy<T>;
export function toShared(input: ByteInput): ArrayBufferView {
  const bytes = concatBytes([input], { shared: true });
  // The tag names the built-in type, so a Buffer or another subclass is never constructed.
  const type = 'BYTES_PER_ELEMENT' in input ? (input as Uint8Array)[Symbol.toStringTag] : 'Uint8Array';
  return new globalThis[type](bytes.buffer);
}

type SharedCopy<T> = T extends Uint8Array ? Uint8Array : T extends { BYTES_PER_ELEMENT: number } ? T : Uint8Array;
