import type { Schema, StructNode } from '@byteloom/core';
import * as plugin from '@byteloom/core/plugin';
import type { BareNode, IntegerKind } from '@byteloom/core/plugin';
import fc from 'fast-check';

const { fromHalf, isWide, joinDecimal, NUMBERS, unwrap, vectorClass } = plugin;

/** Narrows the values of a type, for a format that cannot hold them all. */
export type ValueOverride = (type: BareNode) => fc.Arbitrary<unknown> | undefined;

/** Integers of every bit length, since that is where encodings change. */
function integers(kind: IntegerKind): fc.Arbitrary<bigint> {
  const [min, max] = [BigInt(NUMBERS[kind].min), BigInt(NUMBERS[kind].max)];
  const shift = fc.bigInt(0n, BigInt(8 * NUMBERS[kind].array.BYTES_PER_ELEMENT));
  return fc.tuple(fc.bigInt(min, max), shift).map(([value, bits]) => value >> bits);
}

const awkward = fc.constantFrom('a', 'é', '€', '😀', '\ufeff', '\0', '"', ',', '\n', ' ', '=', '1');
const texts = fc.oneof(
  fc.string(),
  fc.string({ unit: awkward }),
  fc.string({ unit: 'binary', maxLength: 70, size: 'max' }),
  fc.string({ maxLength: 300, size: 'max' }),
);

/** Within what .NET's decimal holds. */
const decimals = fc
  .record({ negative: fc.boolean(), coefficient: fc.bigInt(0n, 2n ** 96n - 1n), scale: fc.nat(28) })
  .map(joinDecimal);

/** From 1900 to 2200, as for timestamps. */
const days = fc.integer({ min: -25_567, max: 84_006 });

/** What JSON holds, which every self-describing format does. */
const anyScalars = fc.oneof(fc.constant(null), fc.boolean(), fc.integer(), fc.constant(1.5), fc.string());
const anything = fc.oneof(
  anyScalars,
  fc.array(anyScalars),
  anyScalars.map((inner) => ({ inner })),
);

/** Random values of a schema, exactly as decoding gives them. */
export function valuesOf(schema: Schema, override?: ValueOverride, depth = 0): fc.Arbitrary<unknown> {
  const { type, nullable } = unwrap(schema);
  // Recursion has to stop somewhere.
  const exhausted = depth > 4 && plugin.isRecursive(schema);
  if (nullable && exhausted) return fc.constant(null);
  const inner = (child: Schema) => valuesOf(child, override, depth + 1);

  function items({ item, length }: { item: Schema; length?: number }): fc.Arbitrary<unknown[]> {
    if (depth > 3 && plugin.isRecursive(item)) return fc.constant([]);
    const most = depth < 2 && !plugin.isRecursive(item) ? 20 : 3;
    return fc.array(inner(item), { minLength: length ?? 0, maxLength: length ?? most, size: 'max' });
  }

  function members(union: StructNode): fc.Arbitrary<unknown> {
    const choices = union.fields.flatMap((field, position) => {
      const { type: member } = unwrap(field.type);
      const recurs = member.kind === 'struct' && member.fields.some((child) => plugin.isRecursive(child.type));
      if (depth > 4 && (recurs || plugin.isRecursive(field.type)) && union.fields.length > 1) return [];
      const values = inner(member).filter((value) => value !== null);
      return values.map((value) => plugin.unionValue(union, position, value));
    });
    return fc.oneof(...choices);
  }

  function present(): fc.Arbitrary<unknown> {
    if (type.kind === 'struct' && type.union) return members(type);
    if (type.kind === 'timestamp' && type.date) return days.map((day) => new Date(day * 864e5));
    if (type.kind === 'duration' && type.time) {
      const perSecond = 1_000_000_000n / plugin.NANOSECONDS[type.unit];
      const seconds = fc.bigInt(0n, 86_399n).map((second) => second * perSecond);
      return fc.oneof(fc.bigInt(0n, 86_400n * perSecond - 1n), seconds);
    }
    switch (type.kind) {
      case 'bool':
        return fc.boolean();
      case 'f16':
        return fc.nat(0xffff).map(fromHalf);
      case 'f32':
        return fc.oneof(fc.float(), fc.integer({ min: -999, max: 999 }));
      case 'f64':
        return fc.oneof(fc.double(), fc.integer());
      case 'string':
        return texts;
      case 'bytes':
        return fc.oneof(fc.uint8Array(), fc.uint8Array({ maxLength: 300, size: 'max' }));
      case 'uuid':
        return fc.uuid();
      case 'decimal':
        return decimals;
      case 'any':
        return anything;
      case 'timestamp':
      case 'duration': {
        // From 1900 to 2200, which every unit and format reaches.
        const perSecond = 1_000_000_000n / plugin.NANOSECONDS[type.unit];
        const counts = fc.bigInt(-2_208_988_800n * perSecond, 7_258_118_400n * perSecond);
        const times = fc.oneof(
          counts,
          counts.map((count) => count - (count % perSecond)),
        );
        return type.unit === 'ms' ? times.map((count) => new Date(Number(count))) : times;
      }
      case 'enum': {
        const numbers = integers(type.base).map(Number).filter(Number.isSafeInteger);
        return fc.oneof(numbers, fc.constantFrom(0, ...Object.values(type.members)));
      }
      case 'list':
        return items(type);
      case 'vector':
        return items(type).map((list) => new (vectorClass(type.item.kind) as typeof Float64Array)(list as number[]));
      case 'map':
        return fc.array(fc.tuple(inner(type.key), inner(type.value)), { maxLength: 3 }).map((pairs) => new Map(pairs));
      case 'struct':
        return fc
          .tuple(...type.fields.map((field) => inner(field.type)))
          .map((values) => Object.fromEntries(type.fields.map(({ name }, index) => [name, values[index]])));
      default:
        return isWide(type.kind) ? integers(type.kind) : integers(type.kind).map(Number);
    }
  }

  const values = override?.(type) ?? present();
  return nullable ? fc.option(values, { freq: 3 }) : values;
}
