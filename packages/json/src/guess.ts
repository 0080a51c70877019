// Reading in one pass: a schema from the first rows, and a check that no later value would have changed it.
import { ByteloomError, type Schema } from '@byteloom/core';
import { describe, fitsDouble, limitsOf, SchemaInferrer, unwrap, WireReader } from '@byteloom/core/plugin';
import type { LeafNode } from '@byteloom/core/plugin';
import { AFTER_ROW, framed } from './framing.js';
import { NON_FINITE, rootShape } from './infer.js';
import type { JsonOptions } from './options.js';
import type { JsonDecoder, Parts } from './parts.js';
import { skipValue } from './read-any.js';
import { OPEN_ARRAY, peek, QUOTE, readString, textFrom } from './tokens.js';
import { firstByte, type Framing } from './values.js';

/** The options of a codec, which may have come from `guess`. */
export type ReadOptions = JsonOptions & { readonly guessed?: true };

/** A schema from the start of an input, and the options with which a codec verifies it. */
export interface JsonGuess {
  readonly schema: Schema;
  readonly options: JsonOptions;
}

/** Later rows alone can make a record this wide a map. */
const MAX_FIELDS = 256;

/** What `t.any` and maps are inferred from does not show in their type, so a value cannot be checked against them. */
function isVerifiable(schema: Schema): boolean {
  const { type } = unwrap(schema);
  if (type.kind === 'struct')
    return type.fields.length <= MAX_FIELDS && type.fields.every(({ type }) => isVerifiable(type));
  return type.kind === 'list' ? isVerifiable(type.item) : type.kind !== 'any' && type.kind !== 'map';
}

function schemaOfWholeRows(head: Uint8Array, framing: Framing, options: JsonOptions): Schema | undefined {
  const shape = rootShape(options);
  const split = framed(framing).splitter();
  for (let rest = head; ;) {
    const piece = split(new WireReader(rest, limitsOf(options)), Infinity, false);
    if (!piece) return undefined;
    const reader = new WireReader(rest.subarray(0, piece.end), limitsOf(options));
    for (let row = 0; row < piece.count; row++) {
      shape.add(reader);
      AFTER_ROW[framing](reader);
    }
    if (piece.count > 0) return shape.rowSchema();
    rest = rest.subarray(piece.end);
  }
}

export function guess(head: Uint8Array, written: Framing, options: JsonOptions): JsonGuess | undefined {
  try {
    const first = firstByte(head, true);
    const schema = schemaOfWholeRows(head, first === OPEN_ARRAY ? written : 'lines', options);
    return schema && isVerifiable(schema)
      ? { schema, options: { ...options, guessed: true } as ReadOptions }
      : undefined;
  } catch (error) {
    if (error instanceof ByteloomError) return undefined;
    throw error;
  }
}

const conflict = (what: string, offset: number) =>
  new ByteloomError('conflict', `${what} changes the schema that was guessed`, {
    offset,
    advice: 'Infer the schema from the whole input.',
  });

function keepsText(type: LeafNode, text: string, { inferTimes }: JsonOptions): boolean {
  // The field may have been only null so far, and then a date would make it one.
  if (type.kind === 'string') return !inferTimes || !SchemaInferrer.isTimeText(text);
  return type.kind === 'f64' ? NON_FINITE.includes(text) : SchemaInferrer.isTimeText(text, type);
}

/** For a bare value that the type has read, so an integer is known to be in its range. */
function keepsBare({ kind }: LeafNode, text: string): boolean {
  const isInteger = /^(?:0|-?[1-9]\d*)$/.test(text);
  if (kind !== 'f64') return isInteger || kind === 'decimal' || kind === 'bool';
  return isInteger ? Number.isSafeInteger(+text) : NON_FINITE.includes(text) || fitsDouble(text);
}

/** The decoder of a leaf, refusing what it would read although inference would then have chosen another type. */
export function verifiedLeaf(plain: JsonDecoder, type: LeafNode, options: JsonOptions): JsonDecoder {
  return {
    ...plain,
    read(reader) {
      const quoted = peek(reader) === QUOTE;
      const start = reader.position;
      const value = plain.read(reader);
      if (quoted) reader.position = start;
      const text = quoted ? readString(reader) : textFrom(reader, start);
      if (quoted ? keepsText(type, text, options) : keepsBare(type, text)) return value;
      throw conflict(quoted ? describe(text) : text, start);
    },
  };
}

/** Records that refuse a key which they would skip. */
export const verifiedRecords = (records: Parts['records']): Parts['records'] => ({
  ...records,
  decoder(type, child, wanted) {
    const decoder = records.decoder(type, child, wanted);
    if (decoder.kind !== 'record') return decoder;
    const names = new Set(type.fields.map(({ name }) => name));
    decoder.skipOther.read = (reader) => {
      if (!names.has(decoder.keys.stranger)) throw conflict('this key', reader.position);
      skipValue(reader);
    };
    return decoder;
  },
});
