// The bundle starts itself as the worker.
import { serve } from '@byteloom/tasks/worker';
import { isMainThread, Worker } from 'node:worker_threads';
import * as kernels from './kernels.ts';
import { smoke } from './program.ts';

if (isMainThread) void smoke(() => new Worker(import.meta.filename)).then(console.log);
else serve(kernels);
