import { describe, expect, it } from 'vitest';
import { PERSON, workspace } from './support.js';

const ROWS = [
  { name: 'Ann', id: 7 },
  { name: 'Bo', id: 8 },
];
const files = { 'rows.json': JSON.stringify(ROWS), 'person.proto': PERSON };

describe('the schema saved beside the output', () => {
  it('is announced, and remembers the options', async () => {
    const { run, json } = workspace(files);
    const { stderr } = await run('convert rows.json out.bin --layout binary-writer --byte-order big');
    expect(stderr).toBe('Saved the schema to out.bin.schema.json.\n');
    await run('convert out.bin back.json');
    expect(json('back.json')).toEqual(ROWS);
  });

  it('is not written when the user has the schema, unless an old one would go stale', async () => {
    const { run, json, list, write } = workspace(files);
    await run('convert rows.json given.pb -s person.proto -t Person');
    expect(list()).not.toContain('given.pb.schema.json');
    write('other.json', '[{"x":1.5}]');
    await run('convert other.json out.pb');
    await run('convert rows.json out.pb -s person.proto -t Person');
    await run('convert out.pb back.json');
    expect(json('back.json')).toEqual(ROWS);
  });

  it.each([
    ['out.msgpack', '--record-layout array'],
    ['out.csv', '--no-header'],
  ])('is saved for %s when %s leaves out the names, and not used once they are back', async (name, flag) => {
    const { run, json, write } = workspace(files);
    await run(`convert rows.json ${name} ${flag}`);
    await run(`convert ${name} back.json`);
    expect(json('back.json')).toEqual(ROWS);
    write('other.json', '[{"x":1},{"x":2}]');
    await run(`convert other.json ${name}`);
    await run(`convert ${name} back.json`);
    expect(json('back.json')).toEqual([{ x: 1 }, { x: 2 }]);
  });

  it('never replaces a file of another origin', async () => {
    const { run, text, list } = workspace({ ...files, 'out.pb.schema.json': '{"mine":true}' });
    await expect(run('convert rows.json out.pb')).rejects.toThrow('out.pb.schema.json is in the way');
    expect([text('out.pb.schema.json'), list().includes('out.pb')]).toEqual(['{"mine":true}', false]);
  });

  it('can be named for a pipe', () => {
    const { exec } = workspace(files);
    expect(exec('convert rows.json - --to protobuf').stderr).toContain('--save-schema');
    const { bytes } = exec('convert rows.json - --to protobuf --framing delimited --save-schema s.json');
    expect(JSON.parse(exec('convert - - --from protobuf --to json -s s.json', bytes).stdout)).toEqual(ROWS);
  });
});
