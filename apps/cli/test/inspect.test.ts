import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { PACKET, workspace } from './support.js';

function onTerminal(stream: NodeJS.WriteStream) {
  const { isTTY } = stream;
  stream.isTTY = true;
  onTestFinished(() => void (stream.isTTY = isTTY));
}

describe('what is shown', () => {
  it('is the row count, the schema and the first rows', async () => {
    const { run } = workspace({ 'a.json': '[{"n":18446744073709551615,"at":{"x":"é"}},{"n":2,"at":null},{"n":3}]' });
    expect((await run('inspect a.json -n 2')).stdout.split('\n')).toEqual([
      'a.json: json, 3 rows',
      '',
      '  n    u64',
      '  at   struct?',
      '    x  string',
      '',
      '                   n  at',
      '18446744073709551615  {x: "é"}',
      '                   2  null',
      '… 1 more row',
      '',
    ]);
  });

  it('points to the rows inside a message', async () => {
    const { run } = workspace({ 'a.json': '{"type":"FeatureCollection","features":[{"id":1}]}' });
    expect((await run('inspect a.json')).stdout).toMatch(/one message[^]*--rows features/);
  });

  it('never sends control characters from the data to a terminal', async () => {
    const { run } = workspace({ 'a.json': JSON.stringify([{ '\x1b[2J': '\x9b31m\u202e\r' }]) });
    onTerminal(process.stdout);
    for (const line of ['inspect a.json', 'convert a.json - --to csv', 'schema a.json']) {
      const { stdout } = await run(line);
      expect(stdout).toContain('\\u001b[2J');
      expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    }
  });

  it('includes progress on a terminal once the work has taken a while', async () => {
    const { run } = workspace({ 'a.json': '[1,2]' });
    onTerminal(process.stderr);
    let now = Date.now();
    const clock = vi.spyOn(Date, 'now').mockImplementation(() => (now += 1000));
    onTestFinished(() => clock.mockRestore());
    expect((await run('convert a.json b.ndjson')).stderr).toMatch(/Converting: .*100%[^]*Wrote 2 rows/);
  });

  it('is a picture of offsets and padding for layout', async () => {
    const { run } = workspace({ 'p.cs': PACKET, 'b.cs': 'struct B { public bool On; public byte N; }' });
    expect((await run('layout p.cs --type Packet')).stdout.split('\n')).toEqual([
      'Packet: 8 bytes, aligned to 4, 3 bytes of padding',
      '',
      'offset  size  field      type',
      '     0     1  Id         u8    █·······',
      '     1     3  (padding)        ·░░░····',
      '     4     4  Value      i32   ····████',
      '',
    ]);
    expect((await run('layout b.cs')).stdout).toMatch(/B \(marshal\): 8 bytes[^]*B \(memory\): 2 bytes/);
  });
});
