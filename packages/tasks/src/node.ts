// The main entry under Node. Its types are those of index.ts.
import { node } from './node/platform.js';
import { TaskPool } from './pool/pool.js';
import { settingsOf } from './pool/settings.js';
import type { PoolOptions, WorkerFactory } from './types.js';

export function createPool(source: URL | string | WorkerFactory, options?: PoolOptions<object>): TaskPool {
  return new TaskPool(settingsOf(node, source, options));
}
