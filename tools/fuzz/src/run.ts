import { Worker } from 'node:worker_threads';

export interface Job {
  target: string;
  /** Case `n` uses `seed + n`, so a finding replays with its own seed and one case. */
  seed: number;
  cases: number;
  seconds: number;
  /** Report each input before trying it, which is the only way to see one that hangs. */
  verbose?: boolean;
}

export interface Finding {
  seed: number;
  problem: string;
  input: string | undefined;
}

const MAX_MEBIBYTES = 512;
const MAX_SECONDS_AN_INPUT = 10;

/** Fuzzes one parser in a worker, which is stopped if it takes too long or too much memory. */
export function fuzz(job: Job): Promise<{ inputs: number; finding?: Finding }> {
  const progress = new Int32Array(new SharedArrayBuffer(8));
  const worker = new Worker(new URL('./worker.js', import.meta.url), {
    workerData: { ...job, progress },
    resourceLimits: { maxOldGenerationSizeMb: MAX_MEBIBYTES },
  });
  const baseline = process.memoryUsage.rss();
  let problem: string | undefined;
  let input: string | undefined;
  let last = { inputs: 0, cpu: process.cpuUsage() };

  // CPU time, so that a busy machine is not taken for a hang. The heap limit does not cover ArrayBuffers; RSS does.
  const watchdog = setInterval(() => {
    if (progress[1] !== last.inputs) last = { inputs: progress[1]!, cpu: process.cpuUsage() };
    if (process.cpuUsage(last.cpu).user > MAX_SECONDS_AN_INPUT * 1e6) problem ??= 'an input took too long';
    if (process.memoryUsage.rss() - baseline > 2 * MAX_MEBIBYTES * 2 ** 20) problem ??= 'an input took too much memory';
    if (problem) void worker.terminate();
  }, 100);

  worker.on('message', (text: string) => (input = text));
  worker.on('error', (error: Error) => (problem ??= error.stack ?? String(error)));
  return new Promise((resolve) =>
    worker.on('exit', () => {
      clearInterval(watchdog);
      resolve({ inputs: progress[1]!, ...(problem && { finding: { seed: progress[0]!, problem, input } }) });
    }),
  );
}
