import './register.js';

export { createThread, currentThread, endThread, joinThread, type Thread } from '@byteloom/core/plugin';
export { SharedList } from './collections/list.js';
export { SharedLruCache, type CacheOptions, type CacheStats } from './collections/lru-cache.js';
export { SharedMap } from './collections/map.js';
export { SharedSet } from './collections/set.js';
export type { CollectionOptions } from './collections/store.js';
export { Condition } from './locks/condition.js';
export type { LockState } from './locks/shared-lock.js';
export type { Hold } from './locks/hold.js';
export type { WaitOptions } from './locks/wait-options.js';
export type { AcquireOptions, Lock, LockOptions } from './locks/lock.js';
export { Mutex, ReadWriteLock } from './locks/mutex.js';
