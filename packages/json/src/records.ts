import type { Schema } from '@byteloom/core';
import type { Decoder, Row } from '@byteloom/core/plugin';
import { atOffset, ByteloomError, checkRecord, checkUnion, getField, once, setField } from '@byteloom/core/runtime';
import { unknownMember, unwrap, within } from '@byteloom/core/runtime';
import { EDGE, Keys } from './keys.js';
import type { Parts } from './parts.js';
import { skipValue } from './read-any.js';
import { expectOpen } from './read-leaf.js';
import { OPEN_OBJECT, repeatedKey, takeWord } from './tokens.js';
import { writeObject } from './write-leaf.js';

/** Whether a missing value stands for null. */
function isOptional(schema: Schema): boolean {
  const { type, nullable } = unwrap(schema);
  return nullable || type.kind === 'any';
}

const missing = (offset: number) =>
  new ByteloomError('mismatch', 'the key is missing', {
    offset,
    advice: 'Declare the field as nullable if it may be absent.',
  });

/** Records and unions, as objects. A decoder skips the fields that are not `wanted`. */
export const records: Parts['records'] = {
  decoder(type, child, wanted) {
    const { name, fields: all, union } = type;
    const fields = all.filter((field) => wanted?.has(field.name) ?? true);
    const keys = new Keys(fields.map((field) => field.name));
    const decoders = once(() => fields.map(({ type }) => child(type)));
    const optional = fields.map(({ type }) => isOptional(type));
    const members = new Set(union && all.map((field) => field.name));
    // A newer writer gives the members that it has added as null, and nothing is lost by passing over those.
    const skipOther: Decoder = {
      read(reader) {
        if (!union || members.has(keys.stranger)) skipValue(reader);
        else if (!takeWord(reader, 'null')) throw atOffset(unknownMember(type, keys.stranger), reader.position);
      },
    };
    return {
      kind: 'record',
      name,
      union: !!union,
      keys,
      optional,
      skipOther,
      get children() {
        return decoders();
      },
      read(reader) {
        expectOpen(reader, OPEN_OBJECT);
        reader.enter();
        const start = reader.position++;
        const values = new Array<unknown>(fields.length);
        for (let k = keys.next(reader, EDGE); k !== EDGE; k = keys.next(reader, k)) {
          const key = keys.names[k] ?? keys.stranger;
          if (values[k] !== undefined) throw repeatedKey(key, reader);
          try {
            if (k < fields.length) values[k] = decoders()[k]!.read(reader);
            else skipOther.read(reader);
          } catch (error) {
            throw within(error, key);
          }
        }
        reader.leave();
        const row: Row = {};
        keys.names.forEach((key, k) => {
          if (values[k] === undefined && !optional[k]) throw within(missing(start), key);
          setField(row, key, values[k] ?? null);
        });
        try {
          if (union && !wanted) checkUnion(type, row);
        } catch (error) {
          throw atOffset(error, start);
        }
        return row;
      },
    };
  },

  encoder(type, child) {
    const encoders = once(() => type.fields.map((field) => child(field.type)));
    const positions = type.fields.map(({ name }, k) => [name, k] as const);
    return {
      kind: 'record',
      type,
      name: type.name,
      get children() {
        return encoders();
      },
      write(writer, value) {
        const row = checkRecord(value);
        writeObject(writer, positions, (k) => encoders()[k]!.write(writer, getField(row, positions[k]![0])));
      },
    };
  },
};
