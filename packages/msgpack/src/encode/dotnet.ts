import type { TimestampNode } from '@byteloom/core';
import { check, checkerOf, NUMBERS, toNanoseconds, writeUuid } from '@byteloom/core/runtime';
import type { Encoder, IntegerKind } from '@byteloom/core/runtime';
import { dayNumberOf, NATIVE_HEAD, NATIVE_SIZE, putDecimal, toBinary } from '../dotnet.js';
import { writeInteger } from './put.js';

// MessagePack-CSharp's own forms for .NET's types.

export const nativeEncoder = ({ kind }: { kind: 'uuid' | 'decimal' }): Encoder => ({
  write(writer, value) {
    const at = writer.u16(NATIVE_HEAD).claim(NATIVE_SIZE);
    if (kind === 'uuid') writeUuid(writer.data, at, value, true);
    else putDecimal(writer.view, at, value);
  },
});

export interface FixedEncoder extends Encoder {
  readonly tag: number;
}

/** An integer in the width of its type. Where .NET reads an `object`, the width decides which type it makes. */
export function fixedEncoder({ kind }: { kind: IntegerKind }): FixedEncoder {
  const tag = (kind[0] === 'u' ? 0xcc : 0xd0) + Math.log2(NUMBERS[kind].array.BYTES_PER_ELEMENT);
  return {
    tag,
    write(writer, value) {
      const checked = check[kind](value);
      writer.u8(tag);
      writer[kind](checked as never);
    },
  };
}

export const dateTimeEncoder = (type: TimestampNode): Encoder => ({
  write: (writer, value) => writeInteger(writer, toBinary(toNanoseconds(type, value))),
});

export function dayNumberEncoder(type: TimestampNode): Encoder {
  const checked = checkerOf(type);
  return {
    write: (writer, value) => writeInteger(writer, dayNumberOf(checked(value) as Date)),
  };
}
