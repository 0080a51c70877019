import { ALL_LEAVES, recordSchemas } from '@byteloom/contract';
import { t, type Schema } from '@byteloom/core';
import { storageOf, unwrap } from '@byteloom/core/plugin';
import fc from 'fast-check';

export const leaves = ALL_LEAVES.filter(({ kind }) => kind !== 'any');

const hint = (schema: Schema, protobuf: Record<string, string | number | boolean>) => t.hint(schema, { protobuf });

/** The protobuf types that hold every value of a core type. */
function typesFor(leaf: Schema): string[] {
  const { type } = unwrap(leaf);
  if (type.kind === 'uuid') return ['bcl.Guid'];
  if (type.kind === 'decimal') return ['bcl.Decimal'];
  if ('unit' in type) return type.unit === 'ns' ? [] : [type.kind === 'duration' ? 'bcl.TimeSpan' : 'bcl.DateTime'];
  const storage = storageOf(type) ?? '';
  const names = storage[0] === 'i' ? ['int', 'sint', 'sfixed'] : storage[0] === 'u' ? ['uint', 'fixed'] : [];
  const signedToo = storage === 'u32' ? ['int64', 'sint64'] : storage === 'u8' ? ['int32', 'sint32'] : [];
  const widths = storage.endsWith('64') ? [64] : [32, 64];
  return [...names.flatMap((name) => widths.map((width) => name + width)), ...signedToo];
}

export const hintedLeaves = leaves.flatMap((leaf) => [
  hint(leaf, { wrapper: true }),
  ...typesFor(leaf).map((type) => hint(leaf, { type })),
]);

const fieldHints = fc.record({ packed: fc.boolean(), group: fc.boolean(), required: fc.boolean() });
const numbers = fc.shuffledSubarray([1, 2, 15, 16, 2047, 2048, 300_000, 2 ** 28, 2 ** 29 - 1], { minLength: 6 });

/** Random records that use every hint but oneof. */
export const hintedSchemas = fc
  .tuple(
    recordSchemas({ leaves: [...leaves, ...hintedLeaves], refined: true }),
    numbers,
    fc.array(fieldHints, { minLength: 6, maxLength: 6 }),
  )
  .map(([schema, number, hints]): Schema => {
    const fields = schema.kind === 'struct' ? schema.fields : [];
    return t.struct(
      fields.map(({ name, type }, k) => [name, hint(type, { ...hints[k], number: number[k]! })] as const),
    );
  });

/** For each form that a generated module may import, a record that needs it and no other. */
export const formSchemas = {
  bclConversion: t.struct({ id: hint(t.uuid, { type: 'bcl.Guid' }) }),
  defaultOf: t.struct({ n: hint(t.i64, { default: '7' }) }),
  googleTime: t.struct({ at: t.timestamp() }),
  messageSetItems: hint(t.struct({ item: t.nullable(t.struct({})) }), { messageSet: true }),
  scalarConversion: t.struct({ day: hint(t.date, { type: 'DateOnly' }) }),
  splitRecord: t.hint(t.struct({ n: hint(t.i32, { part: 1 }) }), { protobuf: { parts: [{ number: 9, group: true }] } }),
  unionShape: t.struct({ shape: t.union({ Radius: t.f64, Label: t.string }) }),
};
