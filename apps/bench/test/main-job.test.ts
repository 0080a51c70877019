import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it, vi } from 'vitest';
import { prepareInputs } from '../src/main-job/inputs.js';
import { mainJobReport } from '../src/main-job/report.js';

const folder = mkdtempSync(join(tmpdir(), 'flights-'));
afterAll(() => rmSync(folder, { recursive: true }));

// Enough for every file to be read in several chunks.
const COUNT = 100_000;
const quiet = () => {};
const expected = await prepareInputs(folder, quiet, COUNT);

it("gets the plain loop's answer from every library, and shows it on one screen", async () => {
  const report = await mainJobReport(folder, expected, quiet);
  expect(report).toContain('for 100,000 flights');
  expect(report.match(/^ {2}[A-Z]{3} {2}\w.* min$/gm)).toHaveLength(10);
  expect(report.match(/MiB +(msgpackr|protobufjs|pbf|binary-parser) .* MiB$/gm)).toHaveLength(3);
  expect(report.split('\n').length).toBeLessThan(22);
  expect(report).not.toMatch(/.{81}/);
});

it('fails if an answer differs', async () => {
  const other = expected.with(0, { ...expected[0], flights: 0 });
  await expect(mainJobReport(folder, other, quiet)).rejects.toThrow(/Byteloom failed.*flights: expected 0/);
});

it('writes the files again only if one is missing', async () => {
  const onStatus = vi.fn();
  expect(await prepareInputs(folder, onStatus, COUNT)).toEqual(expected);
  expect(onStatus).not.toHaveBeenCalled();
  rmSync(join(folder, 'flights.csharp'));
  expect(await prepareInputs(folder, onStatus, COUNT)).toEqual(expected);
  expect(onStatus).toHaveBeenCalled();
});
