import type { CodecOptions } from '@byteloom/core';
import { atOffset, limitsOf, WireReader, type Decoder, type Wire } from '@byteloom/core/plugin';
import { formOf } from './forms.js';
import { cuts, sections, splitter } from './framing.js';
import { checkUsedUp, decompress, emitIsCompressed, isCompressed } from './lz4.js';
import type { Dialect } from './options.js';

/** A whole value or row. Only here can msgpackr's records be defined, as nothing will read these bytes again. */
function outermost(inner: Decoder, dialect: Dialect): Decoder {
  return {
    name: inner.name,
    read(reader) {
      const start = reader.position;
      reader.state ??= dialect.records;
      try {
        return inner.read(reader);
      } catch (error) {
        throw atOffset(error, start);
      } finally {
        if (reader.state === dialect.records) reader.state = undefined;
      }
    },
    emit: dialect.records.size > 0 ? undefined : inner.emit,
  };
}

/** Concatenated rows are messages of their own, so each may be compressed. */
function rowOf(value: Decoder, dialect: Dialect): Decoder {
  return {
    name: value.name,
    read(reader) {
      if (!isCompressed(reader.data, reader.position, reader.end, dialect)) return value.read(reader);
      const inner = decompress(reader);
      const row = value.read(inner);
      checkUsedUp(inner);
      return row;
    },
    emit:
      value.emit &&
      ((code, into) => {
        code.bailIf(code.hoist('r.state !== undefined', 'records'));
        // A record that expects a map makes this check itself, and only when it finds none.
        if (formOf(into.schema, dialect) !== 'map') code.bailIf(emitIsCompressed(code, dialect));
        code.inline(value, into);
      }),
  };
}

type ReadingWire = Omit<Wire, 'valueEncoder' | 'rowEncoder'>;

/** The half of a Wire that reads, which inference shares. */
export function readingWire(
  decoderFor: (columns?: ReadonlySet<string>) => Decoder,
  dialect: Dialect,
  options: CodecOptions | undefined,
): ReadingWire {
  const settings = { ...limitsOf(options), byteOrder: 'big' } as const;
  return {
    byteOrder: 'big',
    prepare(bytes, purpose) {
      if (purpose === 'table' || !isCompressed(bytes, 0, bytes.length, dialect)) return bytes;
      const reader = new WireReader(bytes, settings);
      const { data } = decompress(reader);
      checkUsedUp(reader);
      return data;
    },
    valueDecoder: () => outermost(decoderFor(), dialect),
    rowDecoder: (columns) => rowOf(outermost(decoderFor(columns), dialect), dialect),
    sections: (reader) => sections(reader, dialect),
    splitter: () => splitter(dialect),
    cuts: (head) => cuts(head, dialect),
  };
}
