import { atOffset, setField, within, type Decoder, type Row, type WireReader } from '@byteloom/core/runtime';
import { Extension, handlerFailed } from '../extension.js';
import type { Dialect } from '../options.js';
import * as tags from '../tags.js';
import { isRecordTag, peek, takeLength, unusedTag } from './head.js';
import { readShortKey } from './keys.js';
import { readRecordKeys, startsRecord } from './records.js';
import { readTimeData } from './time.js';

const { FAMILIES, HEADS, INTEGER, FLOAT, NIL, BOOL, TEXT, BINARY, EXTENSION, ARRAY, MAP, numberAt } = tags;

/** A Date reaches this many milliseconds either side of 1970. */
const MAX_DATE = 8.64e15;

/** Reads whatever comes. Inference overrides the values whose JavaScript form hides their type. */
export class AnyDecoder implements Decoder {
  constructor(protected readonly dialect: Dialect) {}

  read(reader: WireReader): unknown {
    const tag = peek(reader);
    const at = reader.position;
    switch (FAMILIES[tag]) {
      case TEXT:
        return reader.string(takeLength(reader, tag));
      case INTEGER:
        if (isRecordTag(reader, tag)) return this.#record(reader);
        reader.position = at + HEADS[tag]!;
        return numberAt(reader.view, at, tag);
      case FLOAT:
        reader.position = at + HEADS[tag]!;
        return this.float(reader.view, at, tag);
      case MAP:
        return this.#object(reader, takeLength(reader, tag));
      case NIL:
        reader.position++;
        return null;
      case ARRAY:
        return this.#array(reader, takeLength(reader, tag));
      case BOOL:
        reader.position++;
        return tag === 0xc3;
      case BINARY:
        return reader.bytes(takeLength(reader, tag));
      case EXTENSION:
        return startsRecord(reader, tag, this.dialect) ? this.#record(reader) : this.#extension(reader, tag);
      default:
        throw unusedTag(at);
    }
  }

  protected float(view: DataView, at: number, tag: number): unknown {
    return tag === 0xcb ? view.getFloat64(at + 1) : view.getFloat32(at + 1);
  }

  /** A Date, or nothing to keep the time as an Extension. */
  protected time(seconds: number | bigint, nanoseconds: number): unknown {
    const milliseconds = Number(seconds) * 1000 + Math.floor(nanoseconds / 1e6);
    const exact = !this.dialect.exactTime || nanoseconds % 1e6 === 0;
    return exact && Math.abs(milliseconds) <= MAX_DATE ? new Date(milliseconds) : undefined;
  }

  protected custom(type: number, data: Uint8Array): unknown {
    const handler = this.dialect.handlers.get(type);
    if (!handler) return new Extension(type, data);
    try {
      return handler.decode(data);
    } catch (cause) {
      throw handlerFailed(type, 'decode', cause);
    }
  }

  #extension(reader: WireReader, tag: number): unknown {
    const offset = reader.position;
    const length = takeLength(reader, tag);
    const start = reader.position;
    const type = reader.view.getInt8(start - 1);
    try {
      if (type === tags.TIMESTAMP && !this.dialect.handlers.has(type)) {
        const { seconds, nanoseconds } = readTimeData(reader, length);
        const time = this.time(seconds, nanoseconds);
        if (time) return time;
        reader.position = start;
      }
      return this.custom(type, reader.bytes(length));
    } catch (error) {
      throw atOffset(error, offset);
    }
  }

  #array(reader: WireReader, count: number): unknown[] {
    reader.enter();
    // Nested arrays can each claim the whole input, so only a short or an outer one is sized in advance.
    const items: unknown[] = count <= 256 || reader.depth <= 2 ? new Array(count) : [];
    let index = 0;
    try {
      for (; index < count; index++) items[index] = this.read(reader);
    } catch (error) {
      throw within(error, index);
    }
    reader.leave();
    return items;
  }

  /** An object while every key is text. */
  #object(reader: WireReader, count: number): unknown {
    reader.enter();
    const object: Row = {};
    for (let index = 0; index < count; index++) {
      const length = peek(reader) ^ 0xa0;
      const key = length < 32 ? readShortKey(reader, length) : this.read(reader);
      if (typeof key !== 'string') return this.#map(reader, new Map(Object.entries(object)), key, index, count);
      this.#property(reader, object, key);
    }
    reader.leave();
    return object;
  }

  #property(reader: WireReader, object: Row, key: string): void {
    try {
      const value = this.read(reader);
      if (key === '__proto__') setField(object, key, value);
      else object[key] = value;
    } catch (error) {
      throw within(error, key);
    }
  }

  /** Goes on from the first key that is not text. */
  #map(reader: WireReader, map: Map<unknown, unknown>, key: unknown, index: number, count: number): unknown {
    try {
      map.set(key, this.read(reader));
      while (++index < count) map.set(this.read(reader), this.read(reader));
    } catch (error) {
      throw within(error, index);
    }
    reader.leave();
    return map;
  }

  #record(reader: WireReader): Row {
    const keys = readRecordKeys(reader, this.dialect);
    reader.enter();
    const object: Row = {};
    for (let index = 0; index < keys.length; index++) this.#property(reader, object, keys[index]!);
    reader.leave();
    return object;
  }
}
