import { t, type EnumNode, type TimestampNode } from '@byteloom/core';
import { check, checkerOf, floorDivide, isWide, NANOSECONDS, storageOf, toNanoseconds } from '@byteloom/core/plugin';
import type { EncodeGenerator, Encoder, LeafNode, Run } from '@byteloom/core/plugin';
import { enumNames } from '../enum-names.js';
import * as put from './put.js';

const { HEAD_ROOM, TIME_ROOM, putTime } = put;

export const boolEncoder: Encoder = {
  write: (writer, value) => void writer.u8(check.bool(value) ? 0xc3 : 0xc2),
  emit(code, from) {
    const value = from.value();
    code.reserve(1);
    code.line(`b[p++] = ${value} ? 0xc3 : 0xc2;`);
  },
};

/** Always a float, even when whole, because typed readers refuse an integer there. */
export function floatEncoder(kind: 'f16' | 'f32' | 'f64'): Encoder {
  const [tag, method, size] = kind === 'f64' ? ([0xcb, 'setFloat64', 9] as const) : ([0xca, 'setFloat32', 5] as const);
  return {
    write(writer, value) {
      const checked = check[kind](value);
      const at = writer.claim(size);
      writer.data[at] = tag;
      writer.view[method](at + 1, checked);
    },
    emit(code, from) {
      const value = from.value();
      code.reserve(size);
      code.line(`d.setUint8(p, ${tag}); d.${method}(p + 1, ${value}); p += ${size};`);
    },
  };
}

/** Integers, enums and durations. */
export function integerEncoder(type: LeafNode): Encoder {
  const kind = storageOf(type)!;
  const checked = checkerOf(type);
  return {
    write: (writer, value) => put.writeInteger(writer, checked(value) as number | bigint),
    emit(code, from) {
      code.reserve(HEAD_ROOM);
      if (isWide(kind)) {
        const { low, high } = from.words();
        return code.line(`p = ${code.capture(put.putWords, 'putWords')}(d, p, ${low}, ${high}, ${kind === 'i64'});`);
      }
      const value = from.value();
      code.line(
        `if ((${value} + 32) >>> 0 < 160${kind === 'u32' ? ` && ${value} < 128` : ''}) d.setInt8(p++, ${value});`,
      );
      if (kind !== 'i8' && kind !== 'u8') {
        const store = `d.setInt32(p, (0xcd << 24) | (${value} << 8)); p += 3;`;
        code.line(`else if (${value} > 0xff && ${value} <= 0xffff) { ${store} }`);
      }
      code.line(`else p = ${code.capture(put.putInteger, 'putInteger')}(d, p, ${value});`);
    },
  };
}

export function enumNameEncoder(type: EnumNode): Encoder {
  const { nameOf } = enumNames(type);
  const checked = checkerOf(type);
  return {
    write: (writer, value) => put.writeText(writer, nameOf(checked(value) as number)),
    emit(code, from) {
      const name = code.variable(t.string, `${code.capture(nameOf, 'nameOf')}(${from.value()})`);
      code.inline(textEncoder('string'), name);
    },
  };
}

function emitSized(code: EncodeGenerator, run: Run, head: string): void {
  code.reserve(`${HEAD_ROOM} + ${run.bound}`);
  code.line(head);
  code.line(`p = ${run.write('p')};`);
}

export function textEncoder(kind: 'string' | 'uuid' | 'decimal'): Encoder {
  return {
    write: (writer, value) => put.writeText(writer, check[kind](value)),
    emit(code, from) {
      const run = from.text();
      const { size } = run;
      if (run.exact) {
        const long = `${code.capture(put.putTextHead, 'putTextHead')}(d, p, ${size})`;
        return emitSized(code, run, `if (${size} < 32) b[p++] = 0xa0 | ${size}; else p = ${long};`);
      }
      code.reserve(`${HEAD_ROOM} + ${run.bound}`);
      const head = `${size} < 32 ? 1 : ${code.capture(put.textHeadSize, 'textHeadSize')}(${size})`;
      const start = code.const(`p + (${head})`, 'start');
      const stop = run.write(start);
      code.line(`if (${stop} - p <= 32) { b[p] = 0xa0 | (${stop} - ${start}); p = ${stop}; }`);
      code.line(`else p = ${code.capture(put.closeText, 'closeText')}(b, d, p, ${start}, ${stop});`);
    },
  };
}

export const bytesEncoder: Encoder = {
  write: (writer, value) => put.writeBinary(writer, check.bytes(value)),
  emit(code, from) {
    const run = from.bytes();
    emitSized(code, run, `p = ${code.capture(put.putBinaryHead, 'putBinaryHead')}(d, p, ${run.size});`);
  },
};

/** Divides a 64-bit count without a bigint: a double has the seconds to within one, and the low word has the rest. */
function putCount(view: DataView, at: number, low: number, high: number, perSecond: number): number {
  const rough = Math.floor((high * 2 ** 32 + (low >>> 0)) / perSecond);
  const rest = (low - Math.imul(rough, perSecond)) | 0;
  const carry = Math.floor(rest / perSecond);
  return putTime(view, at, rough + carry, (rest - carry * perSecond) * (1e9 / perSecond));
}

/** `paired` writes C#'s DateTimeOffset, with an offset of zero. */
export function timestampEncoder(type: TimestampNode, paired: boolean): Encoder {
  const billion = 1_000_000_000n;
  return {
    write(writer, value) {
      const nanoseconds = toNanoseconds(type, value);
      const seconds = floorDivide(nanoseconds, billion);
      if (paired) writer.u8(0x92);
      put.writeTime(writer, Number(seconds), Number(nanoseconds - seconds * billion));
      if (paired) writer.u8(0);
    },
    emit(code, from) {
      const { low, high } = from.words();
      code.reserve(TIME_ROOM + 2);
      if (paired) code.line('b[p++] = 0x92;');
      code.line(
        `p = ${code.capture(putCount, 'putCount')}(d, p, ${low}, ${high}, ${billion / NANOSECONDS[type.unit]});`,
      );
      if (paired) code.line('b[p++] = 0;');
    },
  };
}

export function nullableEncoder(inner: Encoder): Encoder {
  return {
    name: inner.name,
    write: (writer, value) => (value == null ? void writer.u8(0xc0) : inner.write(writer, value)),
    emit(code, from) {
      code.reserve(1);
      code.line(`if (${from.isNull()}) b[p++] = 0xc0;`);
      code.block('else', () => code.inline(inner, from));
    },
  };
}
