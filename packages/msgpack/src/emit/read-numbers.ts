import { isWide, NUMBERS, storageOf } from '@byteloom/core/plugin';
import type { DecodeGenerator, Decoder, NumberKind, Sink } from '@byteloom/core/plugin';
import { exactNumber } from '../decode/numbers.js';
import { HEADS, TEXT } from '../tags.js';
import { emitFamily } from './read-heads.js';

/** The encodings with a tag, and how each is loaded. */
const LOADS = {
  cb: 'Float64',
  ca: 'Float32',
  cc: 'Uint8',
  cd: 'Uint16',
  ce: 'Uint32',
  d0: 'Int8',
  d1: 'Int16',
  d2: 'Int32',
} as const;
type Encoding = keyof typeof LOADS;

/** The encodings that are read in place, likeliest first. JavaScript producers write whole floats as integers. */
const USUAL: Partial<Record<NumberKind, readonly Encoding[]>> = {
  i8: ['d0'],
  u8: ['cc'],
  i16: ['cd', 'cc', 'd0', 'd1'],
  u16: ['cd', 'cc'],
  i32: ['cd', 'cc', 'ce', 'd0', 'd1', 'd2'],
  u32: ['cd', 'cc', 'ce'],
  f16: ['ca'],
  f32: ['cb', 'ca', 'cd', 'cc'],
  f64: ['cb', 'cd', 'cc', 'ce', 'ca'],
};

function emitAnyNumber(code: DecodeGenerator, tag: string): string {
  const value = code.const(`${code.capture(exactNumber, 'exactNumber')}(d, p)`);
  code.line(`p += ${code.capture(HEADS, 'HEADS')}[${tag} & 255];`);
  return value;
}

function emitNarrow(code: DecodeGenerator, into: Sink, kind: NumberKind): void {
  const float = kind[0] === 'f';
  // Keeping every branch in 32 bits lets the engine keep the variable there.
  const int32 = !float && kind !== 'u32';
  const tag = code.const('d.getInt8(p)', 'tag');
  const value = code.let(tag);
  const cases = USUAL[kind]!.map((encoding) => {
    const byte = parseInt(encoding, 16);
    const halved = int32 && encoding === 'ce';
    const load = `${value} = d.get${halved ? 'Int32' : LOADS[encoding]}(p + 1);`;
    const guard = halved ? ` if (${value} < 0) ${code.bail}` : '';
    return `if (${tag} === ${byte - 256} /* ${encoding} */) { ${load}${guard} p += ${HEADS[byte]}; }`;
  });
  // As a signed byte, both kinds of fixint are their own value.
  cases.splice(Number(float), 0, `if (${tag} >= -32) p++;`);
  cases.forEach((line, index) => code.line(index ? `else ${line}` : line));
  code.block('else', () => {
    const other = emitAnyNumber(code, tag);
    if (int32) code.bailIf(`(${value} = ${other} | 0) !== ${other}`);
    else code.line(`${value} = ${other};`);
  });
  into.setNumber(value);
}

function emitWide(code: DecodeGenerator, into: Sink, kind: 'i64' | 'u64'): void {
  const tag = code.const('d.getInt8(p)', 'tag');
  const [low, high] = [code.let(tag, 'low'), code.let('0', 'high')];
  const [own, other] = kind === 'i64' ? [0xd3 - 256, 0xcf - 256] : [0xcf - 256, 0xd3 - 256];
  code.line(`if (${tag} >= ${kind === 'i64' ? -32 : 0}) { ${high} = ${tag} >> 31; p++; }`);
  code.block(`else if (${tag} === ${own} || ${tag} === ${other})`, () => {
    code.line(`${high} = d.getInt32(p + 1); ${low} = d.getInt32(p + 5); p += 9;`);
    code.bailIf(`${high} < 0 && ${tag} === ${other}`);
  });
  code.line(`else if (${tag} === ${0xce - 256} /* ce */) { ${low} = d.getInt32(p + 1); p += 5; }`);
  code.block('else', () => {
    const value = emitAnyNumber(code, tag);
    const { min, max } = NUMBERS[kind];
    code.bailUnless(`Number.isInteger(${value}) && ${value} >= ${min} && ${value} < ${max + 1n}`);
    code.line(`${low} = ${value} | 0; ${high} = Math.floor(${value} / 4294967296) | 0;`);
  });
  into.setWords(low, high);
}

export function emitNumber(code: DecodeGenerator, into: Sink): void {
  const kind = storageOf(into.type)!;
  if (isWide(kind)) emitWide(code, into, kind);
  else emitNarrow(code, into, kind);
}

export function emitEnum(code: DecodeGenerator, into: Sink, decoder: Decoder): void {
  code.block(`if (${emitFamily(code)} !== ${TEXT})`, () => emitNumber(code, into));
  code.block('else', () => code.plain(decoder, into));
}
