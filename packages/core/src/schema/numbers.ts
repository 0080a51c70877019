import type { BareNode, IntegerKind, NumberKind } from './types.js';

/** Each number type's column array and range. For floats the range is that of finite values. */
export const NUMBERS = {
  i8: { array: Int8Array, min: -0x80, max: 0x7f },
  u8: { array: Uint8Array, min: 0, max: 0xff },
  i16: { array: Int16Array, min: -0x8000, max: 0x7fff },
  u16: { array: Uint16Array, min: 0, max: 0xffff },
  i32: { array: Int32Array, min: -0x80000000, max: 0x7fffffff },
  u32: { array: Uint32Array, min: 0, max: 0xffffffff },
  i64: { array: BigInt64Array, min: -0x8000000000000000n, max: 0x7fffffffffffffffn },
  u64: { array: BigUint64Array, min: 0n, max: 0xffffffffffffffffn },
  f16: { array: Uint16Array, min: -65504, max: 65504 },
  f32: { array: Float32Array, min: -3.4028234663852886e38, max: 3.4028234663852886e38 },
  f64: { array: Float64Array, min: -1.7976931348623157e308, max: 1.7976931348623157e308 },
} as const;

/** Whether this is the kind of an integer or a float. */
export const isNumberKind = (kind: unknown): kind is NumberKind =>
  typeof kind === 'string' && Object.hasOwn(NUMBERS, kind);

/** Whether this is the kind of an integer, from `'i8'` to `'u64'`. */
export const isIntegerKind = (kind: unknown): kind is IntegerKind => isNumberKind(kind) && kind[0] !== 'f';

/** The number type that stores a value: its own, an enum's base, or `i64` for a time. */
export function storageOf(type: BareNode): NumberKind | undefined {
  if (type.kind === 'enum') return type.base;
  if (type.kind === 'timestamp' || type.kind === 'duration') return 'i64';
  return isNumberKind(type.kind) ? type.kind : undefined;
}

/** Whether this is the kind of a 64-bit integer, whose values are bigints. */
export const isWide = (kind: unknown): kind is 'i64' | 'u64' => kind === 'i64' || kind === 'u64';

/** The TypedArray class of a vector in a row. Node 20 has no Float16Array, and a Float32Array holds every f16. */
export const vectorClass = (kind: NumberKind): (typeof NUMBERS)[NumberKind]['array'] =>
  NUMBERS[kind === 'f16' ? 'f32' : kind].array;
