import { expect, it } from 'vitest';
import { t } from '../src/index.js';
import { hintsOf } from '../src/plugin.js';

it("throws an importer's reason only for the format that it concerns", () => {
  const schema = t.nullable(t.hint(t.any, { one: { problem: 'a.txt:3: Tag is not known' }, other: { key: 1 } }));
  expect(() => hintsOf(schema, 'one')).toThrow(
    expect.objectContaining({ code: 'schema', message: 'a.txt:3: Tag is not known.' }),
  );
  expect(hintsOf(schema, 'other')).toEqual({ key: 1 });
});
