import type { CodecOptions } from '@byteloom/core';
import { frameReading, type Decoder, type Frame, type Wire } from '@byteloom/core/plugin';
import type { Parts } from './coders.js';
import { cuts, sections, splitter } from './framing.js';
import { checkUsedUp, decompress, isCompressed } from './lz4.js';
import type { Dialect } from './options.js';
import { outermost, valueReading } from './value-wire.js';

/** Concatenated rows are messages of their own, so each may be compressed. */
function rowOf(value: Decoder, dialect: Dialect, parts?: Parts): Decoder & { value: Decoder } {
  const emitRow = parts?.emitters?.row;
  return {
    name: value.name,
    read(reader) {
      if (!isCompressed(reader.data, reader.position, reader.end, dialect)) return value.read(reader);
      const inner = decompress(reader);
      const row = value.read(inner);
      checkUsedUp(inner);
      return row;
    },
    value,
    emit: emitRow && value.emit && ((code, into) => emitRow(code, into, value, dialect)),
  };
}

/** The framing, if it puts a length before each row. */
export const frameOf = ({ framing }: Dialect): Frame | undefined =>
  framing === 'array' || framing === 'concatenated' ? undefined : framing;

type ReadingWire = Omit<Wire, 'valueEncoder' | 'rowEncoder'>;

/** The half of a Wire that reads, which inference shares. */
export function readingWire(
  decoderFor: (columns?: ReadonlySet<string>) => Decoder,
  dialect: Dialect,
  options: CodecOptions | undefined,
  parts?: Parts,
): ReadingWire {
  const messageDecoder: Wire['rowDecoder'] = (columns) => outermost(decoderFor(columns), dialect);
  const rowDecoder: Wire['rowDecoder'] = (columns) => rowOf(messageDecoder(columns), dialect, parts);
  const messages = { ...valueReading(() => decoderFor(), dialect, options), messageDecoder };
  const frame = frameOf(dialect);
  if (frame) return { ...messages, ...frameReading(frame, rowDecoder) };
  return {
    ...messages,
    rowDecoder,
    sections: (reader) => sections(reader, dialect),
    splitter: () => splitter(dialect),
    cuts: (head) => cuts(head, dialect),
  };
}
