// Generated modules import these by name, so each stays, and goes on serving the types that it does now.
import type { EnumNode, ListNode, MapNode, StructNode, TimestampNode, VectorNode } from '@byteloom/core';
import type { IntegerKind, LeafNode, WireReader } from '@byteloom/core/runtime';
import type { Part } from './coders.js';
import { AnyDecoder } from './decode/any.js';
import { listDecoder, mapDecoder, vectorDecoder } from './decode/collections.js';
import { enumDecoder, numberDecoder } from './decode/numbers.js';
import { boolDecoder, bytesDecoder, decimalDecoder, nativeDecoder, textDecoder } from './decode/scalars.js';
import { structDecoder } from './decode/struct.js';
import { dayNumberDecoder, timestampDecoder } from './decode/time.js';
import { unionDecoder } from './decode/union.js';
import { fromBinary } from './dotnet.js';
import { AnyEncoder } from './encode/any.js';
import { listEncoder, mapEncoder, packedEncoder, structEncoder, unionEncoder } from './encode/containers.js';
import { dateTimeEncoder, dayNumberEncoder, fixedEncoder, nativeEncoder } from './encode/dotnet.js';
import { boolEncoder, bytesEncoder, enumEncoder, numberEncoder } from './encode/scalars.js';
import { textEncoder, timestampEncoder } from './encode/scalars.js';

export { defaults } from './decode/absent.js';

/** The coders of `t.bool`. */
export const bools: Part = { decoder: () => boolDecoder, encoder: () => boolEncoder };
/** The coders of integers and floats. */
export const numbers: Part<LeafNode> = { decoder: numberDecoder, encoder: numberEncoder };
/** The coders of integers that are always written at their full width. */
export const fixedIntegers: Part<LeafNode & { kind: IntegerKind }> = { decoder: numberDecoder, encoder: fixedEncoder };
/** The coders of `t.enum`. */
export const enums: Part<EnumNode> = { decoder: enumDecoder, encoder: enumEncoder };
/** The coders of strings, and of UUIDs as text. */
export const texts: Part<{ kind: 'string' | 'uuid' }> = { decoder: textDecoder, encoder: textEncoder };
/** The coders of decimals as text. */
export const decimals: Part<{ kind: 'decimal' }> = { decoder: () => decimalDecoder, encoder: textEncoder };
/** The coders of UUIDs and decimals in .NET's own 16 bytes. */
export const natives: Part<{ kind: 'uuid' | 'decimal' }> = { decoder: nativeDecoder, encoder: nativeEncoder };
/** The coders of `t.bytes`. */
export const binaries: Part = { decoder: () => bytesDecoder, encoder: () => bytesEncoder };
/** The coders of timestamps. */
export const timestamps: Part<TimestampNode> = { decoder: (type) => timestampDecoder(type), encoder: timestampEncoder };
/** The coders of dates as .NET's day numbers. */
export const dayNumbers: Part<TimestampNode> = { decoder: () => dayNumberDecoder, encoder: dayNumberEncoder };
/** The coders of `t.list`. */
export const lists: Part<ListNode> = { decoder: listDecoder, encoder: listEncoder };
/** The coders of `t.map`. */
export const maps: Part<MapNode> = { decoder: mapDecoder, encoder: mapEncoder };
/** The coders of `t.struct`. */
export const records: Part<StructNode> = { decoder: structDecoder, encoder: structEncoder };
/** The coders of `t.union`. */
export const unions: Part<StructNode> = { decoder: unionDecoder, encoder: unionEncoder };

/** The coders of timestamps in the form of .NET's `DateTime.ToBinary`. */
export const dateTimes: Part<TimestampNode> = {
  decoder: (type) => timestampDecoder(type, fromBinary),
  encoder: dateTimeEncoder,
};

/** Vectors, and lists of bytes. */
export const vectors: Part<ListNode | VectorNode> = {
  decoder: vectorDecoder,
  encoder: (type, context) => (context.form === 'bin' ? packedEncoder(type as VectorNode) : listEncoder(type, context)),
};

/** The coders of `t.any`. */
export const untyped: Part = {
  decoder(_, { dialect }) {
    const any = new AnyDecoder(dialect);
    return { any, read: (reader: WireReader) => any.read(reader) };
  },
  encoder(_, { dialect }) {
    const any = new AnyEncoder(dialect);
    return { write: (writer, value) => any.write(writer, value) };
  },
};
