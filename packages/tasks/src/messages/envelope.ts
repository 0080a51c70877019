import { ByteloomError, revive } from '@byteloom/core';
import { describe, isShareable, isShared, SHARE } from '@byteloom/core/plugin';
import { checkArray } from '../common/checks.js';
import { isCollection, isNodeBuffer, restoreNodeBuffer } from '../common/host.js';
import { adopt, hold, idOf, isWasmMemory, type Holder } from '../memory/buffers.js';

/** A value that goes by message, with what the other thread needs to make sense of its clone. */
export interface Envelope {
  value: unknown;
  /** The shared buffers in the value and their ids. Within one message, a buffer is cloned once. */
  buffers: [SharedArrayBuffer, number][];
  /** The Node Buffers in the value, which cloning turns into plain Uint8Arrays. */
  nodeBuffers: ArrayBufferView[] | undefined;
  /** Set if the value holds shareable objects: the modules that define them. */
  modules: string[] | undefined;
  transfer: Transferable[];
  /** Roughly how much memory the value keeps alive. */
  byteLength: number;
}

/** `holder` is the task that the value is for. Without one, the tables in it are never reused. */
export function pack(value: unknown, transfer: readonly object[] = [], holder?: Holder): Envelope {
  const envelope: Envelope = {
    value,
    buffers: [],
    nodeBuffers: undefined,
    modules: undefined,
    transfer: [...new Set(checkArray('transfer', transfer).map(transferable))],
    byteLength: 0,
  };
  const found = new Set<object>();
  function add(item: unknown): void {
    if (typeof item === 'object' && item !== null) found.add(item);
    envelope.byteLength += typeof item === 'string' ? item.length : 8;
  }
  add(value);
  for (const item of found) {
    if (ArrayBuffer.isView(item) && isNodeBuffer(item)) (envelope.nodeBuffers ??= []).push(item);
    if (ArrayBuffer.isView(item) || isWasmMemory(item)) add(item.buffer);
    else if (Array.isArray(item)) item.forEach(add);
    else if (isCollection(item)) [...item.keys(), ...item.values()].forEach(add);
    else if (item instanceof Error) add(item.cause);
    else if (item instanceof ArrayBuffer) envelope.byteLength += item.byteLength;
    else if (isShared(item as ArrayBufferLike)) {
      const buffer = item as SharedArrayBuffer;
      envelope.buffers.push([buffer, idOf(buffer)]);
      envelope.byteLength += buffer.byteLength;
      hold(buffer, holder);
    } else {
      Object.values(item).forEach(add);
      if (!isShareable(item)) continue;
      const { module } = item[SHARE]();
      envelope.modules ??= [];
      if (module !== undefined && !envelope.modules.includes(module)) envelope.modules.push(module);
    }
  }
  return envelope;
}

function transferable(item: object): Transferable {
  const buffer = ArrayBuffer.isView(item) ? item.buffer : (item as ArrayBuffer);
  if (isShared(buffer)) {
    throw new ByteloomError('argument', 'shared memory cannot be transferred', { advice: 'Pass it as it is.' });
  }
  if (!ArrayBuffer.isView(item) || item.byteLength === buffer.byteLength) return buffer;
  const problem = `only whole buffers can be transferred, found ${describe(item)} on part of one`;
  throw new ByteloomError('argument', problem, { advice: 'Leave it out of transfer to have it copied.' });
}

/** Makes the buffers of an envelope that has just been cloned known by their ids. */
export function receive(envelope: Envelope): Envelope {
  for (const [buffer, id] of envelope.buffers) adopt(buffer, id);
  return envelope;
}

/** The value as it was sent, with the classes that cloning took from it. */
export function unpack(envelope: Envelope): unknown {
  const { value, nodeBuffers, modules } = receive(envelope);
  nodeBuffers?.forEach(restoreNodeBuffer);
  return modules ? revive(value) : value;
}

export function uncloneable(what: string, cause: unknown): ByteloomError {
  if (cause instanceof ByteloomError) return cause;
  const reason = cause instanceof Error ? cause.message.slice(0, 200) : describe(cause);
  return new ByteloomError('argument', `${what} cannot be sent to another thread: ${reason}`, {
    advice: 'Send only what structuredClone accepts: no functions or symbols.',
    cause,
  });
}
