import { revive } from '@byteloom/core';
import { isShareable } from '@byteloom/core/plugin';
import { uncloneable } from '../messages/envelope.js';

/**
 * Stands in for a message where tasks run on the calling thread. It copies objects, arrays, Maps, Sets and Dates as
 * cloning would. Memory and the platform's other objects stay themselves. `what` names the value in an error.
 */
export function snapshot<T>(what: string, value: T): T {
  const copies = new Map<object, object>();
  let hasShareable = false;

  function copyOf(item: unknown): unknown {
    // For the platform's own error.
    if (typeof item === 'function' || typeof item === 'symbol') return structuredClone(item);
    if (typeof item !== 'object' || item === null || ArrayBuffer.isView(item)) return item;
    if (copies.has(item)) return copies.get(item);
    const copy = shallowCopy(item);
    if (!copy) return item;
    copies.set(item, copy);
    hasShareable ||= isShareable(item);
    if (item instanceof Map) {
      for (const [key, each] of item) (copy as typeof item).set(copyOf(key), copyOf(each));
    } else if (item instanceof Set) {
      for (const each of item) (copy as typeof item).add(copyOf(each));
    } else {
      for (const [key, each] of Object.entries(copy)) (copy as Record<string, unknown>)[key] = copyOf(each);
    }
    return copy;
  }

  try {
    const copy = copyOf(value);
    // A table becomes another over the same memory, which outlives the release of the first.
    return hasShareable ? revive(copy) : (copy as T);
  } catch (error) {
    throw uncloneable(what, error);
  }
}

/** A Map or a Set starts empty, as its keys are copied too. An instance loses its class. */
function shallowCopy(value: object): object | undefined {
  if (Array.isArray(value)) return value.slice();
  if (value instanceof Map) return new Map();
  if (value instanceof Set) return new Set();
  if (value instanceof Date) return new Date(value);
  return isShareable(value) || Object.prototype.toString.call(value) === '[object Object]' ? { ...value } : undefined;
}
