import { msgpack } from '@byteloom/msgpack';
import { t } from '@byteloom/core';
import { csv } from '@byteloom/csv';
import { ndjson } from '@byteloom/json';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { workspace } from './support.js';

// Several parts' worth, which is also enough for the schema to be guessed.
const COUNT = 45_000;
const ids = Array.from({ length: COUNT }, (_, id) => id);
const nameOf = (id: number) => `passenger number ${id % 977} of the day`;
const csvOf = (last = '') => `id,name,note\n${ids.map((id) => `${id},${nameOf(id)},\n`).join('')}${last}`;
const linesOf = (rows: unknown[]) => rows.map((row) => `${JSON.stringify(row)}\n`).join('');
const rowsOf = (change: (id: number) => object = () => ({})) =>
  ids.map((id) => ({ id, name: nameOf(id), note: null, ...change(id) }));

/** A failure would otherwise print megabytes. */
function expectSame(found: string, expected: string) {
  const [a, b] = [found.split('\n'), expected.split('\n')];
  const line = b.findIndex((text, k) => text !== a[k]);
  expect([a.length, a[line]]).toEqual([b.length, b[line]]);
}

describe('a file that is read in parts', () => {
  it('gives its rows in order from two threads', () => {
    const { exec, text } = workspace({ 'in.csv': csvOf() + csvOf().slice(13).repeat(7) });
    expect(exec('convert in.csv out.ndjson --threads 2').stderr).toBe('');
    expectSame(text('out.ndjson'), linesOf(rowsOf()).repeat(8));
  });

  it.each([
    ['text among numbers', 'x,a,', (id: number) => ({ id: String(id) }), { id: 'x', name: 'a', note: null }],
    ['a leading zero', '007,a,', (id: number) => ({ id: String(id) }), { id: '007', name: 'a', note: null }],
    ['a number in a column of nulls', '1,a,5', undefined, { id: 1, name: 'a', note: 5 }],
    ['a null', ',a,', undefined, { id: null, name: 'a', note: null }],
  ])('is widened by %s in its last row, for a file and for a pipe', async (_, last, change, row) => {
    const { run, text } = workspace({ 'in.csv': csvOf(last) });
    const expected = linesOf([...rowsOf(change), row]);
    await run('convert in.csv out.ndjson');
    expectSame(text('out.ndjson'), expected);
    expectSame((await run('convert in.csv - --to ndjson')).stdout, expected);
  });

  it('gains a column from a late key', async () => {
    const { run, text } = workspace({ 'in.ndjson': linesOf([...rowsOf(), { id: 1, name: 'a', late: true }]) });
    await run('convert in.ndjson out.csv');
    expectSame(text('out.csv'), `id,name,note,late\n${ids.map((id) => `${id},${nameOf(id)},,\n`).join('')}1,a,,true\n`);
  });

  it('is not misled by cells that hold what looks like rows, or that are longer than a part', async () => {
    const cellOf = (id: number) => '7,like a row\n'.repeat(id === 150 ? 400_000 : 700);
    const rows = ids.slice(0, 200).map((id) => ({ id, name: cellOf(id) }));
    const { run } = workspace({ 'in.csv': `id,name\n${rows.map(({ id, name }) => `${id},"${name}"\n`).join('')}` });
    expectSame((await run('convert in.csv - --to ndjson')).stdout, linesOf(rows));
  });

  it('holds no more cells at once than a stream, though late rows are empty', async () => {
    const names = ids.slice(0, 40).map((k) => `k${k}`);
    const full = linesOf([Object.fromEntries(names.map((name) => [name, 0.5]))]);
    const { run, text } = workspace({ 'in.ndjson': full.repeat(3000) + '{}\n'.repeat(200_000) });
    const lengths: number[] = [];
    const { codec: real } = csv;
    const spy = vi.spyOn(csv, 'codec').mockImplementation((schema, options) => {
      const codec = real(schema, options);
      return { ...codec, encodeTable: (table) => (lengths.push((table as []).length), codec.encodeTable(table)) };
    });
    onTestFinished(() => spy.mockRestore());
    await run('convert in.ndjson out.csv --threads 1');
    const [filled, empty] = [`${names.map(() => 0.5).join()}\n`, `""${','.repeat(39)}\n`];
    expectSame(text('out.csv'), `${names.join()}\n${filled.repeat(3000)}${empty.repeat(200_000)}`);
    expect(lengths.length).toBeGreaterThan(0);
    expect(40 * Math.max(...lengths)).toBeLessThanOrEqual(2 ** 21);
  });

  it('counts the rows of a MessagePack array, and reads them back', async () => {
    const { run, bytes, text } = workspace({ 'in.csv': csvOf() });
    await run('convert in.csv out.msgpack');
    expect(msgpack.codec(t.any).decode(bytes('out.msgpack'))).toHaveLength(COUNT);
    await run('convert out.msgpack back.csv');
    expectSame(text('back.csv'), csvOf());
  });

  it('names the row of a fault, after each earlier row has been written once', () => {
    const schema = 'public struct Row { public int id; }';
    const { exec } = workspace({ 'in.csv': csvOf('x,a,\n'), 'row.cs': schema });
    const { stdout, stderr } = exec('convert in.csv - --to csv -s row.cs --threads 2');
    expect(stderr).toContain(`in.csv: rows[${COUNT}].id`);
    expectSame(stdout, `id\n${ids.join('\n')}\n`);
  });

  it('has statistics of the widened type', async () => {
    const { run } = workspace({ 'in.csv': csvOf('-9007199254740993,zz,\n') });
    const [id, name] = (await run('stats in.csv --json')).stdout.split('\n').slice(1);
    expect(id).toContain(`"type":"i64","count":${COUNT + 1},"nulls":0,"nans":0,"min":-9007199254740993,"max":44999,`);
    expect(name).toContain('"min":"passenger number 0 of the day","max":"zz"');
  });
});

describe.each([
  ['in.csv', csv, csvOf(), '1.5,a,\n'],
  ['in.ndjson', ndjson, linesOf(rowsOf()), '{"id":1.5,"name":"a"}\n'],
])('the schema of %s', (name, format, content, wider) => {
  it.each([`convert ${name} out.tsv`, `stats ${name} --infer-times`])(
    'is inferred by %s only if the guess fails',
    async (line) => {
      const inferring = vi.spyOn(format, 'inferStream');
      onTestFinished(() => inferring.mockRestore());
      await workspace({ [name]: content }).run(line);
      expect(inferring).not.toHaveBeenCalled();
      await workspace({ [name]: content + wider }).run(line);
      expect(inferring).toHaveBeenCalledOnce();
    },
  );
});
