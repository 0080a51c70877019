import { schemaToJSON, t, type Schema } from '@byteloom/core';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { workspace } from './support.js';

const Shape = t.union({ Circle: t.struct({ r: t.f64 }), Label: t.string }, { name: 'Shape' });
const files = {
  'shift.json': schemaToJSON(t.struct({ day: t.date, at: t.time('us'), shape: Shape })),
  'shifts.ndjson': `{"day":"2024-03-04","at":"09:30:00","shape":{"Label":"a"}}
{"day":"2024-03-07","at":"10:30:01","shape":{"Circle":{"r":2}}}
`,
};

it('shows dates, times and the member that is set, after a trip through Arrow', async () => {
  const { run } = workspace(files);
  await run('convert shifts.ndjson shifts.arrow --schema shift.json');
  expect((await run('inspect shifts.arrow')).stdout).toContain('2024-03-04  09:30:00  {Label: "a"}');
});

it('gives the mean of dates as a day, and counts each member', () => {
  const columns = JSON.parse(workspace(files).exec('stats shifts.ndjson --schema shift.json --json').stdout);
  expect(columns.map(({ column, type, count, min, mean }) => [column, type, count, min, mean])).toEqual([
    ['day', 'date', 2, '2024-03-04', '2024-03-05'],
    ['at', 'time<us>', 2, '09:30:00', '10:00:00.5'],
    ['shape.Circle.r', 'f64', 1, 2, 2],
    ['shape.Label', 'string?', 1, 'a', null],
  ]);
});

it('prints TypeScript in which a recursive union narrows', async () => {
  const Term: Schema = t.union(
    { Sum: t.list(t.lazy(() => Term)), Shapes: t.list(Shape), Day: t.date, Other: t.any },
    { name: 'Term' },
  );
  const use = `import type { Term } from './term.js';
    export const size = (term: Term): number => (term.Sum ? term.Sum.reduce((n, each) => n + size(each), 0) : 1);
    export const none = (term: Term): null => (term.Day ? term.Sum : null);
    // @ts-expect-error
    export const wrong = (term: Term): Date => term.Day;`;
  // Inside the package, where @byteloom/core can be found.
  const parent = fileURLToPath(new URL('../dist', import.meta.url));
  const { run, path } = workspace({ 'term.json': schemaToJSON(Term), 'use.ts': use }, parent);
  await run('schema term.json -o term.ts');
  const options = { strict: true, noEmit: true, skipLibCheck: true, types: [], lib: ['lib.es2024.d.ts'] };
  const program = ts.createProgram([path('use.ts')], { ...options, module: ts.ModuleKind.NodeNext });
  expect(ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText)).toEqual([]);
});
