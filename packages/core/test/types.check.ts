// Checked by the compiler, under `typecheck`; nothing here runs.
import { expectTypeOf } from 'vitest';
import { t, Table, type BitVector, type Format, type Infer, type Input, type Schema } from '../src/index.js';

const Flight = t.struct({
  delay: t.i16,
  id: t.u64,
  origin: t.string,
  gate: t.nullable(t.u8),
  late: t.hint(t.bool, { example: { number: 1 } }),
  at: t.timestamp(),
  path: t.vector(t.f32),
  crew: t.list(t.struct({ rank: t.enum({ Captain: 0 }, t.u8) })),
  fares: t.map(t.string, t.decimal),
});

expectTypeOf<Infer<typeof Flight>>().toEqualTypeOf<{
  delay: number;
  id: bigint;
  origin: string;
  gate: number | null;
  late: boolean;
  at: Date;
  path: Float32Array;
  crew: { rank: number }[];
  fares: Map<string, string>;
}>();

const Small = t.struct({ id: t.i64, note: t.nullable(t.string) });
expectTypeOf({ id: 1 }).toExtend<Input<typeof Small>>();
// @ts-expect-error id is required
Table.fromRows(Small, [{ note: 'x' }]);

declare const format: Format;
const table = format.codec(Flight).decodeTable(new Uint8Array());
expectTypeOf(table.column('delay').values).toEqualTypeOf<Int16Array>();
expectTypeOf(table.column('gate').values).toEqualTypeOf<Uint8Array>();
expectTypeOf(table.column('gate').validity).toEqualTypeOf<BitVector>();
expectTypeOf(table.column('late').values).toEqualTypeOf<BitVector>();
expectTypeOf(table.column('origin').offsets).toEqualTypeOf<Int32Array>();
expectTypeOf(table.column('crew').child('item').child('rank').values).toEqualTypeOf<Uint8Array>();
// @ts-expect-error there is no such column
table.column('dealy');

const projected = format.codec(Flight).decodeTable(new Uint8Array(), { columns: ['delay'], shared: true });
expectTypeOf(projected.get(0)).toEqualTypeOf<{ delay: number }>();
expectTypeOf(table.select(['id']).column('id').values).toEqualTypeOf<BigUint64Array>();
// @ts-expect-error the column was not read
projected.column('origin');
// @ts-expect-error there is no such column
format.codec(Flight).decodeTable(new Uint8Array(), { columns: ['dealy'] });

// A typed table can be passed wherever any table will do.
export const loose: Table = table;
declare const imported: Schema;
format.codec(imported).encodeTable(table);
expectTypeOf(
  format
    .codec(imported)
    .decodeTable(new Uint8Array(), { columns: ['x'] })
    .column('x')
    .get(0),
).toBeUnknown();

interface Tree {
  children: Tree[];
}
const Tree: Schema<Tree> = t.struct({ children: t.list(t.lazy(() => Tree)) });
expectTypeOf(format.codec(Tree).decode(new Uint8Array())).toEqualTypeOf<Tree>();
