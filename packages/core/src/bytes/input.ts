import { ByteloomError, describe } from '../errors.js';

/** Any Buffer, TypedArray, DataView, ArrayBuffer or SharedArrayBuffer. */
export type ByteInput = ArrayBufferView | ArrayBufferLike;

// By tag rather than by instanceof, so that buffers from another realm pass.
const tagOf = (value: unknown) => Object.prototype.toString.call(value).slice(8, -1);

/** Whether a buffer is a SharedArrayBuffer, from any realm. It also works where there is no such class. */
export const isShared = (buffer: ArrayBufferLike): boolean => tagOf(buffer) === 'SharedArrayBuffer';

export const isByteInput = (value: unknown): value is ByteInput =>
  ArrayBuffer.isView(value) ||
  value instanceof ArrayBuffer ||
  tagOf(value) === 'ArrayBuffer' ||
  isShared(value as ArrayBufferLike);

export const detached = (cause?: unknown): ByteloomError =>
  new ByteloomError('detached', 'the memory is detached, or a resize left the view out of bounds', {
    advice: 'Copy it before transferring or resizing its buffer, or use shared memory.',
    cause,
  });

/** The bytes behind any buffer or view, as a Uint8Array on the same memory. */
export function toBytes(input: ByteInput): Uint8Array {
  const isView = ArrayBuffer.isView(input);
  if (!isView && !isByteInput(input)) {
    const problem = `expected a Buffer, TypedArray, DataView or ArrayBuffer, found ${describe(input)}`;
    const advice = typeof input === 'string' ? 'Encode text first, or use fromHex or fromBase64.' : undefined;
    throw new ByteloomError('argument', problem, { advice });
  }
  try {
    if (!isView) return new Uint8Array(input, 0, input.byteLength);
    // A lost TypedArray reports a length of zero; only its methods tell it from an empty one.
    if (input.byteLength === 0 && 'at' in input) (input as Uint8Array).at(0);
    return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  } catch (cause) {
    throw detached(cause);
  }
}

/** A DataView of just these bytes, wherever they lie in their buffer. */
export const viewOf = (bytes: ArrayBufferView): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
