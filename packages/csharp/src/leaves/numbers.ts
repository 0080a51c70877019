import type { LeafNode, NumberKind } from '@byteloom/core/plugin';
import { ByteloomError, check, checkerOf, fromHalf, isWide, NUMBERS, toHalf } from '@byteloom/core/runtime';
import type { Leaf } from './leaf.js';

/** The type's name in DataView's methods, which differ from those for Int32 only in the type of the value. */
export const methodOf = (kind: NumberKind) => NUMBERS[kind].array.name.replace('Array', '') as 'Int32';

const C_FLOATS: Record<string, string> = { f16: 'uint16_t', f32: 'float', f64: 'double' };
const cTypeOf = (kind: NumberKind) => C_FLOATS[kind] ?? `${kind[0] === 'u' ? 'u' : ''}int${kind.slice(1)}_t`;

export function numberLeaf(kind: NumberKind, little: boolean): Leaf {
  const [method, size] = [methodOf(kind), NUMBERS[kind].array.BYTES_PER_ELEMENT];
  const [getter, setter, checked] = [`get${method}`, `set${method}`, check[kind]] as const;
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
    form: { is: 'number', kind, little },
  };
  if (kind !== 'f16') return leaf;
  return {
    ...leaf,
    read: (view, _, at) => fromHalf(view.getUint16(at, little)),
    write: (view, _, at, value) => view.setUint16(at, toHalf(check.f16(value)), little),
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
  };
}

/** What a bool writes for true. VariantBool is the only one of two bytes. */
export const truthOf = (kind: NumberKind): number => (kind === 'i16' ? -1 : 1);

/** Any bits but zero are true. */
export function boolLeaf(kind: 'u8' | 'i16' | 'i32', little: boolean): Leaf {
  const base = numberLeaf(kind, little);
  const truth = truthOf(kind);
  return {
    ...base,
    name: `bool${base.size}`,
    isLoose: (value) => value === true,
    read: (view, bytes, at) => base.read(view, bytes, at) !== 0,
    write: (view, bytes, at, value) => base.write(view, bytes, at, check.bool(value) ? truth : 0),
    form: { is: 'bool', kind, little },
  };
}

/** A pointer of four bytes. It is a bigint as on any other target, so that one schema serves both. */
export function narrowPointerLeaf(signed: boolean, little: boolean): Leaf {
  const kind = signed ? 'i32' : 'u32';
  const base = numberLeaf(kind, little);
  return {
    ...base,
    native: false,
    read: (view, bytes, at) => BigInt(base.read(view, bytes, at) as number),
    write(view, bytes, at, value) {
      const wide = check[signed ? 'i64' : 'u64'](value);
      if (wide >= NUMBERS[kind].min && wide <= NUMBERS[kind].max) return base.write(view, bytes, at, wide);
      throw new ByteloomError('range', `${wide} does not fit a pointer of 4 bytes`, { advice: 'Check pointerSize.' });
    },
    form: { is: 'pointer', kind, little },
  };
}
