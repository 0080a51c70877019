import { expect, it } from 'vitest';
import { publicApis, undocumented } from '../src/api.js';
import { entriesOf, LIBRARIES } from '../src/workspace.js';

// Each line in these snapshots is a promise to users. Adding to them is safe; changing or removing one is a break.
it.each([...publicApis(LIBRARIES.flatMap(entriesOf))])('%s keeps its public API', async (entry, api) => {
  expect(api.replace(/'any'|"any"|\bany[(:]/g, '')).not.toMatch(/\bany\b/);
  await expect(api).toMatchFileSnapshot(`__snapshots__/${entry.replace('@byteloom/', '').replace('/', '.')}.api.txt`);
});

it('has a doc comment on every export', () => {
  expect(undocumented(LIBRARIES.flatMap(entriesOf))).toEqual([]);
});
