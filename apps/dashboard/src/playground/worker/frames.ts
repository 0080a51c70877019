import { ByteReader } from '@byteloom/core';
import type { Span } from './spans.js';

export function readVarint(reader: ByteReader): number {
  for (let value = 0, scale = 1; ; scale *= 0x80) {
    const byte = reader.u8();
    value += (byte % 0x80) * scale;
    if (byte < 0x80) return value;
  }
}

/** The rows of a file in which each follows its length. */
export function* framedRows(file: Uint8Array, framing: unknown): Generator<Span> {
  const reader = new ByteReader(file, { byteOrder: framing === 'u32le' ? 'little' : 'big' });
  while (reader.remaining > 0) {
    // gRPC's flag marks a compressed row or a trailer.
    if (framing === 'grpc' && reader.u8() !== 0) return;
    const start = reader.skip(framing === 'delimited' ? readVarint(reader) : reader.u32());
    yield { start, end: reader.position };
  }
}
