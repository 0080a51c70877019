// Checked by the compiler, under `typecheck`; nothing here runs.
import { expectTypeOf } from 'vitest';
import { t, Table, type Schema } from '../src/index.js';
import { flatten } from '../src/table/flatten.js';

const Trip = t.struct({
  id: t.string,
  stops: t.list(t.struct({ n: t.u8, at: t.nullable(t.struct({ time: t.i64 })) })),
});
const feed = Table.fromRows(
  t.struct({ head: t.struct({ n: t.u16 }), trips: t.list(Trip), fares: t.map(t.string, t.f64) }),
  [],
);

expectTypeOf(flatten(feed).column('head.n').values).toEqualTypeOf<Uint16Array>();
expectTypeOf(flatten(feed).get(0).trips[0]!.id).toEqualTypeOf<string>();
expectTypeOf(flatten(feed, 'fares').get(0)['fares.value']).toEqualTypeOf<number>();
expectTypeOf(flatten(feed, 'trips.stops').get(0)).toEqualTypeOf<{
  'head.n': number;
  'trips.id': string;
  'trips.stops.n': number;
  'trips.stops.at.time': bigint | null;
  fares: Map<string, number>;
}>();
// @ts-expect-error The list is not on the path.
flatten(feed, 'trips').column('trips.stops.n');

const lists = Table.fromRows(t.struct({ a: t.list(t.list(t.u8)), b: t.lazy(() => Trip) }), []);
expectTypeOf(flatten(lists, 'a').get(0).a).toEqualTypeOf<number[]>();
expectTypeOf(flatten(lists, 'b.stops').get(0)['b.stops.n']).toBeUnknown();

declare const [anyTable, anyPath]: [Table<Schema>, string | undefined];
expectTypeOf(flatten(anyTable, anyPath)).toExtend<Table>();
expectTypeOf(flatten(anyTable).get(0).any).toBeUnknown();
expectTypeOf(flatten(feed, anyPath).get(0).any).toBeUnknown();
