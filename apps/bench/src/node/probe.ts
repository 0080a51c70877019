import { setImmediate } from 'node:timers/promises';
import { GCProfiler, getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Probe } from '../measure.js';
import { peakResident } from './resident.js';

// Gets the collector without a command-line flag, so that a case also runs under a plain `node --cpu-prof`.
setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc') as () => void;

export const probe: Probe = {
  async collectGarbage() {
    // A WeakRef holds its target until the current turn ends.
    await setImmediate();
    gc();
    // Another thread frees the buffers, and the next collection waits for it.
    gc();
    await setImmediate();
  },

  /** Memory peaks just before a collection or at the end, so those are the moments to read it. */
  watchMemory() {
    const profiler = new GCProfiler();
    const [start, { arrayBuffers: startBuffers, rss }] = [getHeapStatistics(), process.memoryUsage()];
    profiler.start();
    return () => {
      const peakProcessMemory = peakResident();
      // V8's external memory leaves SharedArrayBuffers out, and Node's count has them.
      const end = getHeapStatistics().used_heap_size + process.memoryUsage().arrayBuffers - startBuffers;
      const peaks = profiler.stop().statistics.map(({ beforeGC: { heapStatistics: heap } }) => {
        return heap.usedHeapSize + heap.externalMemory - start.external_memory;
      });
      const peakMemory = Math.max(0, peaks.reduce((a, b) => Math.max(a, b), end) - start.used_heap_size);
      return { peakMemory, peakProcessMemory, addedProcessMemory: Math.max(0, peakProcessMemory - rss) };
    };
  },
};
