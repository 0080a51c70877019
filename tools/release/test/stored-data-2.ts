import { t } from '@byteloom/core';

// What schema-2.json and the files named refined.* in stored/ hold. They are never rewritten, so neither is this.

const Shape = t.union(
  { Circle: t.struct({ r: t.f64 }), Label: t.string, Group: t.struct({ parts: t.list(t.lazy(() => Shape)) }) },
  { name: 'Shape' },
);

export const Refined = t.struct(
  {
    day: t.date,
    opens: t.time('100ns'),
    closes: t.nullable(t.time('us')),
    limit: t.nullable(t.union({ Until: t.date, Count: t.i32 })),
    shapes: t.list(Shape),
  },
  { name: 'Refined' },
);

const shape = (member) => ({ Circle: null, Label: null, Group: null, ...member });

export const refinedRows = [
  { day: new Date(0), opens: 0n, closes: null, limit: null, shapes: [] },
  {
    day: new Date('2024-03-04'),
    opens: 342_000_000_000n,
    closes: 86_399_999_999n,
    limit: { Until: new Date('1969-12-31'), Count: null },
    shapes: [shape({ Circle: { r: 1.5 } }), shape({ Group: { parts: [shape({ Label: '' })] } })],
  },
  { day: new Date('0001-01-01'), opens: 1n, closes: 0n, limit: { Until: null, Count: 0 }, shapes: [] },
];
