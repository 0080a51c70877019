import { fromBase64, toBase64 } from '../bytes/convert.js';
import type { TypedArray } from '../bytes/reinterpret.js';
import { ByteloomError, describe } from '../errors.js';
import { tooDeep } from '../limits.js';
import { NUMBERS } from '../schema/numbers.js';
import { check } from './scalars.js';

// Values that a column format has no layout for travel as JSON. What JSON lacks is an object with one of these keys.
const TAGS = new Map<string, (inner: never) => unknown>([
  ['$bigint', (digits: string) => BigInt(digits)],
  ['$number', (text: string) => Number(text)],
  ['$date', (text: string) => new Date(new Date(text).toISOString())],
  ['$bytes', (text: string) => fromBase64(text)],
  ['$map', (entries: [unknown, unknown][]) => new Map(entries)],
  ['$object', (entries: [string, unknown][]) => Object.fromEntries(entries)],
  ...Object.values(NUMBERS).map(
    ({ array }) => [`$${array.name}`, (items: number[]) => (array as typeof Float64Array).from(items)] as const,
  ),
]);

/** Any plain value as JSON, with tags for what JSON lacks, so that `fromJsonText` gives it back exactly. */
export function toJsonText(root: unknown, maxDepth: number): string {
  function plain(value: unknown, depth: number): unknown {
    if (value == null || typeof value === 'boolean') return value ?? null;
    if (typeof value === 'string') return check.string(value);
    if (typeof value === 'bigint') return { $bigint: String(value) };
    if (typeof value === 'number') {
      return Number.isFinite(value) && !Object.is(value, -0) ? value : { $number: describe(value) };
    }
    if (depth > maxDepth) throw tooDeep(maxDepth);
    const inner = (item: unknown) => plain(item, depth + 1);
    if (Array.isArray(value)) return Array.from(value, inner);
    if (value instanceof Uint8Array) return { $bytes: toBase64(value) };
    if (value instanceof Map) return { $map: Array.from(value, (entry) => entry.map(inner)) };
    if (describe(value) === 'a Date') return { $date: (value as Date).toISOString() };
    const tag = `$${(value as TypedArray)[Symbol.toStringTag]}`;
    if (ArrayBuffer.isView(value) && TAGS.has(tag)) return { [tag]: Array.from(value as Float64Array, inner) };
    if (typeof value !== 'object' || ![Object.prototype, null].includes(Object.getPrototypeOf(value) as object)) {
      const found = typeof value === 'object' ? `an instance of ${value.constructor?.name}` : describe(value);
      throw new ByteloomError('mismatch', `a column of JSON cannot hold ${found}`, {
        advice: 'Turn it into plain data first.',
      });
    }
    const entries = Object.entries(value).map(([key, item]) => [key, inner(item)] as const);
    return entries.length === 1 && TAGS.has(entries[0]![0]) ? { $object: entries } : Object.fromEntries(entries);
  }
  return JSON.stringify(plain(root, 1));
}

/** The value that `toJsonText` wrote. */
export function fromJsonText(text: string, maxDepth: number): unknown {
  function revive(value: unknown, depth: number): unknown {
    if (typeof value !== 'object' || value === null) return value;
    // A tag adds up to two levels to the one it stands for.
    if (depth > 3 * maxDepth + 1) throw tooDeep(maxDepth);
    if (Array.isArray(value)) return value.map((item) => revive(item, depth + 1));
    const entries = Object.entries(value).map(([key, item]) => [key, revive(item, depth + 1)] as const);
    const build = entries.length === 1 && TAGS.get(entries[0]![0]);
    return build ? build(entries[0]![1] as never) : Object.fromEntries(entries);
  }
  try {
    return revive(JSON.parse(text), 1);
  } catch (cause) {
    if (cause instanceof ByteloomError) throw cause;
    throw new ByteloomError('malformed', `expected JSON text, found ${describe(text)}`, { cause });
  }
}
