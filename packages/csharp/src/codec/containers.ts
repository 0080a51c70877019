import { ByteloomError, type ListNode, type StructNode, type VectorNode } from '@byteloom/core';
import {
  atOffset,
  checkList,
  checkMap,
  checkRecord,
  checkUnion,
  checkVector,
  getField,
  setField,
  unknownMember,
  within,
} from '@byteloom/core/plugin';
import type { DecodeGenerator, EncodeGenerator, Row, WireReader } from '@byteloom/core/plugin';
import { inside } from '../layout/place.js';
import { emitCount, readCount, type Coder } from './prefixed.js';
import { emitSwitch } from './read.js';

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

function emitWriteInt32(code: EncodeGenerator, count: string, little: boolean): void {
  code.reserve(4);
  code.line(`d.setInt32(p, ${count}, ${little}); p += 4;`);
}

function emitSkipping(code: DecodeGenerator, { skip, emitSkip }: Coder): void {
  if (emitSkip) emitSkip(code);
  else code.plain({ read: skip });
}

function repeat(code: DecodeGenerator, count: string, body: () => void): void {
  const left = code.name('left');
  code.loop(`for (let ${left} = ${count}; ${left} > 0; ${left}--)`, body);
}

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
    least: 1,
    open: (reader) => ({ coders: [inner], times: Number(isPresent(reader)) }),
    skip: (reader) => void (isPresent(reader) && skip(reader)),
    decoder: {
      read: (reader) => (isPresent(reader) ? decoder.read(reader) : null),
      emit(code, into) {
        code.bailUnless('p < end && b[p] <= 1');
        code.block('if (b[p++] === 0)', () => into.setNull());
        code.block('else', () => code.inline(decoder, into));
      },
    },
    encoder: {
      write: (writer, value) => (value == null ? void writer.u8(0) : encoder.write(writer.u8(1), value)),
      emit(code, from) {
        code.reserve(1);
        code.block(`if ((b[p++] = ${from.isNull()} ? 0 : 1) === 1)`, () => code.inline(encoder, from));
      },
    },
  };
}

/** An Int32 count, unless the length is fixed, and then the items. */
export function listCoder(type: ListNode | VectorNode, item: Coder, little: boolean): Coder {
  const { length } = type;
  const countOf = (reader: WireReader) => length ?? readCount(reader, item.least);
  return {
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
      emit: (code, into) =>
        code.nested(() => {
          if (length !== undefined) code.bailUnless(`p + ${length * item.least} <= end`);
          const count = length === undefined ? emitCount(code, item.least, little) : `${length}`;
          const items = into.openList(count);
          repeat(code, count, () => items.push((sink) => code.inline(item.decoder, sink)));
          items.close();
        }),
    },
    encoder: {
      write: (writer, value) =>
        nested(writer, () => {
          const items = checkList(type, value);
          if (length === undefined) writer.i32(items.length);
          for (let k = 0; k < items.length; k++) inside(k, () => item.encoder.write(writer, items[k]));
        }),
      emit: (code, from) =>
        code.nested(() => {
          const items = from.list();
          if (length === undefined) emitWriteInt32(code, items.count, little);
          items.each((source) => code.inline(item.encoder, source));
        }),
    },
  };
}

/** An Int32 count, and then each key with its value. */
export function mapCoder(sides: readonly [key: Coder, value: Coder], little: boolean): Coder {
  const least = sides[0].least + sides[1].least;
  const entries = (reader: WireReader, step: (side: Coder) => Coder['decoder']['read']) =>
    nested(reader, () =>
      Array.from({ length: readCount(reader, least) }, (_, k) => sides.map((side) => readAt(k, reader, step(side)))),
    );
  return {
    least: 4,
    open: (reader) => ({ coders: sides, times: readCount(reader, least) }),
    skip: (reader) => void entries(reader, (side) => side.skip),
    decoder: {
      read: (reader) => new Map(entries(reader, (side) => side.decoder.read) as [unknown, unknown][]),
      emit: (code, into) =>
        code.nested(() => {
          const [count, map] = [emitCount(code, least, little), into.openMap()];
          repeat(code, count, () =>
            map.push((...sinks) => sinks.forEach((sink, k) => code.inline(sides[k]!.decoder, sink))),
          );
          map.close();
        }),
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
      emit: (code, from) =>
        code.nested(() => {
          const map = from.map();
          emitWriteInt32(code, map.count, little);
          map.each((...sources) => sources.forEach((source, k) => code.inline(sides[k]!.encoder, source)));
        }),
    },
  };
}

/** The position of the member that is set, as an Int32, and then that member. It is passed over if outside `columns`. */
export function unionCoder(
  type: StructNode,
  members: readonly (Coder & { name: string })[],
  little: boolean,
  columns?: ReadonlySet<string>,
): Coder {
  function memberAt(reader: WireReader) {
    const key = reader.i32();
    if (members[key]) return members[key];
    throw atOffset(unknownMember(type, key, [...members.keys()]), reader.position - 4);
  }
  return {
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
      emit: (code, into) =>
        code.nested(() => {
          code.bailUnless('(p += 4) <= end');
          emitSwitch(code, type, `d.getInt32(p - 4, ${little})`, into, (sink, key) =>
            sink ? code.inline(members[key]!.decoder, sink) : emitSkipping(code, members[key]!),
          );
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
      emit: (code, from) =>
        code.nested(() =>
          from.eachMember((source, key) => {
            emitWriteInt32(code, `${key}`, little);
            code.inline(members[key]!.encoder, source);
          }),
        ),
    },
  };
}

/** The fields in order. Those outside `columns` are passed over. */
export function structCoder(
  title: string | undefined,
  fields: readonly (Coder & { name: string })[],
  columns?: ReadonlySet<string>,
): Coder {
  return {
    least: fields.reduce((sum, { least }) => sum + least, 0),
    open: () => ({ coders: fields, times: 1 }),
    skip: (reader) => nested(reader, () => fields.forEach(({ name, skip }) => readAt(name, reader, skip))),
    decoder: {
      name: title,
      read: (reader) =>
        nested(reader, () => {
          const row: Row = {};
          for (const { name, decoder, skip } of fields) {
            setField(row, name, readAt(name, reader, columns?.has(name) === false ? skip : decoder.read));
          }
          return row;
        }),
      emit: (code, into) =>
        code.nested(() => {
          const record = into.openStruct();
          for (const coder of fields) {
            const field = record.field(coder.name);
            if (field) code.inline(coder.decoder, field);
            else emitSkipping(code, coder);
          }
          record.close();
        }),
    },
    encoder: {
      name: title,
      write: (writer, value) =>
        nested(writer, () => {
          const row = checkRecord(value);
          for (const { name, encoder } of fields) inside(name, () => encoder.write(writer, getField(row, name)));
        }),
      emit: (code, from) =>
        code.nested(() => {
          const record = from.struct();
          for (const { name, encoder } of fields) code.inline(encoder, record.field(name));
        }),
    },
  };
}
