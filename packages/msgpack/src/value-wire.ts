import type { CodecOptions } from '@byteloom/core';
import { atOffset, limitsOf, WireReader, type Decoder, type ValueWire } from '@byteloom/core/runtime';
import { checkUsedUp, decompress, isCompressed } from './lz4.js';
import type { Dialect } from './options.js';

/** A whole value or row. Only here can msgpackr's records be defined, as nothing will read these bytes again. */
export function outermost(inner: Decoder, dialect: Dialect): Decoder & { inner: Decoder } {
  return {
    name: inner.name,
    inner,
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

/** The part of a wire that reads single values. It shows its dialect, which generated code captures. */
export function valueReading(
  decoder: () => Decoder,
  dialect: Dialect,
  options: CodecOptions | undefined,
): Omit<ValueWire, 'valueEncoder'> & { dialect: Dialect } {
  const settings = { ...limitsOf(options), byteOrder: 'big' } as const;
  return {
    dialect,
    byteOrder: 'big',
    prepare(bytes, purpose) {
      if (purpose === 'table' || !isCompressed(bytes, 0, bytes.length, dialect)) return bytes;
      const reader = new WireReader(bytes, settings);
      const { data } = decompress(reader);
      checkUsedUp(reader);
      return data;
    },
    valueDecoder: () => outermost(decoder(), dialect),
  };
}
