import { describe, expect, it } from 'vitest';
import { workspace } from './support.js';

const convert = (name: string, content: string, flags = '') =>
  workspace({ [name]: content }).run(`convert ${name} - --to ndjson ${flags}`.trim());

describe('CSV', () => {
  it('takes a quote and a comment, and writes the usual quote', async () => {
    const { run } = workspace({ 'in.csv': "# it's\nname,n\n'Doe, Jo',1\n" });
    expect((await run("convert in.csv - --to csv --quote ' --comment #")).stdout).toBe('name,n\n"Doe, Jo",1\n');
    expect((await run("convert in.csv - --to csv --quote ' --out-quote ~ --comment #")).stdout).toContain('~Doe, Jo~');
  });

  it('quotes a cell that the same --comment would skip in the output', async () => {
    const { run } = workspace({ 'in.csv': '# colours\ncode,n\n"#fff",1\n' });
    expect((await run('convert in.csv - --to csv --comment #')).stdout).toBe('code,n\n"#fff",1\n');
  });

  it('advises flags, and not options, for a row with too many cells', async () => {
    await expect(convert('in.csv', 'a,b\n1,2\n1,2,3\n')).rejects.toThrow('pass --delimiter or --skip-lines.');
  });

  it('advises the flag that reads stray quotes, and names their line', async () => {
    const text = 'id\ttitle\n1\t"Open\n2\t12"\n';
    await expect(convert('in.tsv', text)).rejects.toThrow(/line 2.*--quote none/);
    expect((await convert('in.tsv', text, '--quote none')).stdout).toBe(
      '{"id":1,"title":"\\"Open"}\n{"id":2,"title":"12\\""}\n',
    );
  });

  it.each([2, 100_000])('keeps the first of %i rows with no header, and says so once', async (rows) => {
    const { run, text } = workspace({ 'in.csv': `${'0.5,12\n'.repeat(rows - 1)}0.5,1.5\n` });
    expect((await run('convert in.csv out.csv')).stderr).toMatch(
      /^The first row looks like data.*--header if[^\n]*\n$/,
    );
    expect(text('out.csv').split('\n')).toHaveLength(rows + 2);
  });

  it('asks nothing about the numbers of a column that --column makes text', async () => {
    await expect(convert('in.csv', 'code;n\n1.234;2,5\n')).rejects.toThrow('--decimal');
    expect(await convert('in.csv', 'code;n\n1.234;2,5\n', '--column code:string')).toEqual({
      stdout: '{"code":"1.234","n":2.5}\n',
      stderr: '',
    });
  });
});

it.each([
  ['in.csv', 'day,price\n', '2024-03-04,1.10\n'],
  ['in.ndjson', '', '{"day":"2024-03-04","price":1.10}\n'],
])('takes --infer-times and --column for %s, short or long', async (name, header, row) => {
  for (const rows of [1, 40_000]) {
    const { run } = workspace({ [name]: header + row.repeat(rows) });
    const { stdout } = await run(`stats ${name} --json --infer-times --column price:decimal`);
    expect(stdout).toMatch(new RegExp(`"type":"date","count":${rows},[^]*"type":"decimal".*"max":1\\.10,`));
  }
});

it('points out an array of rows in a file that is named as NDJSON', async () => {
  expect((await convert('in.ndjson', '[{"a":1},{"a":2}]\n')).stderr).toContain('--from json');
});

it('reads thousands of sparse keys as maps, and writes them as they came', async () => {
  const lines = Array.from({ length: 8000 }, (_, k) => `{"k${k % 4000}":1}\n`).join('');
  const { stdout, stderr } = await convert('in.ndjson', lines);
  expect([stdout === lines, stderr]).toEqual([true, expect.stringContaining('--no-sparse-maps')]);
});
