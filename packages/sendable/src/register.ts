// The package's one side effect, listed in package.json so that bundlers keep it for a bare import.
import { registerShareable, type Shareable } from '@byteloom/core/plugin';
import { SharedList } from './collections/list.js';
import { SharedLruCache } from './collections/lru-cache.js';
import { SharedMap } from './collections/map.js';
import { SharedSet } from './collections/set.js';
import { Condition } from './locks/condition.js';
import { LockSide, Mutex, ReadWriteLock } from './locks/mutex.js';
import { adopt } from './sendable.js';

const TYPES = { Condition, LockSide, Mutex, ReadWriteLock, SharedList, SharedLruCache, SharedMap, SharedSet };

for (const [name, Class] of Object.entries(TYPES)) {
  registerShareable(`sendable.${name}`, ({ parts }: { parts: object }) => adopt<Shareable>(Class, parts));
}
