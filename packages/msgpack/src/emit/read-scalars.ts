import { t, type TimestampNode } from '@byteloom/core';
import { NANOSECONDS, type DecodeGenerator, type Decoder, type Sink } from '@byteloom/core/plugin';
import { splitNative, splitTime, timeParts } from '../decode/time.js';
import { EPOCH_DAY, LAST_DAY, MS_PER_DAY, NATIVE_HEAD, NATIVE_SIZE, readDecimal } from '../dotnet.js';
import { BINARY, TEXT } from '../tags.js';
import { emitFamily, emitLength, emitTakeLength } from './read-heads.js';
import { emitNumber } from './read-numbers.js';

export function emitBool(code: DecodeGenerator, into: Sink): void {
  const bit = code.const('d.getUint8(p++) ^ 0xc2', 'bit');
  code.bailIf(`${bit} > 1`);
  into.set(`${bit} === 1`);
}

export function emitText(code: DecodeGenerator, into: Sink): void {
  const length = emitLength(code, TEXT);
  into.setText('p', `p + ${length}`);
  code.line(`p += ${length};`);
}

export function emitNative(code: DecodeGenerator, into: Sink, decoder: Decoder): void {
  code.block(`if (d.getUint16(p) === ${NATIVE_HEAD} && p + ${2 + NATIVE_SIZE} <= end)`, () => {
    if (into.type.kind === 'uuid') into.setUuid('p + 2', true);
    else into.set(code.const(`${code.capture(readDecimal, 'readDecimal')}(d, p + 2)`));
    code.line(`p += ${2 + NATIVE_SIZE};`);
  });
  code.block('else', () => code.plain(decoder, into));
}

export function emitBytes(code: DecodeGenerator, into: Sink): void {
  const family = code.const(emitFamily(code), 'family');
  code.bailIf(`${family} !== ${BINARY} && ${family} !== ${TEXT}`);
  const length = emitTakeLength(code);
  into.setBytes('p', `p + ${length}`);
  code.line(`p += ${length};`);
}

export function emitNullable(code: DecodeGenerator, into: Sink, { inner }: { inner: Decoder }): void {
  const tag = code.const('d.getUint8(p)', 'tag');
  code.block(`if (${tag} === 0xc0 || (${tag} === 0xd4 && d.getUint16(p + 1) === 0 && (p += 2)))`, () => {
    code.line('p++;');
    into.setNull();
  });
  code.block('else', () => code.inline(inner, into));
}

export function emitTime(code: DecodeGenerator, into: Sink, decoder: Decoder, native: boolean): void {
  const type = into.type as TimestampNode;
  const unit = Number(NANOSECONDS[type.unit]);
  const perSecond = 1e9 / unit;
  const stop = code.const(`${code.capture(native ? splitNative : splitTime, 'splitTime')}(d, p)`, 'stop');
  const [seconds, nanoseconds] = [0, 1].map((index) => code.const(`${code.capture(timeParts, 'parts')}[${index}]`));
  const fraction = code.const(`(${nanoseconds} / ${unit}) | 0`);
  const rough = code.const(`${seconds} * ${perSecond} + ${fraction}`);
  const exact = type.unit === 'ms' && !type.date ? '' : ` && ${fraction} * ${unit} === ${nanoseconds}`;
  code.block(`if (${stop} > 0 && Math.abs(${rough}) < 9.2e18${exact})`, () => {
    // A double has the count to within a few thousand, and 32-bit arithmetic has its low word exactly.
    const low = code.const(`(Math.imul(${seconds}, ${perSecond}) + ${fraction}) | 0`, 'low');
    into.setWords(low, code.const(`Math.round((${rough} - (${low} >>> 0)) / 4294967296) | 0`, 'high'));
    code.line(`p = ${stop};`);
  });
  code.block('else', () => code.plain(decoder, into));
}

export function emitDayNumber(code: DecodeGenerator, into: Sink): void {
  const { sink, variable: day } = code.variable(t.i32);
  emitNumber(code, sink);
  code.bailIf(`${day} >>> 0 > ${LAST_DAY}`);
  into.setNumber(`(${day} - ${EPOCH_DAY}) * ${MS_PER_DAY}`);
}
