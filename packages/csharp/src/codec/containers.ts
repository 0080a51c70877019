import type { ListNode, MapNode, StructNode, VectorNode } from '@byteloom/core';
import type { Row, WireReader } from '@byteloom/core/plugin';
import { atOffset, ByteloomError, checkList, checkMap, checkRecord, checkUnion } from '@byteloom/core/runtime';
import { checkVector, getField, setField, unknownMember, within } from '@byteloom/core/runtime';
import { inside } from '../layout/place.js';
import { readCount, type Coder } from './coder.js';

// BinaryWriter has no method for these, so they follow what C# programs usually write.

function nested<T>(io: { enter(): void; leave(): void }, run: () => T): T {
  io.enter();
  const result = run();
  io.leave();
  return result;
}

function readAt(step: string | number, reader: WireReader, read: (reader: WireReader) => unknown): unknown {
  const start = reader.position;
  try {
    return read(reader);
  } catch (error) {
    throw within(atOffset(error, start), step);
  }
}

const withNames = ({ fields }: StructNode, coders: readonly Coder[]) =>
  coders.map((coder, k) => ({ name: fields[k]!.name, ...coder }));

/** A bool that says whether the value follows. */
export function nullableCoder(inner: Coder): Coder {
  const { decoder, encoder, skip } = inner;
  function isPresent(reader: WireReader): boolean {
    const flag = reader.u8();
    if (flag <= 1) return flag === 1;
    const problem = `expected a bool that says whether a value follows, found ${flag}`;
    const advice = 'If the program writes no such bool, declare the field as not nullable.';
    throw new ByteloomError('malformed', problem, { offset: reader.position - 1, advice });
  }
  return {
    form: { is: 'nullable', inner },
    least: 1,
    open: (reader) => ({ coders: [inner], times: Number(isPresent(reader)) }),
    skip: (reader) => void (isPresent(reader) && skip(reader)),
    decoder: {
      read: (reader) => (isPresent(reader) ? decoder.read(reader) : null),
    },
    encoder: {
      write: (writer, value) => (value == null ? void writer.u8(0) : encoder.write(writer.u8(1), value)),
    },
  };
}

/** An Int32 count, unless the length is fixed, and then the items. */
export function listCoder(type: ListNode | VectorNode, item: Coder): Coder {
  const { length } = type;
  const countOf = (reader: WireReader) => length ?? readCount(reader, item.least);
  return {
    form: { is: 'list', type, children: [item] },
    least: length === undefined ? 4 : length * item.least,
    open: (reader) => ({ coders: [item], times: countOf(reader) }),
    skip: (reader) =>
      nested(reader, () => {
        for (let index = 0, count = countOf(reader); index < count; index++) readAt(index, reader, item.skip);
      }),
    decoder: {
      read: (reader) =>
        nested(reader, () => {
          const items: unknown[] = [];
          for (let left = countOf(reader); left > 0; left--)
            items.push(readAt(items.length, reader, item.decoder.read));
          return type.kind === 'vector' ? checkVector(type, items) : items;
        }),
    },
    encoder: {
      write: (writer, value) =>
        nested(writer, () => {
          const items = checkList(type, value);
          if (length === undefined) writer.i32(items.length);
          for (let k = 0; k < items.length; k++) inside(k, () => item.encoder.write(writer, items[k]));
        }),
    },
  };
}

/** An Int32 count, and then each key with its value. */
export function mapCoder(type: MapNode, sides: readonly [key: Coder, value: Coder]): Coder {
  const least = sides[0].least + sides[1].least;
  const entries = (reader: WireReader, step: (side: Coder) => Coder['decoder']['read']) =>
    nested(reader, () =>
      Array.from({ length: readCount(reader, least) }, (_, k) => sides.map((side) => readAt(k, reader, step(side)))),
    );
  return {
    form: { is: 'map', type, children: sides },
    least: 4,
    open: (reader) => ({ coders: sides, times: readCount(reader, least) }),
    skip: (reader) => void entries(reader, (side) => side.skip),
    decoder: {
      read: (reader) => new Map(entries(reader, (side) => side.decoder.read) as [unknown, unknown][]),
    },
    encoder: {
      write: (writer, value) =>
        nested(writer, () => {
          const map = checkMap(value);
          writer.i32(map.size);
          [...map].forEach((entry, k) =>
            inside(k, () => sides.forEach((side, n) => side.encoder.write(writer, entry[n]))),
          );
        }),
    },
  };
}

/** The position of the member that is set, as an Int32, and then that member. It is passed over if outside `columns`. */
export function unionCoder(type: StructNode, children: readonly Coder[], columns?: ReadonlySet<string>): Coder {
  const members = withNames(type, children);
  function memberAt(reader: WireReader) {
    const key = reader.i32();
    if (members[key]) return members[key];
    throw atOffset(unknownMember(type, key, [...members.keys()]), reader.position - 4);
  }
  return {
    form: { is: 'union', type, children },
    least: 4 + members.reduce((fewest, { least }) => Math.min(fewest, least), Infinity),
    open: (reader) => ({ coders: [memberAt(reader)], times: 1 }),
    skip: (reader) =>
      nested(reader, () => {
        const { name, skip } = memberAt(reader);
        readAt(name, reader, skip);
      }),
    decoder: {
      name: type.name,
      read: (reader) =>
        nested(reader, () => {
          const [{ name, decoder, skip }, row] = [memberAt(reader), {} as Row];
          for (const member of members) setField(row, member.name, null);
          setField(row, name, readAt(name, reader, columns?.has(name) === false ? skip : decoder.read));
          return row;
        }),
    },
    encoder: {
      name: type.name,
      write: (writer, value) =>
        nested(writer, () => {
          const key = checkUnion(type, value);
          const { name, encoder } = members[key]!;
          inside(name, () => encoder.write(writer.i32(key), getField(value as Row, name)));
        }),
    },
  };
}

/** The fields in order. Those outside `columns` are passed over. */
export function structCoder(type: StructNode, children: readonly Coder[], columns?: ReadonlySet<string>): Coder {
  const fields = withNames(type, children);
  return {
    form: { is: 'struct', type, children },
    least: fields.reduce((sum, { least }) => sum + least, 0),
    open: () => ({ coders: fields, times: 1 }),
    skip: (reader) => nested(reader, () => fields.forEach(({ name, skip }) => readAt(name, reader, skip))),
    decoder: {
      name: type.name,
      read: (reader) =>
        nested(reader, () => {
          const row: Row = {};
          for (const { name, decoder, skip } of fields) {
            setField(row, name, readAt(name, reader, columns?.has(name) === false ? skip : decoder.read));
          }
          return row;
        }),
    },
    encoder: {
      name: type.name,
      write: (writer, value) =>
        nested(writer, () => {
          const row = checkRecord(value);
          for (const { name, encoder } of fields) inside(name, () => encoder.write(writer, getField(row, name)));
        }),
    },
  };
}
