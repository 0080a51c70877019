// What generated modules and the plain half of a format import. It loads no table and no generator.
// Modules can count on `load`, `t`, `refinements` and `ValueCodec` in any release. Their code reaches the rest only
// under CODE_VERSION.
export { fromBase64 } from './bytes/convert.js';
export { copyRun } from './bytes/copy.js';
export { fromHalf, toHalf } from './bytes/half.js';
export { toBytes, viewOf } from './bytes/input.js';
export { expandLz4Block } from './bytes/lz4.js';
export { concatBytes } from './bytes/memory.js';
export { bomLength, toUtf8 } from './bytes/transcode.js';
export { checkUtf8, readUtf8, writeUtf8 } from './bytes/utf8.js';
export type { CreateCodec, CreateValueCodec, ValueCodec, ValueWire } from './codec/modules.js';
export { once } from './codec/once.js';
export { readText } from './codec/read-text.js';
export { WireReader, WireWriter } from './codec/wire-io.js';
export type { Decoder, Encoder } from './codec/wire.js';
export { atOffset, ByteloomError, checkChoice, checkCount, describe, withAdvice, within, withinRow } from './errors.js';
export { cellSigned, cellUnsigned, cellWords, toSigned, toUnsigned } from './generate/support.js';
export { readPlain, recover, writePlain } from './generate/support.js';
export { asLimit, limited, limitsOf, tooDeep } from './limits.js';
export { t } from './modules/builders.js';
export { CODE_VERSION, load } from './modules/load.js';
export { isIntegerKind, isNumberKind, isWide, NUMBERS, storageOf, vectorClass } from './schema/numbers.js';
export { isScalar, refinedKind, scalarOf } from './schema/scalars.js';
export type { BareNode, IntegerKind, LeafNode, NumberKind } from './schema/types.js';
export { hintsOf, isRecursive, typeName, unwrap } from './schema/walk.js';
export { calendarBytesOf } from './values/calendar-bytes.js';
export {
  checkLength,
  checkList,
  checkMap,
  checkRecord,
  checkVector,
  getField,
  isRecord,
  normalize,
  setField,
  vectorFromBytes,
  vectorToBytes,
  type Row,
} from './values/containers.js';
export { joinDecimal, splitDecimal } from './values/decimal.js';
export { checkedDecoder, checkedEncoder, refinementCheck, refinements } from './values/refinements.js';
export { check, checkerOf, mismatch } from './values/scalars.js';
export { fitsDouble, floatText, parseNonFinite, simplify, textFormOf, toDecimal, writeNumber } from './values/text.js';
export { boolForm, bytesForm, decimalForm, enumForm, floatForm, integerForm, stringForm } from './values/text.js';
export { dateForm, durationForm, timeForm, timestampForm } from './values/time-text.js';
export { floorDivide, fromNanoseconds, NANOSECONDS, toNanoseconds } from './values/time.js';
export { checkUnion, unionValue, unknownMember } from './values/union.js';
export { readUuid, writeUuid } from './values/uuid.js';
export { zeroOf } from './values/zero.js';
