import { serve } from '@byteloom/tasks/worker';
import { workerData } from 'node:worker_threads';
import { tasksOf } from './tasks.js';

const { module, memory } = workerData as { module: WebAssembly.Module; memory: WebAssembly.Memory };
serve(tasksOf(module, memory));
