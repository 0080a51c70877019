import { Command, InvalidArgumentError } from 'commander';
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { check } from './measure.js';
import { BASELINE, ROOT } from './node/paths.js';
import { currentSetting } from './node/runner.js';
import { localRunPaths, readRun, saveRun, writeText } from './node/store.js';
import { planOf, selectsComparisons } from './plan.js';
import { speedChart } from './report/chart.js';
import { performancePage } from './report/markdown.js';
import { printRun } from './report/print-run.js';
import { withSpeedTable } from './report/readme.js';
import { failuresText, table } from './report/terminal.js';
import { amend, assertAmendable } from './results/amend.js';
import { compareRuns, NOISE_FLOOR } from './results/compare.js';
import { membersOf, type Run } from './results/format.js';
import { standingsOf } from './results/standings.js';
import {
  BUNDLES_NOTE,
  bundlesGrid,
  missedGrid,
  ratioNote,
  ratioText,
  runText,
  tallyText,
  timeText,
  UNLIKE_NOTE,
} from './results/words.js';
import { GROUPS } from './suites/all.js';

interface Selection {
  filter?: string;
  targets?: boolean;
}

function positive(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Expected a number above 0.');
}

type RunFlags = Selection & { quick?: boolean; scale?: number; rounds?: number; out?: string; chromium?: boolean };

/** Runs and prints the selected comparisons. `save` stores the results and gives their path. */
async function run(options: RunFlags, save = (result: Run) => saveRun(result, options.out)) {
  const start = performance.now();
  // A page can hold only the cases of generated modules that start no process.
  const groups = options.chromium ? GROUPS.filter(({ subject }) => subject.noEval) : GROUPS;
  const plan = planOf(groups, options);
  const host = options.chromium ? await (await import('./modules/chromium.js')).startChromium() : undefined;
  const result = await printRun(plan, {
    host,
    mode: options.quick ? 'quick' : 'full',
    scale: options.scale,
    rounds: options.rounds && Math.ceil(options.rounds),
  }).finally(() => host?.close());
  if (result.bundles) console.log(`${BUNDLES_NOTE}\n${table(bundlesGrid(result), 2)}\n`);
  const alone = result.cases.filter(({ comparison }) => !comparison);
  if (alone.length > 0) {
    console.log(table([['Case', 'Time'], ...alone.map(({ id, time }) => [id, timeText(time.median)])]));
  }
  const standings = standingsOf(result);
  const missed = missedGrid(standings);
  if (missed.length > 1) console.log(`Missed targets\n${table(missed, 3)}\n`);
  console.log(`${ratioNote(result)}\n${UNLIKE_NOTE}\n${tallyText(standings)}.\n${runText(result)}`);
  console.log(`Took ${timeText(performance.now() - start)}. Saved as ${relative('.', save(result))}`);
  if (result.failures.length > 0) throw new Error(failuresText(result));
}

async function recordBaseline(options: RunFlags) {
  const old = options.filter === undefined ? undefined : readRun(BASELINE);
  if (old) {
    assertAmendable(old, currentSetting());
    if (!selectsComparisons(GROUPS, options.filter!)) {
      throw new Error(`No comparison matches "${options.filter}", and a baseline takes only whole ones.`);
    }
  }
  const order = GROUPS.map(({ id }) => id);
  await run(options, (result) =>
    // A baseline with a hole in it would hide the case that broke.
    result.failures.length > 0 ? saveRun(result) : saveRun(old ? amend(old, result, order) : result, BASELINE),
  );
}

const program = new Command('bench').description('Measures Byteloom beside its peers. See docs/benchmarks.md.');
const selecting = (name: string, description: string, isDefault = false) =>
  program
    .command(name, { isDefault })
    .description(description)
    .option('-f, --filter <pattern>', 'comparisons or cases by id: * is any text, $ the end, and commas part patterns')
    .option('-t, --targets', 'only the cases that a target depends on');
const SCALE = ['--scale <factor>', 'multiply the warm-up and the length of a turn', positive] as const;
const ROUNDS = ['--rounds <count>', 'how many turns each contender takes', positive] as const;

selecting('run', 'check cases and time them in turns, each in its own process', true)
  .option('-q, --quick', 'take fewer and shorter turns')
  .option(...SCALE)
  .option(...ROUNDS)
  .option('--chromium', 'time generated modules in Chromium, under a strict Content Security Policy')
  .option('-o, --out <file>', 'where to save the results (default: apps/bench/results/local)')
  .action((options) => run(options));

program
  .command('baseline')
  .description('run every case and save the results as the baseline')
  .option('-f, --filter <pattern>', 'record only these comparisons again, marked with their own commit and date')
  .option(...SCALE)
  .option(...ROUNDS)
  .action(recordBaseline);

selecting('list', 'print the ids of comparisons and their cases').action((options: Selection) => {
  const { comparisons, cases } = planOf(GROUPS, options);
  for (const comparison of comparisons) console.log([comparison.id, ...membersOf(comparison)].join('\n  '));
  if (comparisons.length === 0) console.log(cases.map(({ id }) => id).join('\n'));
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
  .description("write performance.md, speed.svg and the README's table of speeds")
  .argument('[file]', 'the results (default: the baseline)')
  .option('-o, --out <folder>', 'write the first two here, not in docs, and leave the README')
  .action((file: string | undefined, options: { out?: string }) => {
    const [out, readme] = [options.out ?? join(ROOT, 'docs'), join(ROOT, 'README.md')];
    const results = readRun(file ?? BASELINE);
    writeText(join(out, 'performance.md'), performancePage(results));
    writeText(join(out, 'speed.svg'), speedChart(results));
    console.log(`Wrote performance.md and speed.svg in ${relative('.', out) || '.'}`);
    if (options.out) return;
    writeText(readme, withSpeedTable(readFileSync(readme, 'utf8'), results));
    console.log('Wrote the table of speeds in README.md');
  });

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 2));

await program.parseAsync().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 2;
});
