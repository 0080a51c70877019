import { recordSchemas } from '@byteloom/contract';
import { schemaFromJSON, schemaToJSON, t } from '@byteloom/core';
import fc from 'fast-check';
import { fileURLToPath } from 'node:url';
import { runInThisContext } from 'node:vm';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { printTypeScript } from '../src/print/typescript.js';
import { PACKET, workspace } from './support.js';

const TREE = `syntax = "proto3";
message Tree { int64 id = 1; repeated Tree kids = 2; Map map = 3; Kind kind = 4; }
message Map { map<string, Tree> byName = 1; }
enum Kind { A = 0; }`;

describe('schema', () => {
  it('prints TypeScript that builds the same schema, whatever the names', () => {
    const property = fc.property(recordSchemas(), (schema) => {
      const { outputText } = ts.transpileModule(printTypeScript([['Row', schema]]), {
        compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 },
      });
      const exports = { Row: t.any };
      runInThisContext(`(exports, require) => {${outputText}}`)(exports, () => ({ t }));
      expect(schemaToJSON(exports.Row)).toBe(schemaToJSON(schema));
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('prints TypeScript whose types are checked, recursion included', async () => {
    const use = `import { Tree, type Kind } from './tree.js';
      import { Row } from './row.js';
      import { Table } from '@byteloom/core';
      export const ids: BigInt64Array = Table.fromRows(Tree, []).column('id').values;
      export const deep = (tree: Tree): Kind | undefined => tree.map?.byName.get('a')?.kids[0]?.kind;
      export const year = (row: Row): number => row['1990'];
      // @ts-expect-error
      export const wrong = (tree: Tree): string => tree.kids[0].id;`;
    // Inside the package, where @byteloom/core can be found.
    const parent = fileURLToPath(new URL('../dist', import.meta.url));
    const { run, path } = workspace({ 'tree.proto': TREE, 'row.csv': 'name,1990\nx,1\n', 'use.ts': use }, parent);
    await run('schema tree.proto -o tree.ts');
    await run('schema row.csv -o row.ts --header');
    const options = {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      noUnusedLocals: true,
      types: [],
      lib: ['lib.es2024.d.ts'],
    };
    const program = ts.createProgram([path('use.ts')], { ...options, module: ts.ModuleKind.NodeNext });
    const problems = ts
      .getPreEmitDiagnostics(program)
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
    expect(problems).toEqual([]);
  });

  it('prints the other languages, from a schema file or from data', async () => {
    const { run } = workspace({ 'p.cs': PACKET, 'data.json': '[{"n":1}]' });
    const saved = await run('schema data.json --to json');
    expect(schemaFromJSON(saved.stdout)).toEqual(t.struct({ n: t.i32 }));
    await run('schema p.cs -o saved.json');
    expect((await run('schema saved.json --to proto')).stdout).toMatch(/message Packet \{[^}]*int32 Value = 2;/);
    expect((await run('schema saved.json --to c')).stdout).toContain('int32_t Value;');
    expect((await run('schema data.json --to cs --name Point')).stdout).toMatch(/struct Point[^}]*public int n;/);
    await expect(run('schema p.cs --to go')).rejects.toThrow('one of ts, json, proto, cs, c');
  });
});
