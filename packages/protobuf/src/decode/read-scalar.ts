import type { WireReader } from '@byteloom/core/plugin';
import { FIXED32, SIZED, VARINT, type Scalar } from '../model/types.js';
import { endOf, HIGH, readExtent, readVarint, spill } from './wire.js';

/** The value as its protobuf type has it. Protobuf defines a 32-bit varint as the low half of a longer one. */
function readAsSent(reader: WireReader, stop: number, { name, wireType, holds }: Scalar): unknown {
  if (wireType === SIZED) {
    const length = readExtent(reader, stop) - reader.position;
    return name === 'bytes' ? reader.bytes(length) : reader.string(length);
  }
  if (wireType !== VARINT) {
    endOf(reader, stop, wireType === FIXED32 ? 4 : 8);
    return reader[holds as 'f32']();
  }
  const low = readVarint(reader, stop);
  if (name === 'int32') return low;
  if (name === 'uint32') return low >>> 0;
  if (name === 'sint32') return (low >>> 1) ^ -(low & 1);
  if (name === 'bool') return (low | spill[HIGH]!) !== 0;
  const bits = (BigInt(spill[HIGH]! >>> 0) << 32n) | BigInt(low >>> 0);
  if (name === 'sint64') return (bits >> 1n) ^ -(bits & 1n);
  return name === 'int64' ? BigInt.asIntN(64, bits) : bits;
}

export function readScalar(reader: WireReader, stop: number, scalar: Scalar): unknown {
  const value = readAsSent(reader, stop, scalar);
  if (scalar.conversion) return scalar.conversion.read(value);
  return scalar.type.kind === scalar.holds ? value : scalar.check(value);
}
