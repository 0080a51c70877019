import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import type { Plan } from '../plan.js';
import { RESULTS_VERSION, type Run } from '../results/format.js';
import { racePlan, type PlanOptions } from '../turns/race-plan.js';
import type { Pace } from '../turns/race.js';
import { startChild } from './child.js';
import { packageFolder, ROOT } from './paths.js';

const MODES = {
  full: { rounds: 7, judged: { warmup: 300, turn: 80 }, context: { warmup: 150, turn: 25 }, allowance: 2000 },
  quick: { rounds: 3, judged: { warmup: 120, turn: 40 }, context: { warmup: 40, turn: 10 }, allowance: 500 },
};

/** A run of one comparison has time for a steadier answer. */
const ROUNDS_OF_ONE = 15;

// prettier-ignore
const PEERS = [
  '@duckdb/node-api',
  'msgpackr', 'msgpackr-extract', '@msgpack/msgpack', 'protobufjs', 'pbf', '@bufbuild/protobuf', 'binary-parser',
  'protobufjs-cli', 'udsv', 'papaparse', '@uwdata/flechette', 'apache-arrow', 'piscina', 'tinypool', 'tinybench',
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

/** What a run that started now would be made on. */
export const currentSetting = (): Omit<Run, 'mode' | 'comparisons' | 'cases' | 'failures'> => ({
  version: RESULTS_VERSION,
  date: new Date().toISOString(),
  commit: commit(),
  runtime: `Node ${process.versions.node}`,
  machine: {
    cpu: os.cpus()[0]?.model.trim() ?? 'unknown processor',
    cores: os.availableParallelism(),
    memory: os.totalmem(),
    platform: `${os.platform()} ${os.arch()}`,
  },
  peers: Object.fromEntries(PEERS.map((name) => [name, versionOf(name)])),
});

export interface RunOptions extends Pick<PlanOptions, 'onStatus' | 'onResults'> {
  mode: keyof typeof MODES;
  /** Multiplies every warm-up and turn. */
  scale?: number;
  /** How many turns each contender takes. */
  rounds?: number;
  /** Where the cases run, if not in Node. */
  host?: Pick<PlanOptions, 'start'> & { runtime: string };
}

/** Times the contenders of each comparison in turns, each in a process of its own. */
export async function runPlan(plan: Plan, options: RunOptions): Promise<Run> {
  const { mode, scale = 1 } = options;
  const { judged, context, allowance, rounds: usual } = MODES[mode];
  const rounds = options.rounds ?? (mode === 'full' && plan.comparisons.length === 1 ? ROUNDS_OF_ONE : usual);
  const scaled = ({ warmup, turn }: Pace) => ({ warmup: warmup * scale, turn: turn * scale });
  const setting = currentSetting();

  // All before any timing, so that this process is idle during it. A case reports its own failure when it opens.
  for (const subject of plan.cases) {
    options.onStatus?.(`Preparing the input of ${subject.id}`);
    await subject.prepareInput?.().catch(() => {});
  }
  const results = await racePlan(plan, {
    ...options,
    rounds,
    judged: scaled(judged),
    context: scaled(context),
    allowance: allowance * scale * Math.max(1, rounds / usual),
    start: options.host?.start ?? startChild,
  });
  const hasModules = !options.host && plan.comparisons.some(({ suite }) => suite === 'modules');
  const bundles = hasModules ? await (await import('../modules/bundles.js')).measureBundles() : undefined;
  const runtime = options.host?.runtime ?? setting.runtime;
  return { ...setting, runtime, mode: `${rounds}-round ${mode}`, ...results, ...(bundles && { bundles }) };
}
