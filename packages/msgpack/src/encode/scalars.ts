import type { EnumNode, TimestampNode } from '@byteloom/core';
import { check, checkerOf, floorDivide, toNanoseconds, type Encoder, type LeafNode } from '@byteloom/core/runtime';
import type { Context } from '../coders.js';
import { enumNames } from '../enum-names.js';
import { putTime, writeBinary, writeInteger, writeText, writeTime } from './put.js';

export const boolEncoder: Encoder = {
  write: (writer, value) => void writer.u8(check.bool(value) ? 0xc3 : 0xc2),
};

/** A float's tag, the DataView method that stores it, and its size. */
export const floatForm = (kind: string) =>
  kind === 'f64' ? ([0xcb, 'setFloat64', 9] as const) : ([0xca, 'setFloat32', 5] as const);

/** Always a float, even when whole, because typed readers refuse an integer there. */
function floatEncoder(kind: 'f16' | 'f32' | 'f64'): Encoder {
  const [tag, method, size] = floatForm(kind);
  return {
    write(writer, value) {
      const checked = check[kind](value);
      const at = writer.claim(size);
      writer.data[at] = tag;
      writer.view[method](at + 1, checked);
    },
  };
}

/** Integers, enums and durations. */
function integerEncoder(type: LeafNode): Encoder {
  const checked = checkerOf(type);
  return {
    write: (writer, value) => writeInteger(writer, checked(value) as number | bigint),
  };
}

export const numberEncoder = (type: LeafNode): Encoder =>
  type.kind === 'f16' || type.kind === 'f32' || type.kind === 'f64' ? floatEncoder(type.kind) : integerEncoder(type);

export interface EnumEncoder extends Encoder {
  /** Present if it writes names. */
  readonly nameOf?: (value: number) => string;
}

export function enumEncoder(type: EnumNode, { form }: Context<Encoder>): EnumEncoder {
  if (form !== 'name') return integerEncoder(type);
  const { nameOf } = enumNames(type);
  const checked = checkerOf(type);
  return { nameOf, write: (writer, value) => writeText(writer, nameOf(checked(value) as number)) };
}

export function textEncoder({ kind }: { kind: 'string' | 'uuid' | 'decimal' }): Encoder {
  return {
    write: (writer, value) => writeText(writer, check[kind](value)),
  };
}

export const bytesEncoder: Encoder = {
  write: (writer, value) => writeBinary(writer, check.bytes(value)),
};

/** Divides a 64-bit count without a bigint: a double has the seconds to within one, and the low word has the rest. */
export function putCount(view: DataView, at: number, low: number, high: number, perSecond: number): number {
  const rough = Math.floor((high * 2 ** 32 + (low >>> 0)) / perSecond);
  const rest = (low - Math.imul(rough, perSecond)) | 0;
  const carry = Math.floor(rest / perSecond);
  return putTime(view, at, rough + carry, (rest - carry * perSecond) * (1e9 / perSecond));
}

export interface TimestampEncoder extends Encoder {
  /** Whether it writes C#'s DateTimeOffset, with an offset of zero. */
  readonly paired: boolean;
}

export function timestampEncoder(type: TimestampNode, { form }: Context<Encoder>): TimestampEncoder {
  const [billion, paired] = [1_000_000_000n, form === 'datetime-offset'];
  return {
    paired,
    write(writer, value) {
      const nanoseconds = toNanoseconds(type, value);
      const seconds = floorDivide(nanoseconds, billion);
      if (paired) writer.u8(0x92);
      writeTime(writer, Number(seconds), Number(nanoseconds - seconds * billion));
      if (paired) writer.u8(0);
    },
  };
}

export function nullableEncoder(inner: Encoder): Encoder & { inner: Encoder } {
  return {
    name: inner.name,
    inner,
    write: (writer, value) => (value == null ? void writer.u8(0xc0) : inner.write(writer, value)),
  };
}
