// What the JavaScript host may or may not have.

/** A page has none unless it is cross-origin isolated. */
export const hasSharedMemory = (): boolean => typeof SharedArrayBuffer === 'function';

const NodeBuffer = (globalThis as { Buffer?: { prototype: object } }).Buffer;

export const isNodeBuffer = (value: object): boolean => Object.getPrototypeOf(value) === NodeBuffer?.prototype;

/** Makes the clone of a Buffer, which is a plain Uint8Array, a Buffer again. */
export const restoreNodeBuffer = (view: ArrayBufferView): ArrayBufferView =>
  NodeBuffer ? Object.setPrototypeOf(view, NodeBuffer.prototype) : view;
