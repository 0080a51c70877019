// For authors of formats and of shareable objects. Applications need only the main entry.
export { fromHalf, toHalf } from './bytes/half.js';
export { isShared, viewOf } from './bytes/input.js';
export { expandLz4Block } from './bytes/lz4.js';
export { sharedBuffer } from './bytes/memory.js';
export { countShared } from './bytes/pressure.js';
export { readTextFile, sniffEncoding } from './bytes/text-file.js';
export { checkUtf8, readUtf8, writeUtf8 } from './bytes/utf8.js';
export { expandZstd } from './bytes/zstd.js';
export { createCodec } from './codec/create-codec.js';
export type { OptionInfo } from './codec/format.js';
export { frameEncoder } from './codec/frame-encoder.js';
export { FRAMES, type Frame } from './codec/frame-prefix.js';
export { frameReading } from './codec/frames.js';
export { widensDecode } from './codec/message-reader.js';
export type { CreateCodec, ModuleSupport } from './codec/modules.js';
export { once } from './codec/once.js';
export { PartReader } from './codec/parts.js';
export { batchRowsOf, checkValueBytes, chunksOf, itemsOf, PendingBytes, type StreamPlace } from './codec/stream.js';
export { bomLength, checkEncoding, textInput } from './codec/text-input.js';
export { generatedCodeOf } from './codec/value-codec.js';
export { WireReader, WireWriter } from './codec/wire-io.js';
export type { Cuts, Decoder, Encoder, Piece, Splitter, Wire } from './codec/wire.js';
export { atLine, atOffset, checkChoice, checkCount, describe, within, withinRow } from './errors.js';
export { typeSwitch, type TypeSwitch } from './generate/by-type.js';
export { compileFunction, type Code } from './generate/code.js';
export type { DecodeGenerator } from './generate/decode.js';
export { derived } from './generate/derived.js';
export { emitScanNumber, emitWriteNumber } from './generate/digits.js';
export type { EncodeGenerator } from './generate/encode.js';
export { InliningBudget } from './generate/inlining.js';
export type { Sink, StructSink } from './generate/row-sink.js';
export type { Run, Source } from './generate/row-source.js';
export { asLimit, limited, limitsOf, tooDeep } from './limits.js';
export { checkOptionNames } from './near-miss.js';
export { checkHintNames } from './schema/hint-names.js';
export { SchemaInferrer } from './schema/infer.js';
export { isIntegerKind, isNumberKind, isWide, NUMBERS, storageOf, vectorClass } from './schema/numbers.js';
export { isScalar, refinedKind, scalarOf } from './schema/scalars.js';
export type { BareNode, IntegerKind, LeafNode, NumberKind } from './schema/types.js';
export { hintsOf, isRecursive, typeName, unwrap } from './schema/walk.js';
export { isShareable, registerShareable, SHARE, type Shareable } from './share.js';
export { watchSignal } from './signals.js';
export { checkRefined } from './table/check-refined.js';
export { tableFromBuffers, type ColumnBuffers } from './table/from-buffers.js';
export { holdMemory } from './table/lease.js';
export { rowColumn, type ColumnName, type Projection } from './table/table.js';
export { TableBuilder, toTable } from './table/table-builder.js';
export { TableJoiner } from './table/table-joiner.js';
export { take } from './table/take.js';
export { createThread, currentThread, endThread, hasEnded, joinThread, namedMemory, type Thread } from './threads.js';
export { calendarBytesOf } from './values/calendar-bytes.js';
export {
  checkLength,
  checkList,
  checkMap,
  checkRecord,
  checkVector,
  getField,
  normalize,
  setField,
  vectorFromBytes,
  vectorToBytes,
  type Row,
} from './values/containers.js';
export { DecimalSizes } from './values/decimal-sizes.js';
export { joinDecimal, splitDecimal } from './values/decimal.js';
export { fromJsonText, toJsonText } from './values/json-text.js';
export { check, checkerOf, mismatch } from './values/scalars.js';
export {
  fitsDouble,
  floatText,
  parseNonFinite,
  simplify,
  textFormOf,
  toDecimal,
  writeNumber,
  type TextForm,
} from './values/text.js';
export { floorDivide, fromNanoseconds, NANOSECONDS, toNanoseconds } from './values/time.js';
export { checkUnion, unionValue, unknownMember } from './values/union.js';
export { readUuid, writeUuid } from './values/uuid.js';
export { zeroOf } from './values/zero.js';
