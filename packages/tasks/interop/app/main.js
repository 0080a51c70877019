import * as core from '@byteloom/core';
import { createPool } from '@byteloom/tasks';
import * as kernels from './kernels.js';

globalThis.app = {
  ...core,
  createPool,
  kernels,
  mix: kernels.mix,
  ints: (length) => new Int32Array(new SharedArrayBuffer(4 * length)),
  served: () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }),
};
