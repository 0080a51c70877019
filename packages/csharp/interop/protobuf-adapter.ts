import { concatBytes } from '@byteloom/core';
import { protobuf } from '@byteloom/protobuf';
import type { Adapter } from './contracts/check.js';

const varint = (value: number): number[] => (value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)]);

export const adapter: Adapter = {
  usings: ['ProtoBuf', 'System.Xml.Serialization'],
  codec: (schema, options) => protobuf.codec(schema, { ...options, framing: 'delimited' }),
  table: (rows) => concatBytes(rows.flatMap((row) => [Uint8Array.from(varint(row.length)), row])),
};
