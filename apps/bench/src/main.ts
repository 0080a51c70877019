import { Command, InvalidArgumentError } from 'commander';
import { join, relative } from 'node:path';
import { check } from './measure.js';
import { BASELINE, ROOT } from './node/paths.js';
import { localRunPaths, readRun, saveRun, writeText } from './node/store.js';
import { planOf } from './plan.js';
import { speedChart } from './report/chart.js';
import { performancePage } from './report/markdown.js';
import { printRun } from './report/print-run.js';
import { failuresText, table } from './report/terminal.js';
import { compareRuns, NOISE_FLOOR } from './results/compare.js';
import { standingsOf } from './results/standings.js';
import { ratioText, runText, tallyText, targetsGrid, timeText, UNLIKE_NOTE } from './results/words.js';
import { GROUPS } from './suites/all.js';

interface Selection {
  filter?: string;
  targets?: boolean;
}

function positive(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Expected a number above 0.');
}

type RunFlags = Selection & { quick?: boolean; scale?: number; rounds?: number; out?: string };

async function run(options: RunFlags, complete = false) {
  const start = performance.now();
  const result = await printRun(planOf(GROUPS, options), {
    mode: options.quick ? 'quick' : 'full',
    scale: options.scale,
    rounds: options.rounds && Math.ceil(options.rounds),
  });
  const standings = standingsOf(result);
  if (standings.length === 0) {
    console.log(table([['Case', 'Time'], ...result.cases.map(({ id, time }) => [id, timeText(time.median)])]));
  }
  const missed = targetsGrid(standings).filter((row, index) => index === 0 || row.at(-1) === 'MISSED');
  if (missed.length > 1) console.log(`Missed targets\n${table(missed, 3)}\n`);
  console.log(`${UNLIKE_NOTE}\n${tallyText(standings)}.\n${runText(result)}`);

  const failed = result.failures.length > 0;
  // A baseline with a hole in it would hide the case that broke.
  const path = saveRun(result, complete && failed ? undefined : options.out);
  console.log(`Took ${timeText(performance.now() - start)}. Saved as ${relative('.', path)}`);
  if (failed) throw new Error(failuresText(result));
}

const program = new Command('bench').description('Measures Byteloom beside its peers. See docs/benchmarks.md.');
const selecting = (name: string, description: string, isDefault = false) =>
  program
    .command(name, { isDefault })
    .description(description)
    .option('-f, --filter <pattern>', 'comparisons or cases by id: * is any text, $ the end, and commas part patterns')
    .option('-t, --targets', 'only the cases that a target depends on');
const SCALE = ['--scale <factor>', 'multiply the warm-up, the time and the sample count', positive] as const;
const ROUNDS = ['--rounds <count>', 'measure every case this often, and keep its fastest', positive] as const;

selecting('run', 'check and time cases, each in its own process', true)
  .option('-q, --quick', 'take fewer samples')
  .option(...SCALE)
  .option(...ROUNDS)
  .option('-o, --out <file>', 'where to save the results (default: apps/bench/results/local)')
  .action((options) => run(options));

program
  .command('baseline')
  .description('run every case and save the results as the baseline')
  .option(...SCALE)
  .option(...ROUNDS, 3)
  .action((options) => run({ ...options, out: BASELINE }, true));

selecting('list', 'print the ids of comparisons and their cases').action((options: Selection) => {
  const { comparisons, cases } = planOf(GROUPS, options);
  const selected = new Set(cases.map(({ id }) => id));
  for (const { id, subject, rivals } of comparisons) {
    const members = [subject, ...rivals.map((rival) => rival.id)].filter((member) => selected.has(member));
    console.log([id, ...members].join('\n  '));
  }
  if (comparisons.length === 0) console.log([...selected].join('\n'));
});

selecting('check', 'call each case once and check its result, without timing').action(async (options: Selection) => {
  const { cases } = planOf(GROUPS, options);
  let failed = 0;
  for (const subject of cases) {
    await check(subject).catch((error: Error) => {
      failed++;
      console.error(`FAILED ${subject.id}: ${error.message}`);
    });
  }
  console.log(`${cases.length - failed} of ${cases.length} cases give the right result.`);
  if (failed > 0) process.exitCode = 1;
});

program
  .command('compare')
  .description('print the ratios that moved beyond the noise between two runs')
  .argument('[files...]', 'BEFORE AFTER; by default the baseline, and the latest local run')
  .option('--noise <share>', 'the smallest change that counts', positive, NOISE_FLOOR)
  .option('--fail', 'exit with 1 if a ratio got worse or a case failed')
  .action((files: string[], { noise, fail }: { noise: number; fail?: boolean }) => {
    if (files.length > 2) throw new Error('Give at most two files.');
    const latest = files.at(-1) ?? localRunPaths().at(-1);
    if (!latest) throw new Error('There is no local run yet. Run npm run bench.');
    const after = readRun(latest);
    const changes = compareRuns(readRun(files.at(-2) ?? BASELINE), after, noise);
    if (changes.length === 0) throw new Error('The two runs have no comparison in common.');
    const moved = changes.filter(({ verdict }) => verdict !== 'same');
    const rows = moved.map((c) => [c.comparison, c.rival, ratioText(c.before), ratioText(c.after), c.verdict]);
    if (moved.length > 0) console.log(table([['Comparison', 'Against', 'Before', 'After', 'Change'], ...rows], 2));
    if (after.failures.length > 0) console.log(failuresText(after));
    console.log(`${moved.length} of ${changes.length} ratios moved beyond the noise.`);
    if (fail && (after.failures.length > 0 || moved.some(({ verdict }) => verdict === 'worse'))) process.exitCode = 1;
  });

program
  .command('docs')
  .description('write performance.md and speed.svg')
  .argument('[file]', 'the results (default: the baseline)')
  .option('-o, --out <folder>', 'where to write them (default: docs)')
  .action((file: string | undefined, { out = join(ROOT, 'docs') }: { out?: string }) => {
    const results = readRun(file ?? BASELINE);
    writeText(join(out, 'performance.md'), performancePage(results));
    writeText(join(out, 'speed.svg'), speedChart(results));
    console.log(`Wrote performance.md and speed.svg in ${relative('.', out) || '.'}`);
  });

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 2));

await program.parseAsync().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 2;
});
