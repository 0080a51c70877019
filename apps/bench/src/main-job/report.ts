import { t } from '@byteloom/core';
import { csv } from '@byteloom/csv';
import { execFile } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { APP, vegaFile } from '../node/paths.js';
import { table } from '../report/terminal.js';
import { mebibyteText, sizeText, timeText } from '../results/words.js';
import { assertSame } from '../same.js';
import { FORMATS, inputPath, type Format, type Library } from './contenders.js';
import type { Delay } from './totals.js';

interface Cost {
  library: Library;
  time: number;
  memory: number;
}

/** Does the job in a process of its own, and throws unless that gives `expected`. */
async function costOf(library: Library, path: string, format: Format, expected: Delay[]): Promise<Cost> {
  try {
    const words = [join(APP, 'dist/main-job/process.js'), library, path, format];
    const { answer, time, memory } = JSON.parse((await promisify(execFile)(process.execPath, words)).stdout);
    assertSame(answer, expected);
    return { library, time, memory };
  } catch (cause) {
    throw new Error(`${library} failed on ${path}: ${(cause as Error).message}`, { cause });
  }
}

const countText = (count: number) => count.toLocaleString('en-US');

function worstAirports(delays: Delay[]): string {
  const Airport = t.struct({ iata: t.string, name: t.string });
  const airports = csv
    .codec(Airport)
    .decodeTable(readFileSync(vegaFile('airports.csv')))
    .toRows();
  const places = new Map(airports.map(({ iata, name }) => [iata, name]));
  const rows = delays
    .slice(0, 10)
    .map(({ airport, flights, meanDelay }) => [
      `${airport}  ${places.get(airport) ?? ''}`,
      countText(flights),
      `${meanDelay.toFixed(1)} min`,
    ]);
  return table([['Worst airports', 'Flights', 'Mean delay'], ...rows]);
}

/** Runs the job on each file in `folder`, with Byteloom and with its peers, and gives the text to show. */
export async function mainJobReport(
  folder: string,
  expected: Delay[],
  onStatus: (text: string) => void,
): Promise<string> {
  const grid = [['Format', 'File', 'Byteloom', 'Memory', 'Fastest peer', 'Time', 'Memory']];
  for (const format of Object.keys(FORMATS) as Format[]) {
    const [{ title, peers }, path] = [FORMATS[format], inputPath(folder, format)];
    onStatus(`${title} with ${['Byteloom', ...peers].join(', then ')}`);
    const ours = await costOf('Byteloom', path, format, expected);
    const theirs: Cost[] = [];
    for (const peer of peers) theirs.push(await costOf(peer, path, format, expected));
    const best = theirs.sort((a, b) => a.time - b.time)[0]!;
    const cells = ({ time, memory }: Cost) => [timeText(time), mebibyteText(memory)];
    grid.push([title, sizeText(statSync(path).size), ...cells(ours), best.library, ...cells(best)]);
  }
  const flights = countText(expected.reduce((sum, delay) => sum + delay.flights, 0));
  return [
    worstAirports(expected),
    '',
    table(grid),
    '',
    `Every answer equals a plain loop's, for ${flights} flights from ${expected.length} airports.`,
    `Time and peak memory are those of a whole process, run once. Byteloom may use`,
    `${availableParallelism()} cores, and a peer uses one. The program is in apps/examples/src/flights.`,
  ].join('\n');
}
