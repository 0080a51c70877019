// One value as a whole input or output.
import type { Schema } from '@byteloom/core';
import type { WireReader } from '@byteloom/core/plugin';
import { bomLength, ByteloomError, toUtf8 } from '@byteloom/core/runtime';
import type { ValueCodec, ValueWire } from '@byteloom/core/runtime';
import { decoderOf, encoderOf } from './coders.js';
import type { JsonOptions } from './options.js';
import type { JsonDecoder, JsonEncoder, Parts } from './parts.js';
import { isSpace, peek } from './tokens.js';

/** How rows follow one another: as the items of one array, or as values that each end their line. */
export type Framing = 'array' | 'lines';

/** The framing that a format writes. A generated module passes each part that is read, so `in` comes first. */
export const framingOf = (parts: Parts): Framing => ('lines' in parts ? parts.lines! : 'array');

/** Moves to the first value of the input. */
export function skipPreamble(reader: WireReader): void {
  if (reader.end >= 3) reader.position = bomLength(reader.data);
  peek(reader);
}

/** The first byte that is not white space. Once the input has `ended`, there must be one. */
export function firstByte(head: Uint8Array, ended: boolean): number | undefined {
  let at = bomLength(head);
  while (at < head.length && isSpace(head[at]!)) at++;
  if (at < head.length || !ended) return head[at];
  throw new ByteloomError('truncated', 'expected JSON, found empty input', { offset: at });
}

type Step = (reader: WireReader) => unknown;

/** The decoder with something to do after its value. Only the plain path does `before`. */
export function followedBy(parts: Parts, decoder: JsonDecoder, after: Step, before?: Step): JsonDecoder {
  const plain: JsonDecoder = {
    kind: 'framed',
    name: decoder.name,
    children: [decoder],
    after,
    read(reader) {
      before?.(reader);
      const value = decoder.read(reader);
      after(reader);
      return value;
    },
  };
  return parts.emit?.decoder(plain) ?? plain;
}

/** The encoder with fixed text around its value. */
export function between(parts: Parts, before: string, encoder: JsonEncoder, after: string): JsonEncoder {
  const plain: JsonEncoder = {
    kind: 'framed',
    name: encoder.name,
    children: [encoder],
    before,
    after,
    write(writer, value) {
      encoder.write(writer.string(before), value);
      writer.string(after);
    },
  };
  return parts.emit?.encoder(plain) ?? plain;
}

/** How one value is read and written. */
export const valueWire = (framing: Framing, schema: Schema, options: JsonOptions, parts: Parts): ValueWire => ({
  // Generated code takes a byte-order mark for a fault, and so leaves such input to the plain path.
  valueDecoder: () => followedBy(parts, decoderOf(schema, options, parts), peek, skipPreamble),
  valueEncoder: () => between(parts, '', encoderOf(schema, options, parts), framing === 'lines' ? '\n' : ''),
});

/** The codec's `decode`, for text in UTF-8 or UTF-16. */
export function textDecoder<S extends Schema>(framing: Framing, { decode }: ValueCodec<S>): ValueCodec<S>['decode'] {
  return (input, options) => {
    const bytes = toUtf8(input);
    if (framing === 'array') firstByte(bytes, true);
    return decode(bytes, options);
  };
}
