export { fromBase64, fromBlob, fromHex, toBase64, toBlob, toHex } from './bytes/convert.js';
export { toBytes, type ByteInput } from './bytes/input.js';
export { concatBytes, toShared, type Allocator, type MemoryOptions } from './bytes/memory.js';
export { ByteReader } from './bytes/reader.js';
export { fromRegisters, toRegisters, type WordOrder } from './bytes/registers.js';
export { reinterpret, type ByteOrder, type TypedArray } from './bytes/reinterpret.js';
export { ByteWriter } from './bytes/writer.js';
export { decodeMessages, type DecodeMessagesOptions } from './codec/decode-messages.js';
export { encodeMessages, type EncodeMessagesOptions } from './codec/encode-messages.js';
export { readEnvelope, type Envelope } from './codec/envelope.js';
export type {
  Codec,
  CodecOptions,
  DecodeOptions,
  EncodeOptions,
  Format,
  SelfDescribingFormat,
  StreamInput,
  StreamOptions,
  TableOrRows,
  UnsharedBytes,
} from './codec/format.js';
export { createRegistry, type Registry } from './codec/registry.js';
export { ByteloomError, type ErrorCode } from './errors.js';
export type { Limits } from './limits.js';
export { schemaFromJSON, schemaToJSON } from './schema/json.js';
export { t } from './schema/t.js';
export type { FormatHints, Hints, Infer, Input, Schema, TimeUnit } from './schema/types.js';
// What `t` returns, so that a package can export a schema and emit its declarations.
export type {
  DurationNode,
  EnumNode,
  LazyNode,
  ListNode,
  MapNode,
  Node as SchemaNode,
  NullableNode,
  SimpleNode,
  StructNode,
  TimestampNode,
  Typed,
  VectorNode,
} from './schema/types.js';
export { revive } from './revive.js';
export { BitVector } from './table/bit-vector.js';
export { Column } from './table/column.js';
export type { Dictionary } from './table/dictionary.js';
export type { Flattened } from './table/flat-schema.js';
export { flatten } from './table/flatten.js';
export type { TableOptions } from './table/table-builder.js';
export { Table } from './table/table.js';
