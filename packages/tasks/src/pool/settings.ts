import { ByteloomError } from '@byteloom/core';
import { checkCount } from '@byteloom/core/plugin';
import { checkKeys, checkType, expected } from '../common/checks.js';
import { hasSharedMemory } from '../common/host.js';
import { checkTime } from '../common/timing.js';
import { importModule, isCodec, TaskModule } from '../task/module.js';
import type { Platform } from '../threads/platform.js';
import type { PoolOptions, QueueOptions, WorkerFactory } from '../types.js';

const OPTIONS = [
  'threads',
  'minThreads',
  'maxThreads',
  'idleTimeout',
  'maxQueued',
  'queues',
  'main',
  'trace',
  'startTimeout',
  'fallback',
];
const MAX_THREADS = 1024;

const checkLimit = (name: string, value: number) => (value === Infinity ? value : checkCount(name, value, 1));

export type Settings = ReturnType<typeof settingsOf>;

/** The arguments of createPool, checked, with defaults for the rest. */
export function settingsOf(
  platform: Platform,
  source: URL | string | WorkerFactory,
  options: PoolOptions<object> = {},
) {
  checkKeys(options, OPTIONS);
  const { threads, minThreads, maxThreads, idleTimeout = 10_000, maxQueued = 2_000_000, trace = false } = options;
  if (threads !== undefined && (minThreads ?? maxThreads) !== undefined) {
    throw new ByteloomError('argument', 'give either threads, or minThreads and maxThreads');
  }
  if (threads !== undefined) checkCount('threads', threads, 1, MAX_THREADS);
  const min = threads ?? checkCount('minThreads', minThreads ?? 1, 0, MAX_THREADS);
  const max = threads ?? checkCount('maxThreads', maxThreads ?? Math.max(min, platform.cores), min || 1, MAX_THREADS);
  const factory = typeof source === 'function' ? source : undefined;
  if (!factory && typeof source !== 'string' && typeof (source as URL)?.href !== 'string') {
    throw expected('the source of tasks', "a module's URL or a function that returns a Worker", source);
  }
  const url = factory ? undefined : typeof source === 'string' ? platform.resolve(source) : (source as URL).href;
  const entries = (name: string, value: object = {}) => Object.entries(checkType(name, value, 'object'));
  return {
    platform,
    factory,
    url,
    unbundled: platform.unbundled && !factory,
    min,
    max,
    idleTimeout: checkTime('idleTimeout', idleTimeout),
    startTimeout: checkTime('startTimeout', checkCount('startTimeout', options.startTimeout ?? 60_000, 1)),
    maxQueued: checkLimit('maxQueued', maxQueued),
    trace: checkType('trace', trace, 'boolean'),
    queues: new Map(entries('queues', options.queues).map(([name, queue]) => [name, checkQueue(queue)])),
    main: new Map(entries('main', options.main).filter(([, task]) => typeof task === 'function')),
    codecs: new Map(entries('main', options.main).filter(([, codec]) => isCodec(codec))),
    /** Set if tasks have to run on this thread. */
    loadInline: inlineLoader(options.fallback, url),
  };
}

/** The option is checked with shared memory too, so that a slip shows before the page that needs it is deployed. */
function inlineLoader(fallback: PoolOptions['fallback'] = false, url: string | undefined) {
  if (typeof fallback !== 'boolean' && typeof fallback !== 'function') checkType('fallback', fallback, 'object');
  if (fallback === true && url === undefined) {
    throw new ByteloomError('argument', 'with a Worker factory, fallback must give the tasks', {
      advice: "Pass fallback: () => import('./kernels.js').",
    });
  }
  if (hasSharedMemory()) return undefined;
  if (!fallback) {
    throw new ByteloomError(
      'unsupported',
      'SharedArrayBuffer is not available, as the page is not cross-origin isolated',
      {
        advice:
          'Serve it with the headers Cross-Origin-Opener-Policy: same-origin (COOP) and ' +
          'Cross-Origin-Embedder-Policy: require-corp (COEP), or pass fallback to run the tasks on this thread.',
      },
    );
  }
  return async () => {
    if (fallback === true) return new TaskModule(await importModule(url!));
    return new TaskModule(await (typeof fallback === 'function' ? fallback() : fallback));
  };
}

function checkQueue(options: QueueOptions): QueueOptions {
  checkKeys(options, ['concurrency', 'timeout']);
  const { concurrency = 1, timeout } = options;
  return {
    concurrency: checkLimit('concurrency', concurrency),
    timeout: timeout === undefined ? undefined : checkTime('timeout', timeout),
  };
}
