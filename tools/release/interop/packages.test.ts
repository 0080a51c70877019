import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { COMMAND, entriesOf, LIBRARIES, ROOT } from '../src/workspace.js';
import { pack, project, run, tool } from './support.js';

let tarballs;

beforeAll(() => {
  tarballs = pack([...LIBRARIES, COMMAND].map(({ name }) => name));
});

const codecProgram = (name) => `import { ${name} } from '@byteloom/${name}';
const codec = ${name}.codec(t.struct({ n: t.i32 }));
const values: Int32Array = codec.decodeTable(codec.encodeTable([{ n: 42 }])).column('n').values;
console.log(values[0]);`;

const PROGRAMS = {
  core: `console.log(Table.fromRows(t.i32, [42]).get(0));`,
  tasks: `import { createPool } from '@byteloom/tasks';
const pool = createPool<typeof import('./kernels.js')>(new URL('./kernels.js', import.meta.url));
const answer: number = await pool.submit('first', [Table.fromRows(t.i32, [42], { shared: true })]);
console.log(answer);`,
  sendable: `import { Mutex, SharedMap } from '@byteloom/sendable';
const map = new SharedMap(t.string, t.i32).set('a', 42);
console.log(await new Mutex().run(() => map.get('a')));`,
};

describe.each(LIBRARIES.map((library) => [library.name, library]))('%s', (name, library) => {
  const short = name.split('/')[1];

  it('works with only core beside it, from strict TypeScript, JavaScript and require', { timeout: 180_000 }, () => {
    const folder = project({
      'main.ts': `import { t, Table } from '@byteloom/core';\n${PROGRAMS[short] ?? codecProgram(short)}`,
      'kernels.ts': `import type { Table } from '@byteloom/core';\nexport const first = (table: Table) => Number(table.get(0));`,
    });
    run(folder, 'npm', 'install', '--prefer-offline', ...new Set([tarballs['@byteloom/core'], tarballs[name]]));
    expect(readdirSync(join(folder, 'node_modules/@byteloom')).sort()).toEqual([...new Set(['core', short])].sort());

    // The packages' own declarations are checked too, with no Node types at hand.
    run(
      folder,
      tool('tsc'),
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      '--skipDefaultLibCheck',
      'main.ts',
      'kernels.ts',
    );
    expect(run(folder, 'node', 'main.js')).toBe('42');
    for (const entry of entriesOf(library)) {
      expect(
        Number(run(folder, 'node', '--input-type=commonjs', '-p', `Object.keys(require('${entry}')).length`)),
      ).toBeGreaterThan(0);
    }
  });

  it('passes publint and are-the-types-wrong', () => {
    expect(run(ROOT, tool('publint'), '--strict', tarballs[name])).not.toMatch(/Errors|Warnings/);
    expect(run(ROOT, tool('attw'), tarballs[name], '--profile', 'esm-only')).toContain(name);
  });
});

it('installs the command from its tarball', { timeout: 180_000 }, () => {
  const folder = project({ 'in.csv': 'n\n42\n' });
  run(ROOT, tool('publint'), '--strict', tarballs[COMMAND.name]);
  run(folder, 'npm', 'install', '--prefer-offline', ...Object.values(tarballs));
  expect(run(folder, 'npx', '--no', 'byteloom', 'convert', 'in.csv', '-', '--to', 'ndjson')).toBe('{"n":42}');
});
