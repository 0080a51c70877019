import { expect, it } from 'vitest';
import { schemaToJSON, t } from '../src/index.js';
import { t as unchecked } from '../src/runtime.js';

function everything(t) {
  const node = t.struct(
    {
      next: t.nullable(
        t.hint(
          t.lazy(() => node),
          { a: { n: 1 } },
        ),
      ),
    },
    { name: 'Node' },
  );
  return t.struct([
    ...Object.entries(t).filter(([, type]) => 'kind' in type),
    ['2', t.union({ A: t.timestamp(), B: t.nullable(t.timestamp('ns')) }, { name: 'U' })],
    ['1', t.map(t.duration('us'), t.time('100ns'))],
    ['__proto__', t.list(t.list(t.vector(t.f32, 0), 2))],
    ['enums', t.map(t.enum({ Off: 0 }), t.enum({ On: 1 }, t.u8))],
    ['hinted', t.hint(t.hint(t.vector(t.u8), { a: { n: 1, list: [{}] }, b: {} }), { a: { n: 2, unset: undefined } })],
    ['node', node],
  ]);
}

it("builds a module's schemas as the checked builders do, and freezes them", () => {
  const [schema, expected] = [everything(unchecked), everything(t)];
  expect(Object.keys(unchecked)).toEqual(Object.keys(t));
  expect(schema).toStrictEqual(expected);
  expect(JSON.stringify(schemaToJSON(schema))).toBe(JSON.stringify(schemaToJSON(expected)));
  const parts = new Set([schema]);
  for (const part of parts) for (const value of Object.values(part)) if (typeof value === 'object') parts.add(value);
  expect([...parts].filter((part) => !Object.isFrozen(part))).toEqual([]);
});
