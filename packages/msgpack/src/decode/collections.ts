import type { ListNode, VectorNode } from '@byteloom/core';
import { checkLength, isWide, NUMBERS, vectorClass, vectorFromBytes } from '@byteloom/core/plugin';
import type { DecodeGenerator, NumberKind, Sink, WireReader } from '@byteloom/core/plugin';
import type { Dialect } from '../options.js';
import { ARRAY, BINARY, FAMILIES, MAP } from '../tags.js';
import { emitFamily, emitLength, emitTakeLength, peek, readLength, readWithin, takeLength } from './head.js';
import type { ValueDecoder } from './head.js';
import { readRecordKeys, startsRecord } from './records.js';

function emitItems(code: DecodeGenerator, into: Sink, count: string, body: (item: Sink) => void): void {
  const [list, left] = [into.openList(count), code.name('left')];
  code.loop(`for (let ${left} = ${count}; ${left} > 0; ${left}--)`, () => list.push(body));
  list.close();
}

function arrayDecoder(type: ListNode | VectorNode, item: ValueDecoder): ValueDecoder {
  return {
    read(reader) {
      const count = readLength(reader, ARRAY, 'an array');
      checkLength(type, count);
      reader.enter();
      const items = (type.kind === 'vector' ? new (vectorClass(type.item.kind))(count) : []) as unknown[];
      for (let index = 0; index < count; index++) items[index] = readWithin(reader, item, index);
      reader.leave();
      return items;
    },
    emit: (code, into) =>
      code.nested(() => emitItems(code, into, emitLength(code, ARRAY), (sink) => item.emit(code, sink))),
  };
}

/** An array, or for numbers also `bin` that holds them little-endian. C# writes a list of bytes that way. */
export function listDecoder(type: ListNode | VectorNode, item: ValueDecoder): ValueDecoder {
  const array = arrayDecoder(type, item);
  if (type.kind === 'list' && type.item.kind !== 'u8') return array;
  const kind = type.item.kind as NumberKind;
  const { name, BYTES_PER_ELEMENT: width } = NUMBERS[kind].array;

  function readPacked(reader: WireReader, tag: number): unknown {
    const length = takeLength(reader, tag);
    const vector = vectorFromBytes(kind, reader.data.subarray(reader.skip(length), reader.position));
    checkLength(type, vector.length);
    return type.kind === 'list' ? Array.from(vector as Uint8Array) : vector;
  }

  function emitPacked(code: DecodeGenerator, into: Sink): void {
    const length = emitTakeLength(code);
    code.bailIf(`${length} % ${width} !== 0`);
    emitItems(code, into, code.const(`${length} / ${width}`, 'count'), (sink) => {
      if (isWide(kind)) sink.setWords('d.getInt32(p, true)', 'd.getInt32(p + 4, true)');
      else sink[kind === 'f16' ? 'setHalf' : 'set'](`d.get${name.replace('Array', '')}(p, true)`);
      code.line(`p += ${width};`);
    });
  }

  return {
    read(reader) {
      const tag = peek(reader);
      return FAMILIES[tag] === BINARY ? readPacked(reader, tag) : array.read(reader);
    },
    emit(code, into) {
      code.block(`if (${emitFamily(code)} === ${BINARY})`, () => emitPacked(code, into));
      code.block('else', () => array.emit(code, into));
    },
  };
}

/** `checkName` vets the keys of a msgpackr record, and is given where the key type is one that text can be. */
export function mapDecoder(
  key: ValueDecoder,
  value: ValueDecoder,
  dialect: Dialect,
  checkName?: (name: string) => unknown,
): ValueDecoder {
  return {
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
    emit: (code, into) =>
      code.nested(() => {
        const [left, map] = [emitLength(code, MAP), into.openMap()];
        code.loop(`for (; ${left} > 0; ${left}--)`, () =>
          map.push((keySink, valueSink) => {
            key.emit(code, keySink);
            value.emit(code, valueSink);
          }),
        );
        map.close();
      }),
  };
}
