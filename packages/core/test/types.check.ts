// Checked by the compiler, under `typecheck`; nothing here runs.
import { expectTypeOf } from 'vitest';
import {
  ByteWriter,
  t,
  Table,
  type BitVector,
  type Format,
  type Infer,
  type Input,
  type Schema,
} from '../src/index.js';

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

const Shape = t.union({ Circle: t.struct({ r: t.f64 }), Label: t.string, Id: t.i64 });
expectTypeOf<Infer<typeof Shape>>().toEqualTypeOf<
  | { Circle: { r: number }; Label: null; Id: null }
  | { Circle: null; Label: string; Id: null }
  | { Circle: null; Label: null; Id: bigint }
>();
const shapes = format.codec(Shape);
const shape = shapes.decode(new Uint8Array());
if (shape.Circle) expectTypeOf(shape.Label).toBeNull();
else if (shape.Label === null) expectTypeOf(shape.Id).toEqualTypeOf<bigint>();
shapes.encodeTable([shape, { Label: 'a' }, { Id: 1, Label: null }]);
// @ts-expect-error no member is set
shapes.encode({});
// @ts-expect-error two members are set
shapes.encode({ Label: 'a', Id: 1 });
// @ts-expect-error there is no such member
shapes.encode({ Square: 1 });
const shapeTable = shapes.decodeTable(new Uint8Array());
expectTypeOf(shapeTable.column('Id').values).toEqualTypeOf<BigInt64Array>();
expectTypeOf(shapeTable.column('Label').get(0)).toEqualTypeOf<string | null>();
expectTypeOf(shapeTable.select(['Label']).get(0)).toEqualTypeOf<{ Label: string | null }>();

const Shift = t.struct({ day: t.date, start: t.time('us'), shape: t.nullable(Shape) });
const shifts = Table.fromRows(Shift, [{ day: new Date(0), start: 0 }]);
expectTypeOf(shifts.get(0)).toEqualTypeOf<{ day: Date; start: bigint; shape: Infer<typeof Shape> | null }>();
expectTypeOf(shifts.column('day').values).toEqualTypeOf<BigInt64Array>();

type Sum = { Number: number; Terms: null } | { Number: null; Terms: Sum[] };
const Sum: Schema<Sum> = t.union({ Number: t.f64, Terms: t.list(t.lazy(() => Sum)) });
expectTypeOf(format.codec(Sum).decode(new Uint8Array())).toEqualTypeOf<Sum>();

// A narrower type would refuse a subclass, and a variable that is later given other bytes.
expectTypeOf(new ByteWriter().toBytes()).toEqualTypeOf<Uint8Array>();
