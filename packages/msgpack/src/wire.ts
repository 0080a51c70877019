import type { CodecOptions } from '@byteloom/core';
import type { Decoder, Wire } from '@byteloom/core/plugin';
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

type ReadingWire = Omit<Wire, 'valueEncoder' | 'rowEncoder'>;

/** The half of a Wire that reads, which inference shares. */
export function readingWire(
  decoderFor: (columns?: ReadonlySet<string>) => Decoder,
  dialect: Dialect,
  options: CodecOptions | undefined,
  parts?: Parts,
): ReadingWire {
  return {
    ...valueReading(() => decoderFor(), dialect, options),
    rowDecoder: (columns) => rowOf(outermost(decoderFor(columns), dialect), dialect, parts),
    sections: (reader) => sections(reader, dialect),
    splitter: () => splitter(dialect),
    cuts: (head) => cuts(head, dialect),
  };
}
