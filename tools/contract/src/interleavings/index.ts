// Runs real concurrent code under a scheduler that decides every atomic step. See docs/internals/locks.md.
import { compileFunction } from 'node:vm';
import * as core from '@byteloom/core';
import * as plugin from '@byteloom/core/plugin';
import { calls } from './calls.js';
import { compile, type Edit } from './compile.js';
import { counts, Execution, globals, world, type Choose, type Limits, type Scenario } from './execution.js';

export type { Edit } from './compile.js';
export type { Limits, Scenario, World } from './execution.js';

export interface Search extends Limits {
  /** Tries every schedule that departs this often from running each thread until it has to wait. */
  departures?: number;
  /** Then tries this many random schedules. */
  runs?: number;
  seed?: number;
}

export interface Report {
  runs: number;
  steps: number;
  /** Runs in which the scheduler killed a thread. */
  deaths: number;
  /** Atomic operations, not counting waits and notifications. */
  atomics: number;
  /** Steps that were taken with no chance to switch threads. */
  unscheduled: number;
  /** The first failure, with what repeats it and the steps that led to it. */
  failure?: string;
}

const TRACED_STEPS = 300;

// Simulated threads share one real one, so their identities come from the scheduler and their memory need not be shared.
const MODULES: Record<string, object> = {
  '@byteloom/core': core,
  '@byteloom/core/plugin': {
    ...plugin,
    currentThread: () => ({ id: world.self() }),
    hasEnded: world.hasEnded,
    createThread: () => ({}),
    joinThread() {},
    endThread() {},
    sharedBuffer: (length: number) => new ArrayBuffer(length),
  },
};

/** Compiles a module that exports scenarios, and gives a function that explores one of them. */
export async function loadScenarios(entry: string, edit?: Edit): Promise<(name: string, search: Search) => Report> {
  const instantiate = compileFunction(await compile(entry, edit), ['module', 'require', ...Object.keys(globals)]);
  const require = (id: string) => MODULES[id] ?? process.getBuiltinModule(id);
  const instances: { exports: Record<string, Scenario>; reset?(): void }[] = [];
  return (name, search) => {
    const load = () => {
      const module = (instances[world.self()] ??= { exports: {} });
      if (module.reset) module.reset();
      else instantiate(module, require, ...Object.values(globals));
      return module.exports[name]!;
    };
    const report: Report = { runs: 0, steps: 0, deaths: 0, atomics: 0, unscheduled: 0 };
    counts.atomics = calls.unscheduled = 0;
    for (const [choose, describe] of schedules(search)) {
      const execution = new Execution(load, search);
      try {
        execution.run(choose);
      } catch (error) {
        report.failure = `${name}, ${describe()}: ${(error as Error)?.stack ?? error}\n${describeTrace(execution)}`;
      }
      report.runs++;
      report.steps += execution.steps;
      if (execution.killed) report.deaths++;
      if (report.failure) break;
    }
    return { ...report, atomics: counts.atomics, unscheduled: calls.unscheduled };
  };
}

/** The end of a run, with a line for each turn of a thread: `2: load(9) → 0; store(9, 2) → 2`. */
function describeTrace({ trace }: Execution): string {
  const steps = trace.slice(-TRACED_STEPS).map(([thread, operation, args, result], index, all) => {
    const start = all[index - 1]?.[0] === thread ? '; ' : `\n${thread}: `;
    return `${start}${operation}(${args.join(', ')})${result === undefined ? '' : ` → ${result}`}`;
  });
  return steps.join('');
}

/** An edit that plants a fault, by replacing each key, which must occur in the file, with its value. */
export const mutation =
  (file: string, changes: Record<string, string>): Edit =>
  (source, path) => {
    if (!path.replaceAll('\\', '/').endsWith(file)) return source;
    for (const [from, to] of Object.entries(changes)) {
      if (!source.includes(from)) throw new Error(`${file} no longer contains: ${from}`);
      source = source.replace(from, () => to);
    }
    return source;
  };

/** The given search, or the longer one that the environment asks for. */
export function lengthened(search: Search): Search {
  const { EXPLORE_RUNS, EXPLORE_SEED, EXPLORE_DEPARTURES } = process.env;
  const { runs = 0, seed = 1, departures = 0 } = search;
  return {
    ...search,
    runs: +(EXPLORE_RUNS ?? runs),
    seed: +(EXPLORE_SEED ?? seed),
    departures: +(EXPLORE_DEPARTURES ?? departures),
  };
}

type Schedule = [choose: Choose, describe: () => string];

function* schedules({ departures = 0, runs = 0, seed = 1 }: Search): Generator<Schedule> {
  yield* systematic(new Map(), 0, departures);
  for (let run = seed; run < seed + runs; run++) yield [random(run), () => `seed ${run}`];
}

/** The schedule with these departures, by the number of the choice, then all with up to `more` others from `from` on. */
function* systematic(departures: Map<number, number>, from: number, more: number): Generator<Schedule> {
  const widths: number[] = [];
  yield [
    (moves) => departures.get(widths.push(moves.length) - 1) ?? 0,
    () => `departures [${[...departures].join('; ')}]`,
  ];
  for (let at = from; more > 0 && at < widths.length; at++) {
    for (let move = 1; move < widths[at]!; move++)
      yield* systematic(new Map(departures).set(at, move), at + 1, more - 1);
  }
}

function random(seed: number): Choose {
  // SplitMix32, whose streams differ even for neighbouring seeds.
  let state = Math.imul(seed, 0x2545f491);
  const next = () => {
    let bits = (state = (state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
  // Some faults need a thread to stand still for long, and others need several switches close together.
  const odds = {
    run: 0.5 ** (1 + 5 * next()),
    kill: next() < 0.5 ? 0 : 0.04 * next(),
    timer: next() < 0.5 ? 0 : 0.02 * next(),
  };
  return (moves, forced) => {
    const rare = moves.findIndex(({ kind }) => kind !== 'run' && next() < odds[kind]);
    if (rare >= 0) return rare;
    return forced || next() < odds.run ? Math.floor(next() * moves.filter(({ kind }) => kind === 'run').length) : 0;
  };
}
