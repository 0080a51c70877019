import type { ByteInput } from '@byteloom/core';
import {
  ByteloomError,
  check,
  describe,
  toBytes,
  within,
  type Encoder,
  type Row,
  type WireWriter,
} from '@byteloom/core/runtime';
import { Extension, handlerFailed, type ExtensionHandler } from '../extension.js';
import type { Dialect } from '../options.js';
import { RECORD } from '../tags.js';
import { HEAD_ROOM, putArrayHead, putExtensionHead, putInteger, putMapHead } from './put.js';
import { writeBinary, writeHead, writeInteger, writeText, writeTime } from './put.js';

const { hasOwnProperty } = Object.prototype;

function refuse(value: unknown): ByteloomError {
  const advice =
    value === undefined
      ? 'Use null, or pass omitUndefined to leave such properties out.'
      : 'Convert it first, or give the codec an extension for it.';
  return new ByteloomError('mismatch', `MessagePack has no type for ${describe(value)}`, { advice });
}

function writeNumber(writer: WireWriter, value: number): void {
  writer.reserve(HEAD_ROOM);
  const { view, position } = writer;
  if (Number.isSafeInteger(value) && (value !== 0 || 1 / value > 0))
    writer.position = putInteger(view, position, value);
  else {
    view.setUint8(position, 0xcb);
    view.setFloat64(position + 1, value);
    writer.position = position + 9;
  }
}

function writeTag(writer: WireWriter, tag: number): void {
  const at = writer.claim(1);
  writer.data[at] = tag;
}

function writeExtension(writer: WireWriter, type: number, data: Uint8Array): void {
  writer.reserve(HEAD_ROOM);
  // In its shortest form, this type would be read back as one of msgpackr's records.
  const long = type === RECORD && data.length <= 2;
  writer.position = putExtensionHead(writer.view, writer.position, data.length, type, long);
  writer.bytes(data);
}

/** Writes a value by its JavaScript type, in standard MessagePack unless a handler claims it. */
export class AnyEncoder implements Encoder {
  readonly #handlers: readonly ExtensionHandler[];
  readonly #omitUndefined: boolean;

  constructor({ handlers, omitUndefined }: Dialect) {
    this.#handlers = [...handlers.values()];
    this.#omitUndefined = omitUndefined;
  }

  write(writer: WireWriter, value: unknown): void {
    if (typeof value === 'string') writeText(writer, value);
    else if (typeof value === 'number') writeNumber(writer, value);
    else if (value === null) writeTag(writer, 0xc0);
    else if (typeof value === 'boolean') writeTag(writer, value ? 0xc3 : 0xc2);
    else if (this.#handlers.length > 0 && this.#custom(writer, value)) return;
    else if (Array.isArray(value)) this.#array(writer, value);
    else if (typeof value === 'object' && value.constructor === Object) this.#object(writer, value as Row);
    else this.#other(writer, value);
  }

  #custom(writer: WireWriter, value: unknown): boolean {
    for (const handler of this.#handlers) {
      try {
        if (!handler.test(value)) continue;
        writeExtension(writer, handler.type, toBytes(handler.encode(value)));
        return true;
      } catch (cause) {
        throw handlerFailed(handler.type, 'encode', cause);
      }
    }
    return false;
  }

  #other(writer: WireWriter, value: unknown): void {
    if (typeof value === 'bigint') return writeInteger(writer, value < 0n ? check.i64(value) : check.u64(value));
    if (value instanceof Extension) return writeExtension(writer, value.type, value.data);
    // By tag, so that values from another realm pass.
    switch (Object.prototype.toString.call(value).slice(8, -1)) {
      case 'Object':
        return this.#object(writer, value as Row);
      case 'Map':
        return this.#map(writer, value as Map<unknown, unknown>);
      case 'Date': {
        const milliseconds = (value as Date).getTime();
        if (Number.isNaN(milliseconds))
          throw new ByteloomError('mismatch', 'expected a valid Date, found an invalid Date');
        const seconds = Math.floor(milliseconds / 1000);
        return writeTime(writer, seconds, (milliseconds - 1000 * seconds) * 1e6);
      }
      case 'Uint8Array':
      case 'DataView':
      case 'ArrayBuffer':
      case 'SharedArrayBuffer':
        return writeBinary(writer, toBytes(value as ByteInput));
    }
    if (!ArrayBuffer.isView(value)) throw refuse(value);
    this.typedArray(writer, value);
  }

  protected typedArray(writer: WireWriter, items: ArrayBufferView): void {
    // A detached array must not pass for an empty one.
    toBytes(items);
    this.#array(writer, items as Float64Array);
  }

  #array(writer: WireWriter, items: ArrayLike<unknown>): void {
    const { length } = items;
    writer.enter();
    writeHead(writer, putArrayHead, length);
    let index = 0;
    try {
      for (; index < length; index++) this.write(writer, items[index]);
    } catch (error) {
      throw within(error, index);
    }
    writer.leave();
  }

  // V8 answers `hasOwnProperty` and loads values inside `for…in` from its list of keys, with no lookup or allocation.
  #object(writer: WireWriter, object: Row): void {
    const omit = this.#omitUndefined;
    let left = 0;
    for (const key in object) if (hasOwnProperty.call(object, key) && !(omit && object[key] === undefined)) left++;
    writer.enter();
    writeHead(writer, putMapHead, left);
    for (const key in object) {
      if (!hasOwnProperty.call(object, key)) continue;
      const value = object[key];
      if (omit && value === undefined) continue;
      try {
        writeText(writer, key);
        this.write(writer, value);
      } catch (error) {
        throw within(error, key);
      }
      left--;
    }
    if (left !== 0) throw new ByteloomError('argument', 'the object changed while it was being written');
    writer.leave();
  }

  #map(writer: WireWriter, map: Map<unknown, unknown>): void {
    writer.enter();
    writeHead(writer, putMapHead, map.size);
    let index = 0;
    try {
      for (const entry of map) {
        this.write(writer, entry[0]);
        this.write(writer, entry[1]);
        index++;
      }
    } catch (error) {
      throw within(error, index);
    }
    writer.leave();
  }
}
