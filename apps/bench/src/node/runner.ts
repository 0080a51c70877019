import { execFile, execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Budget } from '../measure.js';
import type { Case, Plan } from '../plan.js';
import { RESULTS_VERSION, type Comparison, type Measurement, type Run } from '../results/format.js';
import { APP, packageFolder, ROOT } from './paths.js';

/** A case that a target or a headline depends on gets more time than one that is shown for context. */
export const MODES = {
  full: { judged: { warmup: 300, time: 500, samples: 5 }, context: { warmup: 150, time: 200, samples: 3 } },
  quick: { judged: { warmup: 120, time: 150, samples: 3 }, context: { warmup: 40, time: 40, samples: 1 } },
} satisfies Record<string, Record<string, Budget>>;

// prettier-ignore
const PEERS = [
  'msgpackr', 'msgpackr-extract', '@msgpack/msgpack', 'protobufjs', 'pbf', '@bufbuild/protobuf', 'binary-parser',
  'papaparse', 'apache-arrow', 'piscina', 'tinypool', 'tinybench',
];

function commit(): string {
  try {
    const options = { cwd: ROOT, encoding: 'utf8', stdio: 'pipe' } as const;
    const git = (...words: string[]) => execFileSync('git', words, options).trim();
    const changed = git('status', '--porcelain', '--', 'packages', 'apps/bench/src') !== '';
    return git('rev-parse', '--short', 'HEAD') + (changed ? '-modified' : '');
  } catch {
    return 'unknown';
  }
}

function versionOf(name: string): string {
  try {
    return JSON.parse(readFileSync(join(packageFolder(name), 'package.json'), 'utf8')).version;
  } catch {
    return 'not installed';
  }
}

async function inOwnProcess(subject: Case, { time, warmup, samples }: Budget): Promise<Measurement> {
  await subject.prepareInput?.();
  const words = [join(APP, 'dist/case.js'), subject.id, ...[time, warmup, samples].map(String)];
  const timeout = 120_000 + 2 * (time + warmup);
  return JSON.parse((await promisify(execFile)(process.execPath, words, { timeout })).stdout);
}

function causeOf(error: unknown): string {
  const { stderr, message, killed } = error as Error & { stderr?: string; killed?: boolean };
  return killed ? 'it took over two minutes' : (/^\w*Error.*/m.exec(stderr ?? '')?.[0] ?? message);
}

/** The subject, the rivals in its targets, and the like-for-like ones where the comparison heads its suite. */
function judgedIn({ id, suite, subject, rivals, targets }: Comparison, all: Comparison[]): string[] {
  const heads = all.find((other) => other.suite === suite)!.id === id;
  const shown = rivals.filter(({ likeForLike }) => heads && likeForLike);
  return [subject, ...targets.flatMap(({ against }) => against), ...shown.map((rival) => rival.id)];
}

export interface RunOptions {
  mode: keyof typeof MODES;
  /** Multiplies every warm-up, time and sample count. */
  scale?: number;
  /** How often every case is measured. A shared machine slows down for seconds at a time, so the fastest counts. */
  rounds?: number;
  /** Called before each case of the rounds before the last. */
  onRehearsal?(round: number, next: Case): void;
  /** Called before each case of the last round, and with no case at the end. */
  onProgress?(run: Run, next?: Case): void;
}

/** Measures each case in a process of its own, one after another. A case that fails does not stop the rest. */
export async function runPlan({ cases, comparisons }: Plan, options: RunOptions): Promise<Run> {
  const { mode, scale = 1, rounds = 1, onRehearsal, onProgress } = options;
  const run: Run = {
    version: RESULTS_VERSION,
    date: new Date().toISOString(),
    mode: rounds > 1 ? `best-of-${rounds} ${mode}` : mode,
    commit: commit(),
    runtime: `Node ${process.versions.node}`,
    machine: {
      cpu: os.cpus()[0]?.model.trim() ?? 'unknown processor',
      cores: os.availableParallelism(),
      memory: os.totalmem(),
      platform: `${os.platform()} ${os.arch()}`,
    },
    peers: Object.fromEntries(PEERS.map((name) => [name, versionOf(name)])),
    comparisons,
    cases: [],
    failures: [],
  };
  const judged = comparisons.flatMap((comparison) => judgedIn(comparison, comparisons));
  const outcomes = new Map<Case, Measurement | string>();

  /** The fastest measurement so far, or why the case failed in any round. */
  async function attempt(subject: Case): Promise<Measurement | string> {
    const before = outcomes.get(subject);
    if (typeof before === 'string') return before;
    const { warmup, time, samples } = MODES[mode][judged.includes(subject.id) ? 'judged' : 'context'];
    const budget = { warmup: warmup * scale, time: time * scale, samples: Math.ceil(samples * scale) };
    const latest = await inOwnProcess(subject, budget).catch(causeOf);
    return typeof latest !== 'string' && before && before.time.median < latest.time.median ? before : latest;
  }

  for (let round = 1; round < rounds; round++) {
    for (const subject of cases) {
      onRehearsal?.(round, subject);
      outcomes.set(subject, await attempt(subject));
    }
  }
  for (const subject of cases) {
    onProgress?.(run, subject);
    const [{ id, label, role }, outcome] = [subject, await attempt(subject)];
    if (typeof outcome === 'string') run.failures.push({ id, message: outcome });
    else run.cases.push({ id, label, role, ...outcome });
  }
  onProgress?.(run);
  return run;
}
