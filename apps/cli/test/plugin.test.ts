import { describe, expect, it } from 'vitest';
import { workspace } from './support.js';

const CORE = import.meta.resolve('@byteloom/core');

const files = {
  'rows.json': '[{"id":1,"name":"Ann"},{"id":2,"name":null}]',
  'row.mjs': `import { t } from '${CORE}'; export const Row = t.struct({ id: t.u8 });`,
  'row.names': '\ufeffid\r\n',
  'lines.mjs': `import { t, Table } from '${CORE}';
    export const lines = {
      name: 'lines',
      extensions: ['.lines'],
      options: { linePrefix: { type: 'string', description: '' }, type: { type: 'number', description: '' } },
      importers: {
        '.names'(text) {
          if (!text.trim()) throw new Error('it has no names');
          return { Names: t.struct(text.trim().split(' ').map((name) => [name, t.u8])) };
        },
      },
      exporters: {
        names: ({ fields }, { name, linePrefix = '' }) => linePrefix + name + ': ' + fields.map((field) => field.name),
      },
      codec: (schema, { linePrefix = '', type = 1 }) => ({
        schema,
        async *encodeStream(tables) {
          for await (const table of tables) for (const { id } of table) yield Buffer.from(linePrefix + id * type);
        },
        async *decodeStream(chunks) {
          for await (const chunk of chunks) yield Table.fromRows(schema, Array.from(chunk, (byte) => ({ id: byte - 48 })));
        },
      }),
    };`,
};

describe('--plugin', () => {
  it('writes and reads a format, with its flags and a schema from a module', async () => {
    const { run, json } = workspace(files);
    const flags = '--plugin ./lines.mjs -s row.mjs';
    expect((await run(`convert rows.json - --to lines ${flags} --line-prefix # --out-type 3`)).stdout).toBe('#3#6');
    await run(`convert rows.json out.lines ${flags}`);
    await run('--plugin lines.mjs convert out.lines back.json -s row.mjs');
    expect(json('back.json')).toEqual([{ id: 1 }, { id: 2 }]);
  });

  it('reads schema files in its language', async () => {
    const { run } = workspace({ ...files, 'empty.names': '' });
    expect((await run('convert rows.json - --to csv -s row.names --plugin lines.mjs')).stdout).toBe('id\n1\n2\n');
    expect((await run('schema row.names --to proto --plugin lines.mjs')).stdout).toContain('message Names {');
    await expect(run('schema empty.names --plugin lines.mjs')).rejects.toThrow(/^empty.names: it has no names/);
  });

  it('prints schemas in its language, from a schema file or from data', async () => {
    const { run, text } = workspace(files);
    expect((await run('schema row.mjs --to names --line-prefix # --plugin lines.mjs')).stdout).toBe('#Row: id');
    await run('schema rows.json -o out.names --name Person --line-prefix # --plugin lines.mjs');
    expect(text('out.names')).toBe('#Person: id,name');
  });

  it('refuses a module without a format', async () => {
    const { run } = workspace(files);
    await expect(run('inspect rows.json --plugin row.mjs')).rejects.toThrow('row.mjs: the module exports no format');
  });
});
