// How a module's source names the values that generated code has captured.
import { ByteloomError, describe } from '../errors.js';
import { literalOf } from '../generate/literal.js';
import { recipeOf } from '../generate/derived.js';

type Primitive = Parameters<typeof literalOf>[0];

const isObject = (value: unknown): value is object => Object(value) === value;
const isPlain = (value: unknown): value is object =>
  isObject(value) && Object.getPrototypeOf(value) === Object.prototype;
const isName = (key: string) => /^[A-Za-z_]\w*$/.test(key);

const member = (key: string) => (isName(key) ? `.${key}` : `[${literalOf(key)}]`);

/** A key in an object literal. Only a computed key makes `__proto__` an own property. */
export const propertyKey = (key: string): string =>
  key === '__proto__' ? '["__proto__"]' : isName(key) ? key : literalOf(key);

/** The expression for each export of some entries, and for each member of an exported plain object. */
export function exportsOf(entries: Readonly<Record<string, object>>): Map<unknown, string> {
  const named = (owner: string, from: object) =>
    Object.entries(from)
      .filter(([, value]) => isObject(value) || typeof value === 'symbol')
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([key, value]): [unknown, string] => [value, owner + member(key)]);
  const direct = Object.entries(entries).flatMap(([owner, entry]) => named(owner, entry));
  const nested = direct.flatMap(([value, owner]) => (isPlain(value) ? named(owner, value) : []));
  // The first name for a value wins.
  return new Map([...direct, ...nested].reverse());
}

function stepsFrom(value: object): Map<string, unknown> {
  if (value instanceof Map) {
    const entries = [...value].filter(([key]) => !isObject(key) && typeof key !== 'symbol');
    return new Map(entries.map(([key, item]) => [`.get(${literalOf(key as Primitive)})`, item]));
  }
  if (Array.isArray(value)) return new Map(value.map((item, index) => [`[${index}]`, item] as const).filter(Boolean));
  return new Map(ArrayBuffer.isView(value) ? [] : Object.entries(value).map(([key, item]) => [member(key), item]));
}

/** Whether the second can be the first as a module has it. Closures are told apart by their source. */
const corresponds = (value: unknown, plain: unknown): value is object =>
  isObject(value) &&
  isObject(plain) &&
  (typeof value === 'function' ? `${value}` === `${plain}` : typeof plain === 'object');

/**
 * The shortest path to each object that can be reached from some roots. A root is given as the generator has it and as a
 * module will, without emitters, and a path must exist in both.
 */
export function pathsFrom(roots: Readonly<Record<string, readonly [unknown, unknown]>>): Map<unknown, string> {
  const paths = new Map<unknown, string>();
  for (const [name, [root, plainRoot]] of Object.entries(roots)) {
    const queue = [{ path: name, value: root, plain: plainRoot }];
    for (const { path, value, plain } of queue) {
      if (paths.has(value) || !corresponds(value, plain)) continue;
      paths.set(value, path);
      const plainSteps = stepsFrom(plain as object);
      for (const [step, item] of stepsFrom(value)) {
        if (isObject(item)) queue.push({ path: path + step, value: item, plain: plainSteps.get(step) });
      }
    }
  }
  return paths;
}

/** The source of an expression that gives this value in a module, or one that serves as well. */
export function expressionOf(
  root: unknown,
  what: string,
  exported: ReadonlyMap<unknown, string> = new Map(),
  paths: ReadonlyMap<unknown, string> = new Map(),
): string {
  const open = new Set<unknown>();
  function resolve(value: unknown): string {
    if (exported.has(value)) return exported.get(value)!;
    if (typeof value === 'symbol' && Symbol.keyFor(value) !== undefined) {
      return `Symbol.for(${literalOf(Symbol.keyFor(value))})`;
    }
    if (!isObject(value) && typeof value !== 'symbol') return literalOf(value as Primitive);
    const text = open.size < open.add(value).size && isObject(value) && resolveObject(value);
    open.delete(value);
    if (text) return text;
    const advice =
      "A module holds plain data, the exports of the format's runtime entry, and what its plain coders show.";
    throw new ByteloomError('unsupported', `${what} cannot be written as source: it has ${describe(value)}`, {
      advice,
    });
  }
  function resolveObject(value: object): string | undefined {
    if (typeof value === 'function' && 'BYTES_PER_ELEMENT' in value && isName(value.name)) return value.name;
    const recipe = recipeOf(value);
    if (recipe) return `${resolve(recipe.make)}(${recipe.args.map(resolve).join(', ')})`;
    if (paths.has(value)) return paths.get(value);
    if (value instanceof Uint8Array) return `new Uint8Array([${value.join(', ')}])`;
    if (Array.isArray(value)) return `[${Array.from(value, resolve).join(', ')}]`;
    if (!isPlain(value)) return undefined;
    const members = Object.entries(value).map(([key, item]) => `${propertyKey(key)}: ${resolve(item)}`);
    return members.length > 0 ? `{ ${members.join(', ')} }` : '{}';
  }
  return resolve(root);
}
