// Structured cloning drops an error's properties and any name but the built-in ones, and refuses a whole object for one
// function in it. So what a task throws travels taken apart, as a list of the objects in it.
import { ByteloomError } from '@byteloom/core';
import { describe, isShareable } from '@byteloom/core/plugin';
import { isCollection } from '../common/host.js';
import { pack, unpack, type Envelope } from './envelope.js';

/** A value that is cloned as it is, or the index of an object in the list. */
type Item = { value: unknown } | number;

interface Part {
  /** A key of CONTAINERS or of ERRORS. */
  type: string;
  /** That of an Array, which may end in holes. */
  length: number;
  fields: [key: string, item: Item, enumerable: boolean][];
  /** Those of a Map or a Set. */
  entries: [key: Item, item: Item][];
}

/** A thrown value, ready to post. */
export type Thrown = Envelope;

const CONTAINERS = { Array, Map, Set, Object };
const ERRORS = {
  ByteloomError,
  DOMException,
  AggregateError,
  EvalError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
  URIError,
  Error,
};
const BUILT_IN_PROTOTYPES: unknown[] = [null, Object.prototype, ...Object.values(ERRORS).map((type) => type.prototype)];

// A getter can make a new object each time it is read, so both of these have an end.
const MAX_DEPTH = 1000;
const MAX_CLASS_GETTER_DEPTH = 8;

const tagOf = (value: object) => Object.prototype.toString.call(value).slice(8, -1);

/** What to rebuild an object as. Dates, buffers, tables and the like have no such type, and are cloned whole. */
function typeOf(value: object): string | undefined {
  const tag = tagOf(value);
  const error = Object.entries(ERRORS).find(([, type]) => value instanceof type);
  if (error || tag === 'Error') return error?.[0] ?? 'Error';
  if (isShareable(value)) return undefined;
  if (Object.hasOwn(CONTAINERS, tag)) return tag;
  return isCloneable(value) || Object.keys(value).length === 0 ? undefined : 'Object';
}

function isCloneable(value: object): boolean {
  try {
    structuredClone(value);
    return true;
  } catch {
    return false;
  }
}

/** An error's own keys, and those of the getters and values that its classes add. */
function errorKeys(error: object, inherited: boolean): Set<string> {
  const keys = new Set(['name', 'message', 'stack', ...Object.getOwnPropertyNames(error)]);
  if (error instanceof DOMException) keys.add('code');
  let prototype = inherited ? Object.getPrototypeOf(error) : null;
  for (; !BUILT_IN_PROTOTYPES.includes(prototype); prototype = Object.getPrototypeOf(prototype)) {
    for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (typeof value !== 'function' && key !== '__proto__') keys.add(key);
    }
  }
  return keys;
}

function takeApart(thrown: unknown): [Item, Part[]] {
  const parts: Part[] = [];
  const found = new Map<object, { index: number; depth: number }>();

  function itemOf(value: unknown, depth: number): Item {
    if (typeof value === 'function' || typeof value === 'symbol' || depth > MAX_DEPTH)
      return { value: describe(value) };
    if (typeof value !== 'object' || value === null) return { value };
    if (!found.has(value)) {
      const type = typeOf(value);
      if (!type) return { value: isCloneable(value) ? value : describe(value) };
      found.set(value, { index: parts.length, depth });
      parts.push({ type, length: Array.isArray(value) ? value.length : 0, fields: [], entries: [] });
    }
    return found.get(value)!.index;
  }

  const root = itemOf(thrown, 0);
  // The loop also visits the objects that it finds on the way.
  for (const [object, { index, depth }] of found) {
    const { type, fields, entries } = parts[index]!;
    const keys = type in ERRORS ? errorKeys(object, depth < MAX_CLASS_GETTER_DEPTH) : Object.keys(object);
    for (const key of keys) {
      try {
        const enumerable = Object.prototype.propertyIsEnumerable.call(object, key);
        fields.push([key, itemOf(Reflect.get(object, key), depth + 1), enumerable]);
      } catch {
        // A getter that throws costs only its own property.
      }
    }
    if (isCollection(object)) {
      for (const [key, value] of object.entries()) entries.push([itemOf(key, depth + 1), itemOf(value, depth + 1)]);
    }
  }
  return [root, parts];
}

/** Never throws. The result is a copy, so it does not change if the error does. */
export function packError(error: unknown): Thrown {
  try {
    return structuredClone(pack(takeApart(error)));
  } catch {
    return pack([{ value: 'a value that could not be read was thrown' }, []]);
  }
}

function create({ type, length }: Part): object {
  if (type === 'Array') return new Array(length);
  if (type in CONTAINERS) return new CONTAINERS[type as 'Object']();
  if (type === 'DOMException') return new DOMException();
  return Object.setPrototypeOf(new Error(), ERRORS[type as 'Error'].prototype);
}

/** A type that this thread cannot revive must not hide the error that holds it. */
function open(thrown: Thrown): unknown {
  try {
    return unpack(thrown);
  } catch {
    return thrown.value;
  }
}

export function unpackError(thrown: Thrown): unknown {
  const [root, parts] = open(thrown) as [Item, Part[]];
  const objects = parts.map(create);
  const valueOf = (item: Item) => (typeof item === 'number' ? objects[item] : item.value);
  parts.forEach(({ fields, entries }, index) => {
    const object = objects[index]!;
    for (const [key, item, enumerable] of fields) {
      Reflect.defineProperty(object, key, { value: valueOf(item), enumerable, writable: true, configurable: true });
    }
    for (const [key, item] of entries) {
      if (object instanceof Map) object.set(valueOf(key), valueOf(item));
      else (object as Set<unknown>).add(valueOf(item));
    }
  });
  return valueOf(root);
}
