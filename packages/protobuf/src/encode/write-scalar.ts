import { check, writeUtf8, type WireWriter } from '@byteloom/core/runtime';
import { VARINT, type Scalar } from '../model/types.js';
import { refitText, writeVarint } from './wire.js';

/** Checks a row's value against its schema's type and its protobuf type, and returns it as the latter has it. */
export function checkScalar(scalar: Scalar, value: unknown): unknown {
  if (scalar.conversion) return scalar.conversion.write(value);
  const checked = scalar.check(value);
  return scalar.type.kind === scalar.holds ? checked : check[scalar.holds](checked);
}

/** Negative zero is a value of its own, and is sent. */
export const isZero = (value: unknown): boolean =>
  Object.is(value, 0) || value === 0n || value === false || (value as ArrayLike<unknown>).length === 0;

/** Writes what `checkScalar` returned. */
export function writeScalar(writer: WireWriter, { name, wireType, holds }: Scalar, value: unknown): void {
  if (typeof value === 'string') {
    writeVarint(writer, value.length);
    writer.reserve(3 * value.length + 1);
    const { data, position } = writer;
    writer.position = refitText(data, position, writeUtf8(data, position, value), value.length);
  } else if (value instanceof Uint8Array) {
    writeVarint(writer, value.length);
    writer.bytes(value);
  } else if (wireType !== VARINT) writer[holds as 'f32'](value as number);
  else if (typeof value === 'bigint') {
    const bits = name === 'sint64' ? (value << 1n) ^ (value >> 63n) : value;
    writeVarint(writer, Number(BigInt.asIntN(32, bits)), Number(BigInt.asIntN(32, bits >> 32n)));
  } else {
    const number = Number(value);
    if (name === 'sint32') writeVarint(writer, (number << 1) ^ (number >> 31));
    else writeVarint(writer, number, number < 0 ? -1 : 0);
  }
}
