import { expect, it } from 'vitest';
import { t, type Schema } from '../src/index.js';
import { SchemaInferrer } from '../src/plugin.js';

it('lets a format merge the types that it gave each field', () => {
  const units: Record<string, Schema> = { coarse: t.timestamp('us'), fine: t.timestamp('ns') };
  const inferrer = new SchemaInferrer({
    classify: (value) => (typeof value === 'string' ? units[value] : undefined),
    widen: (leaves) => (leaves.length > 1 ? [units.fine!] : leaves),
  });
  inferrer.add({ a: 'coarse', b: 'coarse' });
  inferrer.add({ a: 'fine', b: 'coarse' });
  expect(inferrer.schema()).toEqual(t.struct({ a: t.timestamp('ns'), b: t.timestamp('us') }));
});
