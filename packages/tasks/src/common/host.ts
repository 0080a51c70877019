// What the JavaScript host may or may not have.

/** A page has none unless it is cross-origin isolated. */
export const hasSharedMemory = (): boolean => typeof SharedArrayBuffer === 'function';

const NodeBuffer = (globalThis as { Buffer?: { prototype: object } }).Buffer;

export const isNodeBuffer = (value: object): boolean => Object.getPrototypeOf(value) === NodeBuffer?.prototype;

/** Makes the clone of a Buffer, which is a plain Uint8Array, a Buffer again. */
export const restoreNodeBuffer = (view: ArrayBufferView): ArrayBufferView =>
  NodeBuffer ? Object.setPrototypeOf(view, NodeBuffer.prototype) : view;

/** A Map or a Set. The tag finds those of another realm, as every clone is to code in Jest's sandbox. */
export function isCollection(value: object): value is Map<unknown, unknown> | Set<unknown> {
  const tag: unknown = Reflect.get(value, Symbol.toStringTag);
  return tag === 'Map' || tag === 'Set' || value instanceof Map || value instanceof Set;
}
