/**
 * Stands in for cloning where tasks run on the calling thread. It copies plain objects, arrays, Maps, Sets and Dates.
 * Memory, and whatever else there is, stays itself.
 */
export function snapshot<T>(value: T, copies?: Map<object, unknown>): T {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  const known = copies ?? new Map<object, unknown>();
  if (known.has(value)) return known.get(value) as T;
  const copy = shallowCopy(value);
  if (!copy) return value;
  known.set(value, copy);
  if (value instanceof Map) {
    for (const [key, item] of value) (copy as typeof value).set(snapshot(key, known), snapshot(item, known));
  } else if (value instanceof Set) {
    for (const item of value) (copy as typeof value).add(snapshot(item, known));
  } else {
    for (const [key, item] of Object.entries(copy)) (copy as Record<string, unknown>)[key] = snapshot(item, known);
  }
  return copy as T;
}

/** A Map or a Set starts empty, as its keys are copied too. */
function shallowCopy(value: object): object | undefined {
  if (Array.isArray(value)) return value.slice();
  if (value instanceof Map) return new Map();
  if (value instanceof Set) return new Set();
  if (value instanceof Date) return new Date(value);
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null ? { ...value } : undefined;
}
