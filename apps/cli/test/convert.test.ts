import { tableFromIPC } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { BUILT_IN } from '../src/formats.js';
import { PACKET, PERSON, workspace } from './support.js';

const ROWS = [
  { id: 1, name: 'Ann' },
  { id: 2, name: null },
];
const files = { 'rows.json': JSON.stringify(ROWS), 'person.proto': PERSON, 'packet.cs': PACKET };

describe('convert', () => {
  it.each(['msgpack', 'pb', 'ndjson', 'csv', 'tsv', 'arrow', 'arrows'])('reads back the .%s it wrote', async (end) => {
    const { run, json } = workspace(files);
    await run(`convert rows.json out.${end}`);
    await run(`convert out.${end} back.json`);
    expect(json('back.json')).toEqual(ROWS);
  });

  it('writes what the formats specify', async () => {
    const { run, bytes } = workspace({ ...files, 'p.csv': 'Id,Value\n1,258\n', 'a.json': '[{"a":1},{"a":2}]' });
    await run('convert p.csv p.bin --schema packet.cs');
    expect(bytes('p.bin').toString('hex')).toBe('0100000002010000');
    await run('convert a.json a.msgpack');
    expect(bytes('a.msgpack').toString('hex')).toBe('dd0000000281a1610181a16102');
    await run('convert a.json a.msgpack --framing concatenated');
    expect(bytes('a.msgpack').toString('hex')).toBe('81a1610181a16102');
    await run('convert rows.json rows.arrows');
    expect(bytes('rows.arrows').readInt32LE()).toBe(-1);
    expect(
      tableFromIPC(bytes('rows.arrows'))
        .toArray()
        .map((row) => row.toJSON()),
    ).toEqual(ROWS);
  });

  it('gives a flag to the side that takes it, or to the side named', async () => {
    const { run, text, bytes } = workspace({ ...files, 'a.csv': 'a|b\n1|x\n', 'p.pb': Buffer.from('030a0141', 'hex') });
    await run('convert a.csv b.csv --in-delimiter | --out-delimiter ; --no-out-header');
    expect(text('b.csv')).toBe('1;x\n');
    await run('convert p.pb p.arrow --schema person.proto --type Person --framing delimited');
    expect(tableFromIPC(bytes('p.arrow')).get(0)!.name).toBe('A');
    await expect(run('convert a.csv b.json --layout memory')).rejects.toThrow(
      '--layout is not an option of csv or json',
    );
    await expect(run('convert a.csv b.pb --framing file')).rejects.toThrow('--framing takes repeated or delimited');
  });

  it('words advice in flags', async () => {
    await expect(workspace(files).run('convert rows.json out.bin')).rejects.toThrow('--layout binary-writer');
  });

  it('widens the schema for a late row, also from a pipe', () => {
    const lines = `${'{"n":1}\n'.repeat(200_000)}{"n":1.5,"late":"x"}\n`;
    const { exec, text, list } = workspace();
    expect(exec('convert - out.csv --from ndjson', lines)).toMatchObject({ status: 0, stderr: '' });
    expect(text('out.csv').split('\n').slice(-3)).toEqual(['1,', '1.5,x', '']);
    expect(list()).toEqual(['out.csv']);
  });

  it('says what it leaves out above a header', async () => {
    const { run } = workspace({ 'a.csv': 'Sales\n\na,b\n1,2\n' });
    expect(await run('convert a.csv - --to ndjson')).toEqual({
      stdout: '{"a":1,"b":2}\n',
      stderr: 'Left out 1 line above the header, from "Sales". --skip-lines says where the header is.\n',
    });
  });

  it('knows every extension of the formats that it loads on demand', async () => {
    for (const { name, extensions, load } of BUILT_IN) {
      const format = await load();
      expect([name, extensions]).toEqual([format.name, expect.arrayContaining([...format.extensions])]);
    }
  });
});
