import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { arrayAt } from '../src/json-array.js';
import { PERSON, workspace } from './support.js';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const ANN = '0a 03 416e6e 10 07';

describe('one message or many rows', () => {
  it.each(['{"a":1,"b":[2]}', '[{"a":1}]', '[[1,2]]', '[1]', '[]', '"text"'])('keeps the shape of %s', async (text) => {
    const { run, json } = workspace({ 'in.json': text });
    for (const end of ['msgpack', 'pb']) {
      await run(`convert in.json out.${end}`);
      await run(`convert out.${end} back.json`);
      expect(json('back.json')).toEqual(JSON.parse(text));
    }
  });

  it('tells a protobuf message from a table by which accounts for the bytes', async () => {
    const { run, write } = workspace({ 'p.proto': PERSON });
    async function read(bytes: string, flags = '-t Person') {
      write('in.pb', hex(bytes));
      return JSON.parse((await run(`convert in.pb - --to json -s p.proto ${flags}`)).stdout);
    }
    const ann = { name: 'Ann', id: 7 };
    expect(await read(ANN)).toEqual(ann);
    expect(await read('0a 02 6869')).toEqual({ name: 'hi', id: 0 });
    expect(await read(`0a 07 ${ANN}`)).toEqual([ann]);
    expect(await read(`0a 07 ${ANN}`, '-t People')).toEqual({ people: [ann] });
    expect(await read(`0a 07 ${ANN} 0a 07 ${ANN}`, '-t People --rows people')).toEqual([ann, ann]);
    // A row with a field that the schema lacks would also pass for a name.
    expect(await read(`0a 09 ${ANN} 18 01`)).toEqual([ann]);
    expect(await read(`0a 09 ${ANN} 18 01 0a 09 ${ANN} 18 01`)).toEqual([ann, ann]);
    // With a field that the schema lacks, only the user knows.
    await expect(read(`${ANN} 18 01`)).rejects.toThrow('--single');
    expect(await read(`${ANN} 18 01`, '-t Person --single')).toEqual(ann);
  });

  it('does not suggest --single for a value that is out of range', async () => {
    const schema = { kind: 'struct', fields: [{ name: 'n', type: 'u8' }] };
    const { run } = workspace({
      's.json': JSON.stringify({ format: 'byteloom-schema', version: 1, schema }),
      'in.pb': hex('0a 03 08 ac02'),
    });
    await expect(run('inspect in.pb -s s.json')).rejects.toThrow(/300 does not fit u8(?!.*--single)/);
  });

  it.each([
    ['message M { M inner = 1; int32 id = 2; }', '0a 02 1005'],
    ['message M { bytes data = 1; int32 id = 2; }', '0a 04 1005 1801'],
    ['message M { int32 id = 2; }', '0a 02 6869 1005'],
    ['message M { int32 id = 2; }', '0a 02 6869 0a 02 6869 1005'],
  ])('asks when %s reads %s both ways', async (proto, bytes) => {
    const { run } = workspace({ 'm.proto': `syntax = "proto3"; ${proto}`, 'in.pb': hex(bytes) });
    await expect(run('inspect in.pb -s m.proto')).rejects.toThrow('Pass --single or --no-single');
  });

  it('does not read a long wrapper as a table of empty wrappers', async () => {
    const proto = 'syntax = "proto3"; message Row { string s = 3; } message All { repeated Row rows = 1; }';
    const row = Buffer.concat([hex('0a 66 1a 64'), Buffer.alloc(100, 'x')]);
    const { run } = workspace({ 'm.proto': proto, 'in.pb': Buffer.alloc(170_000 * row.length, row) });
    await expect(run('inspect in.pb -s m.proto -t All')).rejects.toThrow('Pass --single or --no-single');
    expect((await run('inspect in.pb -s m.proto -t Row')).stdout).toContain('170,000 rows');
  });

  it('writes one row as a message, or an array as one, when asked', async () => {
    const { run, bytes } = workspace({ 'p.proto': PERSON, 'one.csv': 'name,id\nAnn,7\n', 'two.json': '[1,2]' });
    await run('convert one.csv out.pb -s p.proto -t Person --out-single');
    expect(bytes('out.pb')).toEqual(hex(ANN));
    await run('convert two.json out.msgpack --single');
    expect(bytes('out.msgpack')).toEqual(hex('92 01 02'));
    await expect(run('convert two.json out.msgpack --out-single')).rejects.toThrow('exactly one row');
  });

  it('takes the rows from a nested list, of one message or of each', async () => {
    const { run } = workspace({ 'in.ndjson': '{"d":{"xs":[{"x":1},{"x":2}]}}\n{"d":null}\n{"d":{"xs":[{"x":3}]}}\n' });
    expect((await run('convert in.ndjson - --to csv --rows d.xs')).stdout).toBe('x\n1\n2\n3\n');
    await expect(run('convert in.ndjson - --to csv --rows xs')).rejects.toThrow('The lists are d.xs');
  });

  it('streams the rows of a JSON object that is too large to hold', async () => {
    const features = Array.from({ length: 170 }, (_, id) => ({ id, text: 'x'.repeat(100_000) }));
    const { run } = workspace({ 'in.geojson': JSON.stringify({ type: 'FeatureCollection', features }) });
    expect((await run('inspect in.geojson --rows features --max-value-bytes 4000000')).stdout).toContain('170 rows');
  });

  it('finds a nested array among any other JSON, however it is cut', async () => {
    const values = fc.jsonValue({ maxDepth: 2, stringUnit: fc.constantFrom(...'"\\[]{}:,éa') });
    const property = fc.asyncProperty(
      values,
      fc.array(values),
      fc.integer({ min: 1, max: 9 }),
      async (other, rows, size) => {
        const bytes = Buffer.from(JSON.stringify({ b: [other], a: { x: other, b: rows, c: { b: [] } }, z: other }));
        async function* chunks() {
          for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
        }
        const parts = [];
        for await (const part of arrayAt(chunks(), 'a.b')) parts.push(part);
        expect(JSON.stringify(JSON.parse(String(Buffer.concat(parts))))).toBe(JSON.stringify(rows));
      },
    );
    await fc.assert(property, { seed: 1 });
  });
});
