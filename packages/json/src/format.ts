import { ByteloomError, concatBytes, t, type ByteInput, type Codec } from '@byteloom/core';
import type { Schema, SelfDescribingFormat } from '@byteloom/core';
import { bomLength, check, createCodec, readUtf8, textInput } from '@byteloom/core/plugin';
import type { Decoder, Encoder, Wire } from '@byteloom/core/plugin';
import { decoderOf } from './decoders.js';
import { encoderOf } from './encoders.js';
import { followedBy, framed, skipPreamble, type Framing } from './framing.js';
import { Shape } from './infer.js';
import { checkOptions, OPTIONS, type JsonOptions } from './options.js';
import { isSpace, OPEN_ARRAY, peek } from './tokens.js';
import { emitText } from './write-leaf.js';

const encodeText = (text: string) => new TextEncoder().encode(text);

function between(before: string, encoder: Encoder, after: string): Encoder {
  return {
    name: encoder.name,
    write(writer, value) {
      encoder.write(writer.string(before), value);
      writer.string(after);
    },
    emit(code, from) {
      if (before) emitText(code, before);
      code.inline(encoder, from);
      if (after) emitText(code, after);
    },
  };
}

function wholeValue(decoder: Decoder): Decoder {
  const { name, read, emit } = followedBy(decoder, peek);
  // Generated code takes a byte-order mark for a fault, and so leaves such input to `read`.
  return { name, emit, read: (reader) => (skipPreamble(reader), read(reader)) };
}

/** Rows are written each after a comma, and here the first comma becomes the opening bracket. */
function inArray(rows: Codec): Pick<Codec, 'encodeTable' | 'encodeStream'> {
  const ending = (empty: boolean) => encodeText(empty ? '[]\n' : '\n]\n');
  return {
    encodeTable(data) {
      const bytes = rows.encodeTable(data).fill(OPEN_ARRAY, 0, 1);
      return concatBytes([bytes, ending(bytes.length === 0)]);
    },
    async *encodeStream(tables) {
      let empty = true;
      for await (const bytes of rows.encodeStream(tables)) {
        yield empty ? bytes.fill(OPEN_ARRAY, 0, 1) : bytes;
        empty = false;
      }
      yield ending(empty);
    },
  };
}

function codecOf(written: Framing, schema: Schema, given?: JsonOptions, rowDecoder?: Wire['rowDecoder']): Codec {
  const options = checkOptions(given);
  const [array, lines] = (['array', 'lines'] as const).map((framing) => {
    const wire: Wire = {
      ...framed(framing, rowDecoder ?? ((columns) => decoderOf(schema, options, columns))),
      valueDecoder: () => wholeValue(decoderOf(schema, options)),
      valueEncoder: () => between('', encoderOf(schema, options), framing === 'lines' ? '\n' : ''),
      rowEncoder: () =>
        framing === 'lines'
          ? between('', encoderOf(schema, options), '\n')
          : between(',\n', encoderOf(schema, options), ''),
    };
    return createCodec(schema, wire, options);
  }) as [Codec, Codec];

  // Only the limits, as JSON has no choice of encoding.
  const reading = (choose: Parameters<typeof textInput>[0]) => textInput(choose, { ...options, encoding: undefined });
  if (written === 'lines') return { ...lines, ...reading(() => lines) };

  function choose(head: Uint8Array, ended: boolean): Codec | undefined {
    let at = bomLength(head);
    while (at < head.length && isSpace(head[at]!)) at++;
    if (at < head.length) return head[at] === OPEN_ARRAY ? array : lines;
    if (ended) throw new ByteloomError('truncated', 'expected JSON, found empty input', { offset: at });
    return undefined;
  }
  return { ...array, ...inArray(array), ...reading(choose) };
}

/** A codec whose rows go into a shape and leave no columns, so that inference reads exactly as decoding does. */
function observer(framing: Framing, shape: Shape, options?: JsonOptions): Codec {
  const nothing = {};
  return codecOf(framing, t.struct({}), options, () => ({ read: (reader) => (shape.add(reader), nothing) }));
}

function formatOf(name: string, extensions: string[], framing: Framing): SelfDescribingFormat<JsonOptions> {
  return {
    name,
    extensions,
    options: OPTIONS,
    codec: <S extends Schema>(schema: S, options?: JsonOptions) => codecOf(framing, schema, options) as Codec<S>,
    infer(input, options) {
      const shape = new Shape();
      observer(framing, shape, options).decodeTable(input);
      return shape.rowSchema();
    },
    async inferStream(chunks, options) {
      const shape = new Shape();
      const batches = observer(framing, shape, options).decodeStream(chunks);
      while (!(await batches.next()).done);
      return shape.rowSchema();
    },
  };
}

/** JSON. A table is written as one array. Input that is not an array is read as one row, or one row a line. */
export const json: SelfDescribingFormat<JsonOptions> = /* @__PURE__ */ formatOf('json', ['.json'], 'array');

/** Newline-delimited JSON: one row a line. */
export const ndjson: SelfDescribingFormat<JsonOptions> = /* @__PURE__ */ formatOf(
  'ndjson',
  ['.ndjson', '.jsonl'],
  'lines',
);

// Compiling would cost more than one untyped value can repay.
const untyped = (options?: JsonOptions) => json.codec(t.any, { ...options, generate: false });

/** As `JSON.parse`, but no number loses a digit. */
export const parseJson = (input: string | ByteInput, options?: JsonOptions): unknown =>
  untyped(options).decode(typeof input === 'string' ? encodeText(check.string(input)) : input);

/** As `JSON.stringify`, but bigints, Maps, Sets and bytes are written, and NaN never becomes null. */
export const stringifyJson = (value: unknown, options?: JsonOptions): string =>
  readUtf8(untyped(options).encode(value));
