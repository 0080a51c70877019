import { TaskPool } from './pool/pool.js';
import { settingsOf } from './pool/settings.js';
import type { AnyTasks, Pool, PoolOptions, WorkerFactory } from './types.js';
import { web } from './web/platform.js';

export type {
  CancelOptions,
  DecodeOptions,
  DecodeStreamOptions,
  ParallelForOptions,
  Pool,
  PoolEvents,
  PoolOptions,
  PoolSnapshot,
  Priority,
  Qos,
  QueueOptions,
  SubmitOptions,
  Task,
  TaskContext,
  TaskData,
  TaskHandle,
  TaskInfo,
  TaskState,
  Trace,
} from './types.js';

/**
 * Starts a pool of threads. `source` is the URL of a module whose exported functions are the tasks, or a function
 * that returns a Worker whose file calls `serve`. Throws `argument` for a bad option, and `unsupported` where there is
 * no SharedArrayBuffer and no `fallback`.
 *
 * @example
 * await using pool = createPool<typeof import('./kernels.js')>(new URL('./kernels.js', import.meta.url));
 * const total = await pool.submit('sum', [values], { in: [values] });
 */
export function createPool<Tasks extends object = AnyTasks>(
  source: URL | string | WorkerFactory,
  options?: PoolOptions<NoInfer<Tasks>>,
): Pool<Tasks> {
  return new TaskPool(settingsOf(web, source, options)) as unknown as Pool<Tasks>;
}
