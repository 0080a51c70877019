import { ByteloomError, type EnumNode } from '@byteloom/core';
import { checkerOf, isWide, NUMBERS, storageOf } from '@byteloom/core/plugin';
import type { DecodeGenerator, LeafNode, NumberKind, Sink } from '@byteloom/core/plugin';
import { enumNames } from '../enum-names.js';
import { FAMILIES, FLOAT, HEADS, numberAt, TEXT } from '../tags.js';
import { emitFamily, HAND_OVER, peek, readNumber, readString, type ValueDecoder } from './head.js';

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

/** Any encoding of a number that a double holds exactly. */
function exactNumber(view: DataView, at: number): number {
  const tag = view.getUint8(at);
  if (FAMILIES[tag]! > FLOAT) throw HAND_OVER;
  const value = numberAt(view, at, tag);
  if (typeof value === 'number') return value;
  if (BigInt(Number(value)) !== value) throw HAND_OVER;
  return Number(value);
}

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

function toFloat(value: number | bigint): number {
  if (typeof value === 'number' || BigInt(Number(value)) === value) return Number(value);
  const advice = `Declare the field as ${value < 0n ? 'i64' : 'u64'}.`;
  throw new ByteloomError('range', `a float cannot hold ${value} exactly`, { advice });
}

const toWide = (value: number | bigint) => (Number.isInteger(value) ? BigInt(value) : value);

/** Numbers, enums and durations. Integers fit float types, and whole floats fit integer types. */
export function numberDecoder(type: LeafNode): ValueDecoder {
  const kind = storageOf(type)!;
  const checked = checkerOf(type);
  const convert = isWide(kind) ? toWide : kind[0] === 'f' ? toFloat : (value: number | bigint) => value;
  return {
    read: (reader) => checked(convert(readNumber(reader, type.kind))),
    emit: (code, into) => (isWide(kind) ? emitWide(code, into, kind) : emitNarrow(code, into, kind)),
  };
}

/** An enum is a number, or the names that some producers write. */
export function enumDecoder(type: EnumNode): ValueDecoder {
  const number = numberDecoder(type);
  const { valueOf } = enumNames(type);
  const decoder: ValueDecoder = {
    read: (reader) => (FAMILIES[peek(reader)] === TEXT ? valueOf(readString(reader, 'enum')) : number.read(reader)),
    emit(code, into) {
      code.block(`if (${emitFamily(code)} !== ${TEXT})`, () => number.emit(code, into));
      code.block('else', () => code.plain(decoder, into));
    },
  };
  return decoder;
}
