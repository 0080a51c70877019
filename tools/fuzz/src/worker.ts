import { parentPort, workerData } from 'node:worker_threads';
import { randomOf } from './mutate.js';
import type { Job } from './run.js';
import { TARGETS } from './targets.js';

const { target, seed, cases, seconds, verbose, progress } = workerData as Job & { progress: Int32Array };
const deadline = performance.now() + seconds * 1000;
let describe = () => '';

function show(describeInput: () => string): void {
  describe = describeInput;
  Atomics.add(progress, 1, 1);
  if (verbose) parentPort!.postMessage(describe());
}

for (let index = 0; index < cases && performance.now() < deadline; index++) {
  Atomics.store(progress, 0, seed + index);
  try {
    await TARGETS[target]!(randomOf(seed + index), show);
  } catch (error) {
    parentPort!.postMessage(describe());
    throw error;
  }
}
