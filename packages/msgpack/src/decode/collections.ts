import type { ListNode, MapNode, VectorNode } from '@byteloom/core';
import { check, checkLength, unwrap, vectorClass, vectorFromBytes } from '@byteloom/core/runtime';
import type { Decoder, NumberKind, WireReader } from '@byteloom/core/runtime';
import type { Context } from '../coders.js';
import { ARRAY, BINARY, FAMILIES, MAP } from '../tags.js';
import { peek, readLength, readWithin, takeLength } from './head.js';
import { readRecordKeys, startsRecord } from './records.js';

export interface ListDecoder extends Decoder {
  readonly item: Decoder;
}

export interface MapDecoder extends Decoder {
  readonly sides: readonly Decoder[];
}

export function listDecoder(type: ListNode | VectorNode, { coderOf }: Context<Decoder>): ListDecoder {
  const item = coderOf(type.item);
  return {
    item,
    read(reader) {
      const count = readLength(reader, ARRAY, 'an array');
      checkLength(type, count);
      reader.enter();
      const items = (type.kind === 'vector' ? new (vectorClass(type.item.kind))(count) : []) as unknown[];
      for (let index = 0; index < count; index++) items[index] = readWithin(reader, item, index);
      reader.leave();
      return items;
    },
  };
}

/** An array of numbers, or `bin` that holds them little-endian. C# writes a list of bytes that way. */
export function vectorDecoder(type: ListNode | VectorNode, context: Context<Decoder>): ListDecoder {
  const array = listDecoder(type, context);
  const kind = type.item.kind as NumberKind;

  function readPacked(reader: WireReader, tag: number): unknown {
    const length = takeLength(reader, tag);
    const vector = vectorFromBytes(kind, reader.data.subarray(reader.skip(length), reader.position));
    checkLength(type, vector.length);
    return type.kind === 'list' ? Array.from(vector as Uint8Array) : vector;
  }

  return {
    item: array.item,
    read(reader) {
      const tag = peek(reader);
      return FAMILIES[tag] === BINARY ? readPacked(reader, tag) : array.read(reader);
    },
  };
}

export function mapDecoder(type: MapNode, { coderOf, dialect }: Context<Decoder>): MapDecoder {
  const [key, value] = [coderOf(type.key), coderOf(type.value)];
  const { kind } = unwrap(type.key).type;
  // Vets the keys of a msgpackr record, where the key type is one that text can be.
  const checkName = (kind === 'string' || kind === 'uuid' || kind === 'decimal' || kind === 'any') && check[kind];
  return {
    sides: [key, value],
    read(reader) {
      const names = checkName && startsRecord(reader, peek(reader), dialect) && readRecordKeys(reader, dialect);
      const count = names ? names.length : readLength(reader, MAP, 'a map');
      reader.enter();
      const map = new Map<unknown, unknown>();
      for (let index = 0; index < count; index++) {
        const name = names ? checkName(names[index]!) : readWithin(reader, key, index);
        map.set(name, readWithin(reader, value, typeof name === 'string' ? name : index));
      }
      reader.leave();
      return map;
    },
  };
}
