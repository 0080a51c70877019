import type { TimestampNode } from '@byteloom/core';
import { check, checkerOf, isWide, NUMBERS, toNanoseconds, writeUuid } from '@byteloom/core/plugin';
import type { Encoder, IntegerKind, WireWriter } from '@byteloom/core/plugin';
import { dayNumberOf, EPOCH_DAY, LAST_DAY, MS_PER_DAY, NATIVE_HEAD, NATIVE_SIZE } from '../dotnet.js';
import { putDecimal, toBinary } from '../dotnet.js';
import { HEAD_ROOM, putInteger, writeInteger } from './put.js';

// MessagePack-CSharp's own forms for .NET's types.

/** Writes the head of a native value, and returns where its bytes go. */
function claimNative(writer: WireWriter): number {
  writer.u16(NATIVE_HEAD);
  return writer.claim(NATIVE_SIZE);
}

export const NATIVE: Readonly<Record<'uuid' | 'decimal', Encoder>> = {
  uuid: {
    write(writer, value) {
      const at = claimNative(writer);
      writeUuid(writer.data, at, value, true);
    },
    emit(code, from) {
      code.reserve(2 + NATIVE_SIZE);
      code.line(`d.setUint16(p, ${NATIVE_HEAD});`);
      from.writeUuid('p + 2', true);
      code.line(`p += ${2 + NATIVE_SIZE};`);
    },
  },
  decimal: {
    write(writer, value) {
      const at = claimNative(writer);
      putDecimal(writer.view, at, value);
    },
  },
};

/** An integer in the width of its type. Where .NET reads an `object`, the width decides which type it makes. */
export function fixedEncoder(kind: IntegerKind): Encoder {
  const { name, BYTES_PER_ELEMENT: width } = NUMBERS[kind].array;
  const tag = (kind[0] === 'u' ? 0xcc : 0xd0) + Math.log2(width);
  return {
    write(writer, value) {
      const checked = check[kind](value);
      writer.u8(tag);
      writer[kind](checked as never);
    },
    emit(code, from) {
      code.reserve(1 + width);
      if (isWide(kind)) {
        const { low, high } = from.words();
        code.line(`d.setInt32(p + 1, ${high}); d.setInt32(p + 5, ${low});`);
      } else code.line(`d.set${name.replace('Array', '')}(p + 1, ${from.value()});`);
      code.line(`b[p] = ${tag}; p += ${1 + width};`);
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
    emit(code, from) {
      const { low, high } = from.words();
      const day = code.const(`(${high} * 4294967296 + (${low} >>> 0)) / ${MS_PER_DAY} + ${EPOCH_DAY}`, 'day');
      code.bailUnless(`${day} >= 0 && ${day} <= ${LAST_DAY}`);
      code.reserve(HEAD_ROOM);
      code.line(`p = ${code.capture(putInteger, 'putInteger')}(d, p, ${day});`);
    },
  };
}
