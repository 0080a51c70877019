import {
  t,
  type ByteInput,
  type Codec,
  type Schema,
  type SelfDescribingFormat,
  type UnsharedBytes,
} from '@byteloom/core';
import { check, checkHintNames, createCodec, readUtf8 } from '@byteloom/core/plugin';
import { makeChildren } from './emit/children.js';
import { readEmitter } from './emit/decode.js';
import { writeEmitter } from './emit/encode.js';
import { guess, verifiedLeaf, verifiedRecords, type JsonGuess, type ReadOptions } from './guess.js';
import { rootShape, type Shape } from './infer.js';
import { checkOptions, HINT_NAMES, OPTIONS, type JsonOptions } from './options.js';
import type { JsonDecoder, JsonEncoder, Parts } from './parts.js';
import * as plainParts from './plain-parts.js';
import * as tables from './runtime-tables.js';
import * as values from './runtime.js';
import { framingOf } from './values.js';

/** JSON with one way of framing the rows that it writes. */
export interface JsonFormat extends SelfDescribingFormat<JsonOptions, UnsharedBytes> {
  /**
   * The schema of the rows in the first bytes of an input, or nothing if it cannot be verified. A codec with these
   * options throws at any value that would change it, so input that decodes has the schema that `infer` gives.
   */
  guess(head: Uint8Array, options?: JsonOptions): JsonGuess | undefined;
}

/** The plain parts and the emitters. `onRoot` sees the outermost coder of each wire. */
function partsOf(own: Partial<Parts>, options: ReadOptions, onRoot?: (root: JsonDecoder | JsonEncoder) => void): Parts {
  function withEmit<Coder extends JsonDecoder | JsonEncoder>(plain: Coder, emit: Coder['emit']): Coder {
    if (plain.kind === 'framed') onRoot?.(plain);
    return Object.assign(plain, { emit });
  }
  const emit: Parts['emit'] = {
    decoder(given) {
      const plain = options.guessed && given.kind === 'leaf' ? verifiedLeaf(given, given.type, options) : given;
      return withEmit(plain, readEmitter(plain, options));
    },
    encoder: (plain) => withEmit(plain, writeEmitter(plain)),
  };
  const records = options.guessed ? verifiedRecords(plainParts.records) : plainParts.records;
  return { ...plainParts, records, ...own, emit };
}

/** A codec whose rows go into a shape and leave no columns, so that inference reads exactly as decoding does. */
function observer(parts: Parts, shape: Shape, options?: JsonOptions): Codec {
  const nothing = {};
  const readRow: JsonDecoder = { kind: 'any', read: (reader) => (shape.add(reader), nothing) };
  return tables.build<Schema>(createCodec, t.struct({}), checkOptions(options), parts, readRow);
}

function formatOf(name: string, extensions: string[], own: Partial<Parts>): JsonFormat {
  const parts = partsOf(own, {});
  return {
    name,
    extensions,
    options: OPTIONS,
    // A module gets the parts that are read while its wires are made, so none of its coders may wait.
    modules: { from: '@byteloom/json/runtime', values, tables, parts: partsOf(own, {}, makeChildren) },
    codec(schema, given) {
      const options: ReadOptions = checkOptions(given);
      checkHintNames(schema, 'json', HINT_NAMES);
      return tables.build(createCodec, schema, options, options.guessed ? partsOf(own, options) : parts);
    },
    guess: (head, options) => guess(head, framingOf(parts), checkOptions(options)),
    infer(input, options) {
      const shape = rootShape(checkOptions(options));
      observer(parts, shape, options).decodeTable(input);
      return shape.rowSchema();
    },
    async inferStream(chunks, options) {
      const shape = rootShape(checkOptions(options));
      const batches = observer(parts, shape, options).decodeStream(chunks);
      while (!(await batches.next()).done);
      return shape.rowSchema();
    },
  };
}

/** JSON. A table is written as one array. Input that is not an array is read as one row, or one row a line. */
export const json: JsonFormat = /* @__PURE__ */ formatOf('json', ['.json'], {});

/** Newline-delimited JSON: one row a line. */
export const ndjson: JsonFormat = /* @__PURE__ */ formatOf('ndjson', ['.ndjson', '.jsonl'], { lines: 'lines' });

// Compiling would cost more than one untyped value can repay.
const untyped = (options?: JsonOptions) => json.codec(t.any, { ...checkOptions(options), generate: false });

/** As `JSON.parse`, but no number loses a digit. */
export const parseJson = (input: string | ByteInput, options?: JsonOptions): unknown =>
  untyped(options).decode(typeof input === 'string' ? new TextEncoder().encode(check.string(input)) : input);

/** As `JSON.stringify`, but bigints, Maps, Sets and bytes are written, and NaN never becomes null. */
export const stringifyJson = (value: unknown, options?: JsonOptions): string =>
  readUtf8(untyped(options).encode(value));
