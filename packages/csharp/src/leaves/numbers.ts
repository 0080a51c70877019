import { ByteloomError } from '@byteloom/core';
import { check, checkerOf, fromHalf, isWide, NUMBERS, toHalf } from '@byteloom/core/plugin';
import type { LeafNode, NumberKind } from '@byteloom/core/plugin';
import type { Leaf } from './leaf.js';

// DataView's methods for the other types differ from these only in the type of the value.
const methodOf = (kind: NumberKind) => NUMBERS[kind].array.name.replace('Array', '') as 'Int32';

const C_FLOATS: Record<string, string> = { f16: 'uint16_t', f32: 'float', f64: 'double' };
const cTypeOf = (kind: NumberKind) => C_FLOATS[kind] ?? `${kind[0] === 'u' ? 'u' : ''}int${kind.slice(1)}_t`;

/** The expressions for the halves of 64 bits. */
export const loadWords = (at: string, little: boolean): [low: string, high: string] => [
  `d.getInt32(${at}${little ? '' : ' + 4'}, ${little})`,
  `d.getInt32(${at}${little ? ' + 4' : ''}, ${little})`,
];

export const storeWords = (at: string, little: boolean, { low, high }: { low: string; high: string }): string =>
  `d.setInt32(${at}, ${little ? low : high}, ${little}); d.setInt32(${at} + 4, ${little ? high : low}, ${little});`;

function accepts(kind: NumberKind, value: string): string {
  const { min, max } = NUMBERS[kind];
  if (isWide(kind)) {
    return `typeof ${value} === 'bigint' && BigInt.as${kind === 'u64' ? 'Uint' : 'Int'}N(64, ${value}) === ${value}`;
  }
  const number = `typeof ${value} === 'number'`;
  if (kind === 'f64') return number;
  if (kind === 'f32') return `${number} && !(Math.abs(${value}) > ${max})`;
  if (kind === 'u32' || kind === 'i32') return `${number} && (${value} ${kind === 'u32' ? '>>>' : '|'} 0) === ${value}`;
  if (min === 0) return `${number} && (${value} & ${max}) === ${value}`;
  return `${number} && (${value} | 0) === ${value} && ${value} >= ${min} && ${value} <= ${max}`;
}

export function numberLeaf(kind: NumberKind, little: boolean): Leaf {
  const [method, size] = [methodOf(kind), NUMBERS[kind].array.BYTES_PER_ELEMENT];
  const [getter, setter, checked] = [`get${method}`, `set${method}`, check[kind]] as const;
  const order = size > 1 ? `, ${little}` : '';
  const get = (view: string, at: string) => `${view}.${getter}(${at}${order})`;
  const set = (view: string, at: string, value: string) => `${view}.${setter}(${at}, ${value}${order});`;
  const leaf: Leaf = {
    kind: 'leaf',
    name: kind,
    size,
    align: size,
    c: cTypeOf(kind),
    native: little || size === 1,
    isLoose: Number.isNaN,
    read: (view, _, at) => view[getter](at, little),
    write: (view, _, at, value) => view[setter](at, checked(value) as number, little),
    emitRead: (_, into, at) => (isWide(kind) ? into.setWords(...loadWords(at, little)) : into.set(get('d', at))),
    emitWrite: (code, from, at) =>
      code.line(isWide(kind) ? storeWords(at, little, from.words()) : set('d', at, from.value())),
    direct: { get, set, accepts: (value) => accepts(kind, value) },
  };
  if (kind !== 'f16') return leaf;
  return {
    ...leaf,
    read: (view, _, at) => fromHalf(view.getUint16(at, little)),
    write: (view, _, at, value) => view.setUint16(at, toHalf(check.f16(value)), little),
    emitRead: (_, into, at) => into.setHalf(get('d', at)),
    emitWrite: (code, from, at) => code.line(set('d', at, from.half())),
    direct: undefined,
  };
}

export function enumLeaf(type: Extract<LeafNode, { kind: 'enum' }>, little: boolean): Leaf {
  const base = numberLeaf(type.base, little);
  if (!isWide(type.base)) return base;
  const checked = checkerOf(type);
  return {
    ...base,
    partial: true,
    read: (view, bytes, at) => checked(base.read(view, bytes, at)),
    write: (view, bytes, at, value) => base.write(view, bytes, at, checked(value)),
    direct: undefined,
  };
}

/** Any bits but zero are true. */
export function boolLeaf(kind: 'u8' | 'i16' | 'i32', little: boolean): Leaf {
  const base = numberLeaf(kind, little);
  // VariantBool is the only bool of two bytes, and its true is -1.
  const truth = kind === 'i16' ? -1 : 1;
  const get = (view: string, at: string) => `${base.direct!.get(view, at)} !== 0`;
  const set = (view: string, at: string, value: string) => base.direct!.set(view, at, `${value} ? ${truth} : 0`);
  return {
    ...base,
    name: `bool${base.size}`,
    isLoose: (value) => value === true,
    read: (view, bytes, at) => base.read(view, bytes, at) !== 0,
    write: (view, bytes, at, value) => base.write(view, bytes, at, check.bool(value) ? truth : 0),
    emitRead: (_, into, at) => into.set(get('d', at)),
    emitWrite: (code, from, at) => code.line(set('d', at, from.value())),
    direct: { get, set, accepts: (value) => `typeof ${value} === 'boolean'` },
  };
}

/** A pointer of four bytes. It is a bigint as on any other target, so that one schema serves both. */
export function narrowPointerLeaf(signed: boolean, little: boolean): Leaf {
  const kind = signed ? 'i32' : 'u32';
  const base = numberLeaf(kind, little);
  const highOf = (low: string) => (signed ? `${low} >> 31` : '0');
  return {
    ...base,
    native: false,
    read: (view, bytes, at) => BigInt(base.read(view, bytes, at) as number),
    write(view, bytes, at, value) {
      const wide = check[signed ? 'i64' : 'u64'](value);
      if (wide >= NUMBERS[kind].min && wide <= NUMBERS[kind].max) return base.write(view, bytes, at, wide);
      throw new ByteloomError('range', `${wide} does not fit a pointer of 4 bytes`, { advice: 'Check pointerSize.' });
    },
    emitRead(code, into, at) {
      const low = code.const(`d.getInt32(${at}, ${little})`);
      into.setWords(low, highOf(low));
    },
    emitWrite(code, from, at) {
      const { low, high } = from.words();
      code.bailIf(`${high} !== ${highOf(low)}`);
      code.line(`d.setInt32(${at}, ${low}, ${little});`);
    },
    direct: undefined,
  };
}
