import { t, type TimestampNode } from '@byteloom/core';
import { isWide, NANOSECONDS, NUMBERS, storageOf } from '@byteloom/core/plugin';
import type { EncodeGenerator, Encoder, Run, Source } from '@byteloom/core/plugin';
import { EPOCH_DAY, LAST_DAY, MS_PER_DAY, NATIVE_HEAD, NATIVE_SIZE } from '../dotnet.js';
import type { FixedEncoder } from '../encode/dotnet.js';
import { closeText, HEAD_ROOM, putBinaryHead, putInteger, putTextHead, putWords } from '../encode/put.js';
import { textHeadSize, TIME_ROOM } from '../encode/put.js';
import { floatForm, putCount, type EnumEncoder, type TimestampEncoder } from '../encode/scalars.js';

export function emitBool(code: EncodeGenerator, from: Source): void {
  const value = from.value();
  code.reserve(1);
  code.line(`b[p++] = ${value} ? 0xc3 : 0xc2;`);
}

function emitFloat(code: EncodeGenerator, from: Source): void {
  const [tag, method, size] = floatForm(from.type.kind);
  const value = from.value();
  code.reserve(size);
  code.line(`d.setUint8(p, ${tag}); d.${method}(p + 1, ${value}); p += ${size};`);
}

function emitInteger(code: EncodeGenerator, from: Source): void {
  const kind = storageOf(from.type)!;
  code.reserve(HEAD_ROOM);
  if (isWide(kind)) {
    const { low, high } = from.words();
    return code.line(`p = ${code.capture(putWords, 'putWords')}(d, p, ${low}, ${high}, ${kind === 'i64'});`);
  }
  const value = from.value();
  code.line(`if ((${value} + 32) >>> 0 < 160${kind === 'u32' ? ` && ${value} < 128` : ''}) d.setInt8(p++, ${value});`);
  if (kind !== 'i8' && kind !== 'u8') {
    const store = `d.setInt32(p, (0xcd << 24) | (${value} << 8)); p += 3;`;
    code.line(`else if (${value} > 0xff && ${value} <= 0xffff) { ${store} }`);
  }
  code.line(`else p = ${code.capture(putInteger, 'putInteger')}(d, p, ${value});`);
}

export function emitNumber(code: EncodeGenerator, from: Source): void {
  (from.type.kind[0] === 'f' ? emitFloat : emitInteger)(code, from);
}

export function emitFixed(code: EncodeGenerator, from: Source, { tag }: FixedEncoder): void {
  const kind = storageOf(from.type)!;
  const { name, BYTES_PER_ELEMENT: width } = NUMBERS[kind].array;
  code.reserve(1 + width);
  if (isWide(kind)) {
    const { low, high } = from.words();
    code.line(`d.setInt32(p + 1, ${high}); d.setInt32(p + 5, ${low});`);
  } else code.line(`d.set${name.replace('Array', '')}(p + 1, ${from.value()});`);
  code.line(`b[p] = ${tag}; p += ${1 + width};`);
}

export function emitEnum(code: EncodeGenerator, from: Source, { nameOf }: EnumEncoder): void {
  if (nameOf) emitText(code, code.variable(t.string, `${code.capture(nameOf, 'nameOf')}(${from.value()})`));
  else emitInteger(code, from);
}

function emitSized(code: EncodeGenerator, run: Run, head: string): void {
  code.reserve(`${HEAD_ROOM} + ${run.bound}`);
  code.line(head);
  code.line(`p = ${run.write('p')};`);
}

export function emitText(code: EncodeGenerator, from: Source): void {
  const run = from.text();
  const { size } = run;
  if (run.exact) {
    const long = `${code.capture(putTextHead, 'putTextHead')}(d, p, ${size})`;
    return emitSized(code, run, `if (${size} < 32) b[p++] = 0xa0 | ${size}; else p = ${long};`);
  }
  code.reserve(`${HEAD_ROOM} + ${run.bound}`);
  const head = `${size} < 32 ? 1 : ${code.capture(textHeadSize, 'textHeadSize')}(${size})`;
  const start = code.const(`p + (${head})`, 'start');
  const stop = run.write(start);
  code.line(`if (${stop} - p <= 32) { b[p] = 0xa0 | (${stop} - ${start}); p = ${stop}; }`);
  code.line(`else p = ${code.capture(closeText, 'closeText')}(b, d, p, ${start}, ${stop});`);
}

export function emitBytes(code: EncodeGenerator, from: Source): void {
  const run = from.bytes();
  emitSized(code, run, `p = ${code.capture(putBinaryHead, 'putBinaryHead')}(d, p, ${run.size});`);
}

export function emitNative(code: EncodeGenerator, from: Source, encoder: Encoder): void {
  if (from.type.kind !== 'uuid') return code.plain(encoder, from);
  code.reserve(2 + NATIVE_SIZE);
  code.line(`d.setUint16(p, ${NATIVE_HEAD});`);
  from.writeUuid('p + 2', true);
  code.line(`p += ${2 + NATIVE_SIZE};`);
}

export function emitTime(code: EncodeGenerator, from: Source, { paired }: TimestampEncoder, type: TimestampNode): void {
  const { low, high } = from.words();
  code.reserve(TIME_ROOM + 2);
  if (paired) code.line('b[p++] = 0x92;');
  code.line(
    `p = ${code.capture(putCount, 'putCount')}(d, p, ${low}, ${high}, ${1_000_000_000n / NANOSECONDS[type.unit]});`,
  );
  if (paired) code.line('b[p++] = 0;');
}

export function emitDayNumber(code: EncodeGenerator, from: Source): void {
  const { low, high } = from.words();
  const day = code.const(`(${high} * 4294967296 + (${low} >>> 0)) / ${MS_PER_DAY} + ${EPOCH_DAY}`, 'day');
  code.bailUnless(`${day} >= 0 && ${day} <= ${LAST_DAY}`);
  code.reserve(HEAD_ROOM);
  code.line(`p = ${code.capture(putInteger, 'putInteger')}(d, p, ${day});`);
}

export function emitNullable(code: EncodeGenerator, from: Source, { inner }: { inner: Encoder }): void {
  code.reserve(1);
  code.line(`if (${from.isNull()}) b[p++] = 0xc0;`);
  code.block('else', () => code.inline(inner, from));
}
