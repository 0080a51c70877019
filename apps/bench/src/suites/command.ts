// The byteloom command beside DuckDB, each as a whole process on two threads, from start to exit.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { createReadStream, existsSync, mkdtempSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cacheFolder } from '../node/cache.js';
import { packageFolder, vegaFile } from '../node/paths.js';
import { faster, like, peakUnder, unlike, within, type Case, type Group, type Trial } from '../plan.js';
import type { CaseInfo } from '../results/format.js';
import { assertSame } from '../same.js';

const DUCKDB = fileURLToPath(new URL('../command/duckdb.js', import.meta.url));
const REPORT_PEAK = new URL('../command/report-peak.js', import.meta.url).href;
const byteloom = (...words: string[]) => [join(packageFolder('@byteloom/cli'), 'bin/byteloom.js'), ...words];

/** DuckDB's own peak on these jobs is 160 MB or more. */
const UNDER_DUCKDB = peakUnder(150);

interface Ended {
  readonly stdout: string;
  readonly time: number;
  readonly peak: number;
}

/** Runs Node to its end. Asking for the peak costs a few milliseconds. */
function node(args: string[], withPeak = false): Ended {
  const all = withPeak ? ['--import', REPORT_PEAK, ...args] : args;
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, all, { stdio: ['ignore', 'pipe', 'pipe', 'pipe'] });
  const time = performance.now() - start;
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed: ${output[2]}`);
  return { stdout: String(output[1]), time, peak: Number(String(output[3])) };
}

/** A trial of whole processes, of which only the first is watched for memory. */
function processes(args: string[], items: number, check: (ended: Ended) => void | Promise<void>): Trial<Ended> {
  let calls = 0;
  return { items, check, run: () => node(args, calls++ === 0), timeOf: ({ time }) => time, peakOf: ({ peak }) => peak };
}

type Text = 'csv' | 'ndjson';

const quoted = (path: string) => `'${path.replaceAll("'", "''")}'`;
const copy = (query: string, path: string, format: Text) =>
  `copy (${query}) to ${quoted(path)} (format ${format === 'csv' ? 'csv' : 'json'})`;

const rowCount = (reduced = false) => (reduced ? 40_000 : 3_000_000);
const flights = (reduced?: boolean) => `from ${quoted(vegaFile('flights-3m.parquet'))} limit ${rowCount(reduced)}`;

/** The flights as DuckDB writes them. Each file is one job's input, and another's right answer. */
function flightsFile(format: Text, reduced?: boolean): string {
  const folder = cacheFolder('byteloom-command', [readFileSync(new URL(import.meta.url))]);
  const path = join(folder, `flights-${rowCount(reduced)}.${format}`);
  if (!existsSync(path)) {
    // A run that is interrupted must not leave half a file for the next one.
    const draft = join(folder, `draft-${process.pid}`);
    node([DUCKDB, copy(flights(reduced), draft, format)]);
    renameSync(draft, path);
  }
  return path;
}

async function digestOf(path: string): Promise<string> {
  const hash = createHash('sha1');
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest('hex');
}

type Contender = 'byteloom' | 'duckdb';

function race(name: string, title: string, factor: number, open: (who: Contender, reduced?: boolean) => Trial): Group {
  const id = `command/flights-3m/${name}`;
  const caseOf = (who: Contender, info: Omit<CaseInfo, 'id'>): Case => ({
    id: `${id}/${who}`,
    ...info,
    open: async (reduced) => open(who, reduced),
  });
  const peer = caseOf('duckdb', { label: 'DuckDB', role: 'peer' });
  return {
    id,
    suite: 'command',
    title: `${title}, as a whole process: 3 million flights`,
    subject: caseOf('byteloom', { label: 'Byteloom', role: 'byteloom' }),
    rivals: [like(peer)],
    targets: [faster(factor, peer.id), UNDER_DUCKDB],
  };
}

const converting = (from: Text, to: Text) => (who: Contender, reduced?: boolean) => {
  const [input, expected] = [flightsFile(from, reduced), flightsFile(to, reduced)];
  const folder = mkdtempSync(join(tmpdir(), 'byteloom-bench-'));
  const output = join(folder, `out.${to}`);
  const args =
    who === 'duckdb'
      ? [DUCKDB, copy(`from ${quoted(input)}`, output, to)]
      : byteloom('convert', input, output, '--threads', '2');
  const trial = processes(args, rowCount(reduced), async () =>
    assertSame(await digestOf(output), await digestOf(expected)),
  );
  return {
    ...trial,
    run: () => (rmSync(output, { force: true }), trial.run()),
    bytes: () => statSync(input).size,
    close: () => rmSync(folder, { recursive: true }),
  };
};

const FIGURES = ['count', 'min', 'max', 'mean'] as const;
const [COLUMNS, NUMBERS] = [
  ['date', 'delay', 'distance', 'origin', 'destination'],
  ['delay', 'distance'],
];

/** The figures that `stats` gives, and no more: `summarize` would add quantiles and distinct counts. */
const statsQuery = (rows: string) =>
  `select ${COLUMNS.flatMap((name) =>
    FIGURES.map((figure) => {
      const value = figure === 'mean' && !NUMBERS.includes(name) ? 'null' : `${figure}("${name}")`;
      return `${value} as "${name}.${figure}"`;
    }),
  ).join(', ')} from (${rows})`;

/** Each figure as text by its name, from either program's JSON. Means are compared to twelve digits. */
function figuresIn(json: string): Record<string, string> {
  const rows = JSON.parse(json) as Record<string, unknown>[];
  const entries = rows.flatMap((row): [string, unknown][] =>
    'column' in row ? FIGURES.map((figure) => [`${row.column}.${figure}`, row[figure]]) : Object.entries(row),
  );
  const textOf = (name: string, value: unknown) =>
    name.endsWith('.mean') && value !== null ? Number(value).toPrecision(12) : String(value);
  return Object.fromEntries(entries.map(([name, value]) => [name, textOf(name, value)]));
}

function summarizing(who: Contender, reduced?: boolean): Trial<Ended> {
  const input = flightsFile('csv', reduced);
  const args =
    who === 'duckdb'
      ? [DUCKDB, statsQuery(`from ${quoted(input)}`)]
      : byteloom('stats', input, '--json', '--threads', '2');
  const check = ({ stdout }: Ended) =>
    assertSame(figuresIn(stdout), figuresIn(node([DUCKDB, statsQuery(flights(reduced))]).stdout));
  return { ...processes(args, rowCount(reduced), check), bytes: () => statSync(input).size };
}

function helpGroup(name: string, words: string[], expected: string): Group {
  const id = `command/${name}`;
  const caseOf = (who: string, info: Omit<CaseInfo, 'id'>, args: () => string[], text: string): Case => ({
    id: `${id}/${who}`,
    ...info,
    open: async () => processes(args(), 1, ({ stdout }) => assertSame(stdout.includes(text), true)),
  });
  const waiting = (who: string, label: string, time: number) => {
    const program = `console.log(Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${time}))`;
    return caseOf(who, { label, role: 'native' }, () => ['-e', program], 'timed-out');
  };
  // Targets are ratios, so the allowance is a rival of its own.
  const allowance = waiting('node-80', 'Node, and 80 ms more', 80);
  return {
    id,
    suite: 'command',
    title: `byteloom ${words.join(' ')}, as a whole process`,
    subject: caseOf('byteloom', { label: 'Byteloom', role: 'byteloom' }, () => byteloom(...words), expected),
    rivals: [unlike(allowance), unlike(waiting('node', 'Node alone', 0))],
    targets: [within(1, allowance.id)],
  };
}

export const commandGroups: Group[] = [
  race('csv-to-ndjson', 'CSV to NDJSON', 1.1, converting('csv', 'ndjson')),
  race('ndjson-to-csv', 'NDJSON to CSV', 0.8, converting('ndjson', 'csv')),
  race('stats-csv', 'Column statistics of CSV', 0.8, summarizing),
  helpGroup('help', ['--help'], 'convert [options] <in> <out>'),
  helpGroup('convert-help', ['convert', '--help'], '--delimiter'),
];
