import { Bench } from 'tinybench';
import type { Case, Trial } from './plan.js';
import type { Measurement } from './results/format.js';
import { timeOf } from './results/rounds.js';

/** Milliseconds of warm-up and of timing, and the fewest samples however long they take. */
export interface Budget {
  warmup: number;
  time: number;
  samples: number;
}

type Memory = Pick<Measurement, 'peakMemory' | 'peakProcessMemory' | 'addedProcessMemory'>;

/** What the checked first call of a case shows. */
export type FirstCall = Omit<Measurement, 'time'>;

/** What only some hosts can do. */
export interface Probe {
  collectGarbage(): Promise<void>;
  /** Starts watching memory, and returns a function that stops and gives the peaks. */
  watchMemory(): () => Memory;
}

/** A case that gave the right result, and can be timed again and again. */
export interface Timer {
  first: FirstCall;
  warmUp(time: number): Promise<void>;
  /** The milliseconds a call in each sample, of at least `count` samples that fill `time`. */
  sample(time: number, count: number): Promise<number[]>;
  close(): Promise<unknown>;
}

// Long enough for a browser's coarse clock, and short enough that a turn ends near its time.
const SAMPLE_TIME = 10;

/** Every result is stored here, so the compiler cannot drop the work that made it. */
export const sink: { result?: unknown } = {};

async function firstCall(trial: Trial, probe?: Probe) {
  await probe?.collectGarbage();
  const peaks = probe?.watchMemory();
  const start = performance.now();
  const returned = trial.run();
  const result = await returned;
  const elapsed = trial.timeOf?.(result) ?? performance.now() - start;
  const own = peaks?.();
  const memory = trial.peakOf ? { peakProcessMemory: trial.peakOf(result) } : own;
  await trial.check(result);
  const first = { firstCall: elapsed + (trial.setupTime ?? 0), items: trial.items, bytes: trial.bytes?.(result) };
  return { elapsed, isAsync: returned instanceof Promise, first: { ...first, ...memory } };
}

/** Opens a case and calls it once. It throws unless the result is right. */
export async function openTimer(subject: Case, probe?: Probe, reduced = false): Promise<Timer> {
  const trial = await subject.open(reduced);
  const close = async () => trial.close?.();
  const { elapsed, isAsync, first } = await firstCall(trial, probe).catch(async (error: unknown) => {
    await close();
    throw error;
  });
  // What the check loaded would slow every full collection, most of all for libraries that make many objects.
  await probe?.collectGarbage();

  const { run } = trial;
  let calls = 1;
  const batch = isAsync
    ? async () => {
        for (let call = 0; call < calls; call++) sink.result = await run();
      }
    : () => {
        for (let call = 0; call < calls; call++) sink.result = run();
      };

  return {
    first,
    close,
    async warmUp(time) {
      // A first call that far outlasts the warm-up has been one.
      for (let spent = elapsed < time * 3 ? 0 : elapsed; spent < time;) {
        const start = performance.now();
        await batch();
        const taken = performance.now() - start;
        spent += taken;
        calls = Math.min(calls * 8, Math.ceil((calls * SAMPLE_TIME) / taken));
      }
    },
    async sample(time, iterations) {
      if (trial.timeOf) {
        const [samples, end] = [[] as number[], performance.now() + time];
        while (samples.length < iterations || performance.now() < end) samples.push(trial.timeOf(await run()));
        return samples;
      }
      const bench = new Bench({ time, iterations, now: () => performance.now(), warmup: false, throws: true });
      const [task] = await bench.add('case', batch, { async: isAsync, retainSamples: true }).run();
      if (task?.result.state !== 'completed') throw new Error(`timing ended as ${task?.result.state}`);
      return task.result.latency.samples!.map((sample) => sample / calls);
    },
  };
}

/** Calls a case once, a huge one at a reduced size, and throws unless its result is right. */
export async function check(subject: Case): Promise<void> {
  await (await openTimer(subject, undefined, true)).close();
}

/** Checks a case, then times it on its own. */
export async function measure(subject: Case, budget: Budget, probe?: Probe): Promise<Measurement> {
  const timer = await openTimer(subject, probe);
  try {
    await timer.warmUp(budget.warmup);
    return { time: timeOf(await timer.sample(budget.time, budget.samples)), ...timer.first };
  } finally {
    await timer.close();
  }
}
