import { once } from 'node:events';
import { chmodSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { PACKET, workspace } from './support.js';

describe('when something goes wrong', () => {
  it('prints one line that names the row, and leaves the old output whole', () => {
    const lines = `${'{"Id":1,"Value":2}\n'.repeat(70_000)}{"Id":300,"Value":2}\n`;
    const { exec, text, list } = workspace({ 'in.ndjson': lines, 'p.cs': PACKET, 'out.bin': 'old' });
    const { status, stderr } = exec('convert in.ndjson out.bin -s p.cs');
    expect(stderr).toMatch(/^byteloom: in\.ndjson: rows\[70000\]\.Id: 300 [^\n]*\n$/);
    expect([status, text('out.bin'), list()]).toEqual([1, 'old', ['in.ndjson', 'out.bin', 'p.cs']]);
  });

  it('exits with 2 for a command line it cannot parse', () => {
    expect(workspace().exec('convert a.json')).toMatchObject({
      status: 2,
      stderr: "byteloom: missing required argument 'out'\n",
    });
  });

  it.each([
    ['convert none.json out.csv', 'none.json: no such file'],
    ['convert in.json none/out.csv', 'none/out.csv: no such file'],
    ['convert in.json out.zzz', 'Pass --to'],
    ['convert - out.csv', 'Pass --from'],
    ['convert tmp out.csv --from json', 'a folder'],
    ['convert in.json tmp --to json', 'a folder'],
    ['convert in.json ./in.json', 'would replace a file that is being read'],
    ['inspect in.json --schema none.proto', 'none.proto: no such file'],
    ['stats in.json --from protobuf', 'Pass --schema'],
    ['inspect in.json --schema in.json', 'not a saved schema'],
    ['inspect in.json --schema p.cs --type Nope', 'one of Packet'],
  ])('says what is wrong with %s', async (line, message) => {
    await expect(workspace({ 'in.json': '[1]', 'p.cs': PACKET }).run(line)).rejects.toThrow(message);
  });

  it('removes its temporary files on Ctrl-C', async () => {
    const { start, text, list } = workspace({ 'p.cs': PACKET, 'out.csv': 'old' });
    const { child, ended } = start('convert - out.csv --from csharp -s p.cs');
    child.stdin.write(new Uint8Array(80));
    await vi.waitFor(() => expect(list()).toHaveLength(3), { timeout: 50_000 });
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ signal: 'SIGINT', stderr: '' });
    expect([text('out.csv'), list()]).toEqual(['old', ['out.csv', 'p.cs']]);
  });

  it('is quiet when its reader goes away', async () => {
    const { start } = workspace({ 'p.cs': PACKET, 'in.bin': new Uint8Array(8e6) });
    const { child, ended } = start('convert in.bin - --to ndjson -s p.cs');
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
  });

  it('writes through a link, and keeps the mode of the file it replaces', async () => {
    const { run, path, text } = workspace({ 'in.json': '[{"a":1}]', 'real.csv': 'old' });
    chmodSync(path('real.csv'), 0o600);
    symlinkSync('real.csv', path('link.csv'));
    await run('convert in.json link.csv');
    expect([text('real.csv'), statSync(path('real.csv')).mode & 0o777]).toEqual(['a\n1\n', 0o600]);
    expect(lstatSync(path('link.csv')).isSymbolicLink()).toBe(true);
  });
});
