// `skip` is the size of a tag that `p` has not yet passed, which spares one addition a field.
import { isWide, storageOf, type DecodeGenerator, type Sink } from '@byteloom/core/plugin';
import { isCompact } from '../functions.js';
import { FIXED32, FIXED64, SIZED, VARINT, type Scalar } from '../model/types.js';
import { longVarint, multiByteVarint } from './helpers.js';
import { HIGH, SIZE, spill } from './wire.js';

export const at = (offset: number): string => (offset ? `p + ${offset}` : 'p');

interface VarintOptions {
  /** Whether the high 32 bits are needed. */
  wide?: boolean;
  /** Whether negative numbers, which take ten bytes, are to be expected. */
  signed?: boolean;
  /** Writes what only a varint of three bytes or more needs. */
  whenLong?(low: string, high: string): void;
}

/** The bit of each byte in a word that says that another follows. */
const CONTINUES = '0x80808080';

/** A varint of three to six bytes, as times and addresses are. `word` has the bytes after the first two. */
function emitMiddling(
  code: DecodeGenerator,
  skip: number,
  word: string,
  to: { low: string; high: string },
  firstBits: string,
): void {
  const stops = code.const(`~${word} & ${CONTINUES}`, 'stops');
  const mask = code.const(`${stops} ^ (${stops} - 1)`, 'mask');
  const pairs = code.const(`(${word} & ${mask} & 0x7f007f) | ((${word} & ${mask} & 0x7f007f00) >> 1)`, 'pairs');
  const bits = code.const(`(${pairs} & 0x3fff) | ((${pairs} >> 16) << 14)`, 'bits');
  code.line(`${to.low} = ((${firstBits}) & 0x3fff) | (${bits} << 14); ${to.high} = ${bits} >> 18;`);
  code.line(`p += ${skip + 4} - (Math.clz32(${mask}) >> 3);`);
}

function emitVarint(code: DecodeGenerator, skip: number, { wide, signed, whenLong }: VarintOptions = {}) {
  const low = code.let(`b[${at(skip)}]`, 'low');
  const high = wide ? code.let('0', 'high') : '0';
  const otherwise = (helper: typeof longVarint) =>
    code.block('else', () => {
      const rest = code.capture(spill, 'spill');
      code.line(
        `${low} = ${code.capture(helper, helper === longVarint ? 'longVarint' : 'multiByteVarint')}(b, ${at(skip)});`,
      );
      code.line(`p += ${skip ? `${skip} + ` : ''}${rest}[${SIZE}];`);
      if (wide) code.line(`${high} = ${rest}[${HIGH}];`);
      whenLong?.(low, `${rest}[${HIGH}]`);
    });
  code.line(`if (${low} < 128) p += ${skip + 1};`);
  if (isCompact(code)) {
    otherwise(multiByteVarint);
    return { low, high };
  }
  code.block('else', () => {
    const next = code.const(`b[${at(skip + 1)}]`, 'second');
    const both = `(${low} & 127) | (${next} << 7)`;
    const word = wide ? code.let('0', 'word') : '';
    code.line(`if (${next} < 128) { ${low} = ${both}; p += ${skip + 2}; }`);
    if (wide) {
      const fits = `${at(skip + 6)} <= end && (~(${word} = d.getInt32(${at(skip + 2)}, true)) & ${CONTINUES}) !== 0`;
      code.block(`else if (${fits})`, () => emitMiddling(code, skip + 2, word, { low, high }, both));
    }
    if (signed) {
      const ones = `d.getInt32(${at(skip + 2)}, true) === -1 && d.getInt32(${at(skip + 6)}, true) === 0x1ffffff`;
      const extend = wide ? ` ${high} = -1;` : '';
      code.line(
        `else if (${at(skip + 10)} <= end && ${ones}) { ${low} = ${both} | -16384;${extend} p += ${skip + 10}; }`,
      );
    }
    otherwise(longVarint);
  });
  return { low, high };
}

/** Reads a length, and returns the name of the offset where that many bytes end. It is not yet checked. */
export function emitExtent(code: DecodeGenerator, skip: number): string {
  const { low } = emitVarint(code, skip, { whenLong: (low, high) => code.bailIf(`${low} < 0 || ${high} !== 0`) });
  return code.const(`p + ${low}`, 'stop');
}

/** Passes over a value of any wire type but a group. */
export function emitSkip(code: DecodeGenerator, skip: number, wireType: number): void {
  if (wireType === VARINT) emitVarint(code, skip);
  else if (wireType === SIZED) code.line(`p = ${emitExtent(code, skip)};`);
  else code.line(`p += ${skip + (wireType === FIXED64 ? 8 : 4)};`);
}

function emitFixed(code: DecodeGenerator, skip: number, method: string, size: number): string {
  const value = code.const(`d.get${method}(${at(skip)}, true)`);
  code.line(`p += ${skip + size};`);
  return value;
}

function emitNarrow(code: DecodeGenerator, skip: number, { name, wireType, holds }: Scalar, isEnum: boolean): string {
  if (name === 'double') return emitFixed(code, skip, 'Float64', 8);
  if (name === 'float') return emitFixed(code, skip, 'Float32', 4);
  if (wireType === FIXED32) return emitFixed(code, skip, holds === 'u32' ? 'Uint32' : 'Int32', 4);
  if (name === 'uint32') return emitVarint(code, skip, { whenLong: (low) => code.line(`${low} >>>= 0;`) }).low;
  const { low } = emitVarint(code, skip, { signed: name === 'int32' && !isEnum });
  return name === 'sint32' ? code.const(`(${low} >>> 1) ^ (${low} << 31 >> 31)`) : low;
}

function emitWords(code: DecodeGenerator, skip: number, { name, wireType }: Scalar) {
  if (wireType === FIXED64) {
    return { low: code.const(`d.getInt32(${at(skip)}, true)`), high: emitFixed(code, skip + 4, 'Int32', 4) };
  }
  const { low, high } = emitVarint(code, skip, { wide: true, signed: name === 'int64' });
  if (name !== 'sint64') return { low, high };
  const sign = code.const(`${low} << 31 >> 31`, 'sign');
  return {
    low: code.const(`((${low} >>> 1) | (${high} << 31)) ^ ${sign}`),
    high: code.const(`(${high} >>> 1) ^ ${sign}`),
  };
}

export function emitScalar(code: DecodeGenerator, skip: number, scalar: Scalar, into: Sink): void {
  const { holds, type, conversion } = scalar;
  if (conversion) {
    const { sink, variable } = code.variable(type);
    emitScalar(code, skip, { ...scalar, conversion: undefined }, sink);
    return into.set(code.const(`${code.capture(conversion.read, 'convert')}(${variable})`));
  }
  const exact = storageOf(type) === holds;
  if (scalar.wireType === SIZED) {
    const stop = emitExtent(code, skip);
    if (holds === 'bytes') into.setBytes('p', stop);
    else into.setText('p', stop);
    code.line(`p = ${stop};`);
  } else if (holds === 'bool') {
    const { low } = emitVarint(code, skip, { whenLong: (low, high) => code.line(`${low} |= ${high};`) });
    into.set(`${low} !== 0`);
  } else if (isWide(holds)) {
    const { low, high } = emitWords(code, skip, scalar);
    if (exact) into.setWords(low, high);
    else into.setNumber(`${holds === 'u64' ? `(${high} >>> 0)` : high} * 4294967296 + (${low} >>> 0)`);
  } else {
    const value = emitNarrow(code, skip, scalar, type.kind === 'enum');
    if (exact) into.set(value);
    else into.setNumber(value);
  }
}
