import { Bench } from 'tinybench';
import type { Case, Trial } from './plan.js';
import type { Measurement, Time } from './results/format.js';

/** Milliseconds of warm-up and of timing, and the fewest samples however long they take. */
export interface Budget {
  warmup: number;
  time: number;
  samples: number;
}

/** What only some hosts can do. */
export interface Probe {
  collectGarbage(): Promise<void>;
  /** Starts watching memory, and returns a function that stops and gives the peak. */
  watchMemory(): () => number;
}

// A sample spans several young collections, so that the median includes their cost.
const SAMPLE_TIME = 30;

/** Every result is stored here, so the compiler cannot drop the work that made it. */
export const sink: { result?: unknown } = {};

async function firstCall(trial: Trial, probe?: Probe) {
  await probe?.collectGarbage();
  const peak = probe?.watchMemory();
  const start = performance.now();
  const returned = trial.run();
  const result = await returned;
  const elapsed = performance.now() - start;
  const peakMemory = peak?.();
  await trial.check(result);
  return { elapsed, peakMemory, isAsync: returned instanceof Promise, bytes: trial.bytes?.(result) };
}

async function sample({ run }: Trial, isAsync: boolean, first: number, budget: Budget): Promise<Time> {
  let calls = 1;
  const batch = isAsync
    ? async () => {
        for (let call = 0; call < calls; call++) sink.result = await run();
      }
    : () => {
        for (let call = 0; call < calls; call++) sink.result = run();
      };

  // A first call that outlasts the warm-up has been one.
  for (let spent = first < budget.warmup * 2 ? 0 : first; spent < budget.warmup;) {
    const start = performance.now();
    await batch();
    const elapsed = performance.now() - start;
    spent += elapsed;
    calls = Math.min(calls * 8, Math.ceil((calls * SAMPLE_TIME) / elapsed));
  }

  // Calls of a second vary less, and would take up most of a run.
  const iterations = first > 1000 ? Math.ceil(budget.samples * 0.6) : budget.samples;
  const bench = new Bench({ time: budget.time, iterations, now: () => performance.now(), warmup: false, throws: true });
  const [task] = await bench.add('case', batch, { async: isAsync, retainSamples: true }).run();
  if (task?.result.state !== 'completed') throw new Error(`timing ended as ${task?.result.state}`);
  const { samples, mean } = task.result.latency;
  const quantile = (share: number) => {
    const at = (samples!.length - 1) * share;
    const [below, above] = [samples![Math.floor(at)]!, samples![Math.ceil(at)]!];
    return (below + (above - below) * (at % 1)) / calls;
  };
  return {
    median: quantile(0.5),
    low: quantile(0.25),
    high: quantile(0.75),
    mean: mean / calls,
    samples: samples!.length,
  };
}

async function withTrial<T>(subject: Case, use: (trial: Trial) => Promise<T>): Promise<T> {
  const trial = await subject.open();
  try {
    return await use(trial);
  } finally {
    await trial.close?.();
  }
}

/** Calls a case once, and throws unless its result is right. */
export const check = (subject: Case): Promise<void> =>
  withTrial(subject, async (trial) => void (await firstCall(trial)));

/** Checks a case, then times it. */
export const measure = (subject: Case, budget: Budget, probe?: Probe): Promise<Measurement> =>
  withTrial(subject, async (trial) => {
    const { elapsed, isAsync, peakMemory, bytes } = await firstCall(trial, probe);
    // What the check loaded would slow every full collection, most of all for libraries that make many objects.
    await probe?.collectGarbage();
    const time = await sample(trial, isAsync, elapsed, budget);
    return { time, firstCall: elapsed + (trial.setupTime ?? 0), items: trial.items, bytes, peakMemory };
  });
