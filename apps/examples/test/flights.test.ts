import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, describe, expect, it } from 'vitest';
import { meanDelays } from '../dist/flights/delays.js';
import * as tasks from '../dist/flights/tasks.js';

const folder = mkdtempSync(join(tmpdir(), 'flights-'));
afterAll(() => rmSync(folder, { recursive: true }));

const flight = (origin, delay) => ({ departure: 978_307_260, delay, distance: 400, origin, destination: 'PHL' });
const repeat = (count, rows) => Array(count).fill(rows).flat();
// Several batches, in which the airports first appear in different orders.
const BATCHES = [
  repeat(50_000, [flight('SFO', 10), flight('LAX', -4), flight('SFO', 20)]),
  repeat(50_000, [flight('LAX', 1), flight('ORD', 300)]),
];

describe.each(['msgpack', 'protobuf', 'csharp'])('mean delays from %s', (format) => {
  async function write(name, batches, cut = 0) {
    const chunks = [];
    for await (const chunk of tasks[`${format}Flights`].encodeStream(batches)) chunks.push(chunk);
    const [path, bytes] = [join(folder, `${name}.${format}`), Buffer.concat(chunks)];
    writeFileSync(path, bytes.subarray(0, bytes.length - cut));
    return path;
  }

  it('are those that arithmetic gives, the worst first', async () => {
    expect(await meanDelays(await write('whole', BATCHES), format)).toEqual([
      { airport: 'ORD', flights: 50_000, meanDelay: 300 },
      { airport: 'SFO', flights: 100_000, meanDelay: 15 },
      { airport: 'LAX', flights: 100_000, meanDelay: -1.5 },
    ]);
  });

  it('are refused for a file that is cut short', async () => {
    await expect(meanDelays(await write('cut', BATCHES, 3), format)).rejects.toMatchObject({ code: 'truncated' });
  });

  it('are printed by the program', async () => {
    const path = await write('one', [[flight('SFO', 7)]]);
    const { stdout } = await promisify(execFile)(process.execPath, ['dist/flights/main.js', path, format]);
    expect(stdout).toMatch(/'SFO'\W+1\W+7/);
  });
});

it('names a file that is missing', async () => {
  await expect(meanDelays(join(folder, 'absent'), 'msgpack')).rejects.toThrow(/ENOENT.*absent/);
});
