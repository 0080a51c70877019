import { ByteloomError, type ByteReader, type ByteWriter, type Schema } from '@byteloom/core';
import {
  check,
  checkerOf,
  checkList,
  checkMap,
  checkRecord,
  checkVector,
  getField,
  limitsOf,
  setField,
  storageOf,
  tooDeep,
  unwrap,
  vectorFromBytes,
  vectorToBytes,
  within,
  type BareNode,
  type LeafNode,
  type Row,
} from '@byteloom/core/plugin';
import { utf8Length } from './utf8-length.js';

/** Checks a value and writes it as bytes, and reads it back. Equal values give equal bytes. */
export interface Packing {
  write(writer: ByteWriter, value: unknown, depth: number): void;
  read(reader: ByteReader): unknown;
}

const { maxDepth } = limitsOf();

function writeInside(step: string | number, packing: Packing, writer: ByteWriter, value: unknown, depth: number) {
  if (depth >= maxDepth) throw tooDeep(maxDepth);
  try {
    packing.write(writer, value, depth + 1);
  } catch (error) {
    throw within(error, step);
  }
}

const writeBytes = (writer: ByteWriter, bytes: Uint8Array) => writer.u32(bytes.length).bytes(bytes);

function leaf(type: LeafNode, isKey: boolean): Packing {
  const checked = checkerOf(type);
  const kind = storageOf(type);
  if (kind) {
    const isDate = type.kind === 'timestamp' && type.unit === 'ms';
    const restore = isDate ? (stored: unknown) => new Date(Number(stored)) : type.kind === 'enum' ? Number : undefined;
    return {
      write(writer, value) {
        const number = (isDate ? Number(checked(value)) : checked(value)) as number;
        // NaN has many bit patterns, and as a key -0 is 0.
        writer[kind](number !== number ? NaN : isKey && number === 0 ? 0 : number);
      },
      read: (reader) => (restore ? restore(reader[kind]()) : reader[kind]()),
    };
  }
  switch (type.kind) {
    case 'any': {
      const advice = 'Describe the value, or encode it with a format and store it as t.bytes.';
      throw new ByteloomError('schema', 'a shared collection cannot hold t.any', { advice });
    }
    case 'bool':
      return { write: (writer, value) => writer.u8(+check.bool(value)), read: (reader) => reader.u8() !== 0 };
    case 'bytes':
      return {
        write: (writer, value) => writeBytes(writer, check.bytes(value)),
        read: (reader) => reader.bytes(reader.u32()),
      };
    default:
      return {
        write(writer, value) {
          const text = checked(value) as string;
          writer.u32(utf8Length(text)).string(text);
        },
        read: (reader) => reader.string(reader.u32()),
      };
  }
}

/** The packing of a schema. Throws `schema` for a type that cannot be stored, or cannot be a key. */
export function packingOf(root: Schema, isKey: boolean): Packing {
  const known = new Map<BareNode, Packing>();

  function build(schema: Schema): Packing {
    const { type, nullable } = unwrap(schema);
    if (!known.has(type)) {
      // Listed before it is filled, as a type may contain itself.
      known.set(type, {} as Packing);
      Object.assign(known.get(type)!, buildBare(type));
    }
    const bare = known.get(type)!;
    if (!nullable) return bare;
    return {
      write: (writer, value, depth) => (value == null ? writer.u8(0) : bare.write(writer.u8(1), value, depth)),
      read: (reader) => (reader.u8() ? bare.read(reader) : null),
    };
  }

  function buildBare(type: BareNode): Packing {
    switch (type.kind) {
      case 'struct': {
        const fields = type.fields.map(({ name, type: field }) => ({ name, packing: build(field) }));
        return {
          write(writer, value, depth) {
            const row = checkRecord(value);
            for (const { name, packing } of fields) writeInside(name, packing, writer, getField(row, name), depth);
          },
          read(reader) {
            const row: Row = {};
            for (const { name, packing } of fields) setField(row, name, packing.read(reader));
            return row;
          },
        };
      }
      case 'list': {
        const item = build(type.item);
        return {
          write(writer, value, depth) {
            const items = checkList(type, value);
            const { length } = items;
            writer.u32(length);
            for (let i = 0; i < length; i++) writeInside(i, item, writer, items[i], depth);
          },
          read: (reader) => Array.from({ length: reader.u32() }, () => item.read(reader)),
        };
      }
      case 'vector': {
        const { kind } = type.item;
        return {
          write(writer, value) {
            const vector = checkVector(type, value) as Float64Array;
            const plain = isKey && kind[0] === 'f' ? vector.map((item) => (item !== item ? NaN : item + 0)) : vector;
            writeBytes(writer, vectorToBytes(kind, plain));
          },
          read: (reader) => vectorFromBytes(kind, reader.bytes(reader.u32())),
        };
      }
      case 'map': {
        if (isKey) {
          const advice = 'Use a sorted list of records.';
          throw new ByteloomError('schema', 'a key cannot hold a map, as equal maps may differ in order', { advice });
        }
        const [keys, values] = [build(type.key), build(type.value)];
        return {
          write(writer, value, depth) {
            const entries = [...checkMap(value)];
            writer.u32(entries.length);
            entries.forEach(([key, item], i) => {
              writeInside(i, keys, writer, key, depth);
              writeInside(i, values, writer, item, depth);
            });
          },
          read: (reader) =>
            new Map(Array.from({ length: reader.u32() }, () => [keys.read(reader), values.read(reader)])),
        };
      }
      default:
        return leaf(type, isKey);
    }
  }

  return build(root);
}
