import { spawnSync } from 'node:child_process';
import { describe, expect, it, vi } from 'vitest';
import { PERSON, workspace } from './support.js';

const files = {
  'in.csv': 'zip;day;sum\n1234;2024-03-04;1,5\n;2024-03-05;2\n',
  'in.json': '[{"name":"Ann","id":1}]',
  'trips.ndjson': '{"stops":[{"n":1}],"a.b":2}\n',
  'p.proto': PERSON,
};

describe('a flag without a side', () => {
  it("leaves another format's dialect alone, and says so", async () => {
    const { stdout, stderr } = await workspace(files).run('convert in.csv - --to tsv --delimiter ; --decimal ,');
    expect(stdout).toBe('zip\tday\tsum\n1234\t2024-03-04\t1.5\n\t2024-03-05\t2\n');
    expect(stderr).toContain("--out-delimiter sets the output's");
  });

  it('serves both sides of one format, unless it is only for reading', async () => {
    const result = await workspace(files).run('convert in.csv - --to csv --delimiter ; --encoding windows-1252');
    expect(result).toEqual({ stdout: files['in.csv'], stderr: '' });
  });

  it("means protobuf's side by delimited", async () => {
    const { run, bytes } = workspace(files);
    await run('convert in.json a.msgpack');
    await run('convert a.msgpack b.pb --framing delimited -s p.proto -t Person');
    expect(bytes('b.pb').toString('hex')).toBe('070a03416e6e1001');
    await run('convert b.pb c.msgpack --framing delimited -s p.proto -t Person');
    expect(bytes('c.msgpack')[0]).toBe(0xdd);
  });
});

it.each([
  ['convert in.json - --to csv --skip-lines 2', '--skip-lines applies only where csv is read'],
  ['stats in.csv --newline crlf', '--newline applies only where csv is written'],
  ['inspect in.csv --date-order dmy --column day:string', '--date-order has no effect'],
  ['inspect in.json -D DEBUG', '--define has no effect without a .cs schema'],
])('tells of the flag without effect in %s', async (line, message) => {
  expect((await workspace(files).run(line)).stderr).toContain(message);
});

describe('--column', () => {
  it('overrides an inferred type, and keeps its nulls', async () => {
    const { run } = workspace(files);
    const { stdout } = await run('inspect in.csv --column zip:string --column day:date --column sum:decimal?');
    expect(stdout).toMatch(/zip +string\?\n +day +date\n +sum +decimal\?\n/);
  });

  it('reaches into lists, and takes a name with a dot', async () => {
    const { stdout } = await workspace(files).run('inspect trips.ndjson --column stops.n:u8 --column a.b:f32');
    expect(stdout).toMatch(/n +u8\n +a\.b +f32\n/);
  });

  it.each([
    ['in.csv --column zip', 'takes NAME:TYPE'],
    ['in.csv --column zip:int', 'knows no type "int"'],
    ['in.csv --column zap:i32', 'names no column: "zap". The data has "zip", "day", "sum"'],
    ['in.csv --column zip:u8', 'rows[0].zip'],
    ['in.json --column id:u8 -s p.proto -t Person', 'this schema is given'],
  ])('refuses %s', async (line, message) => {
    await expect(workspace(files).run(`stats ${line}`)).rejects.toThrow(message);
  });
});

it('loads no library for --help, and only the formats that a run uses', () => {
  const { path } = workspace({
    ...files,
    'hooks.mjs': `import { writeSync } from 'node:fs';
      export const resolve = (name, context, next) => (writeSync(2, name + '\\n'), next(name, context));`,
    'watch.mjs': `import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);`,
  });
  function loaded(...words: string[]) {
    const { stderr } = spawnSync(process.execPath, ['--import', path('watch.mjs'), 'bin/byteloom.js', ...words]);
    return [...new Set(String(stderr).match(/(?<=^@byteloom\/)\w+/gm))].sort();
  }
  expect([loaded('--help'), loaded('convert', '--help')]).toEqual([[], []]);
  expect(loaded('stats', path('in.csv'))).toEqual(['core', 'csv']);
});

it('stops at Ctrl-C in the middle of work that never yields', async () => {
  const plugin = `export const stuck = { name: 'stuck', extensions: ['.stuck'],
    codec: () => ({ *encodeStream() { process.stdout.write('busy'); for (;;); } }) };`;
  const { start, list } = workspace({ 'in.json': files['in.json'], 'stuck.mjs': plugin });
  const { child, ended } = start('convert in.json out.stuck --plugin ./stuck.mjs');
  await vi.waitFor(() => expect(child.stdout.read()).not.toBeNull(), { timeout: 50_000 });
  child.kill('SIGINT');
  expect([(await ended).signal, list()]).toEqual(['SIGINT', ['in.json', 'stuck.mjs']]);
});
