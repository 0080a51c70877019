import { ByteloomError, type ListNode, type MapNode, type Schema } from '@byteloom/core';
import type { StructNode, VectorNode } from '@byteloom/core';
import { atOffset, checkLength, checkUnion, checkVector, hintsOf, once, setField } from '@byteloom/core/plugin';
import { unknownMember, unwrap, within } from '@byteloom/core/plugin';
import type { BareNode, DecodeGenerator, Decoder, Row, Sink, WireReader } from '@byteloom/core/plugin';
import { EDGE, Keys } from './keys.js';
import type { JsonOptions } from './options.js';
import { eachEntry, eachItem, readAny, skipValue } from './read-any.js';
import { leafDecoder, wrongType } from './read-leaf.js';
import { isOptional, keyFormOf } from './shapes.js';
import { CLOSE_ARRAY, nextItem, OPEN_ARRAY, OPEN_OBJECT, peek, repeatedKey, takeWord } from './tokens.js';

const SKIP: Decoder = { read: skipValue };

function expectOpen(reader: WireReader, bracket: number): void {
  if (peek(reader) !== bracket) throw wrongType(reader, bracket === OPEN_ARRAY ? 'an array' : 'an object');
}

/** Writes a call that starts at `p` and leaves `p` after what it read, and returns the name of its result. */
function step(code: DecodeGenerator, call: string): string {
  code.line('r.position = p;');
  const result = code.const(call);
  code.line('p = r.position;');
  return result;
}

function emitOpen(code: DecodeGenerator, bracket: number): void {
  code.bailIf(`${step(code, `${code.capture(peek, 'peek')}(r)`)} !== ${bracket}`);
  code.line('p++;');
}

function orNull(nullable: boolean, decoder: Decoder, emit: NonNullable<Decoder['emit']>): Decoder {
  if (!nullable) return { name: decoder.name, read: decoder.read, emit };
  return {
    read: (reader) => (takeWord(reader, 'null') ? null : decoder.read(reader)),
    emit(code, into) {
      code.block(`if (${step(code, `${code.capture(takeWord, 'takeWord')}(r, 'null')`)})`, () => into.setNull());
      code.block('else', () => emit(code, into));
    },
  };
}

const missing = (offset: number) =>
  new ByteloomError('mismatch', 'the key is missing', {
    offset,
    advice: 'Declare the field as nullable if it may be absent.',
  });

/** The decoder for a schema. Fields of the outermost record that are not in `columns` are skipped. */
export function decoderOf(root: Schema, options: JsonOptions, columns?: ReadonlySet<string>): Decoder {
  const known = new Map<BareNode, Decoder>();

  function child(schema: Schema): Decoder {
    const { type, nullable } = unwrap(schema);
    // Not remembered, as the same `t.any` may stand under different hints.
    if (type.kind === 'any') {
      const own = { ...options, inexact: options.inexact ?? (hintsOf(schema, 'json').inexact as 'string') };
      return { read: (reader) => readAny(reader, own) };
    }
    if (!known.has(type)) known.set(type, bare(type));
    const decoder = known.get(type)!;
    // A function for each record keeps code small, and ends recursion.
    const apart = type.kind === 'struct' || type.kind === 'list';
    return orNull(nullable, decoder, (code, into) => code[apart ? 'call' : 'inline'](decoder, into));
  }

  function bare(type: BareNode): Decoder {
    if (type.kind === 'struct') return struct(type);
    if (type.kind === 'map') return map(type);
    return 'item' in type ? list(type) : leafDecoder(type);
  }

  function struct(type: StructNode, wanted?: ReadonlySet<string>): Decoder {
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
      name,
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
      emit: (code, into) =>
        code.nested(() => {
          emitOpen(code, OPEN_OBJECT);
          const record = into.openStruct();
          const sinks = fields.map((field): Sink => record.field(field.name)!);
          const seen = fields.map(() => code.let('false', 'seen'));
          const key = code.let(`${EDGE}`, 'key');
          code.loop('for (;;)', () => {
            code.line(`${key} = ${step(code, `${code.capture(keys, 'keys')}.next(r, ${key})`)};`);
            code.line(`if (${key} === ${EDGE}) break;`);
            code.block(`switch (${key})`, () => {
              sinks.forEach((sink, k) =>
                code.block(`case ${k}:`, () => {
                  code.bailIf(seen[k]!);
                  code.line(`${seen[k]} = true;`);
                  code.inline(decoders()[k]!, sink);
                  code.line('break;');
                }),
              );
              code.block('default:', () => code.plain(skipOther));
            });
          });
          sinks.forEach((sink, k) => {
            if (!optional[k]) code.bailUnless(seen[k]!);
            else code.block(`if (!${seen[k]})`, () => sink.setNull());
          });
          record.close();
        }),
    };
  }

  function list(type: ListNode | VectorNode): Decoder {
    const item = once(() => child(type.item));
    return {
      read(reader) {
        expectOpen(reader, OPEN_ARRAY);
        const items: unknown[] = [];
        checkLength(
          type,
          eachItem(reader, () => items.push(item().read(reader))),
        );
        return type.kind === 'vector' ? checkVector(type, items) : items;
      },
      emit: (code, into) =>
        code.nested(() => {
          emitOpen(code, OPEN_ARRAY);
          const items = into.openList();
          const first = code.name('first');
          code.loop(`for (let ${first} = true; ; ${first} = false)`, () => {
            const more = step(code, `${code.capture(nextItem, 'nextItem')}(r, ${CLOSE_ARRAY}, ${first})`);
            code.line(`if (!${more}) break;`);
            items.push((sink) => code.inline(item(), sink));
          });
          items.close();
        }),
    };
  }

  function map(type: MapNode): Decoder {
    const sides = once(() => [child(type.key), child(type.value)] as const);
    const keyForm = keyFormOf(type.key);

    function readPair(reader: WireReader): [unknown, unknown] {
      expectOpen(reader, OPEN_ARRAY);
      const pair: unknown[] = [];
      const count = eachItem(reader, (side) => pair.push((sides()[side] ?? SKIP).read(reader)));
      if (count === 2) return pair as [unknown, unknown];
      throw new ByteloomError('mismatch', `expected a key and a value, found ${count} items`);
    }

    return {
      read(reader) {
        const entries = new Map<unknown, unknown>();
        function add(key: unknown, value: unknown) {
          if (entries.has(key)) throw repeatedKey(key, reader);
          entries.set(key, value);
        }
        if (keyForm && peek(reader) !== OPEN_ARRAY) {
          expectOpen(reader, OPEN_OBJECT);
          eachEntry(reader, (key) => add(keyForm.parse(key), sides()[1].read(reader)));
        } else {
          expectOpen(reader, OPEN_ARRAY);
          eachItem(reader, () => add(...readPair(reader)));
        }
        return entries;
      },
    };
  }

  const { type, nullable } = unwrap(root);
  if (type.kind !== 'struct') return child(root);
  const record = struct(type, columns);
  return orNull(nullable, record, (code, into) => code.inline(record, into));
}
