// The `$` of compiled code. A compiled function gives its steps to a compiled caller, and runs them all for any other.
import type { Steps } from './thread.js';

export type Callback = (...args: unknown[]) => unknown;
type Body = (this: unknown, ...args: unknown[]) => Steps;

/** Built-in functions, each with the steps that replace it. */
export const replacements = new Map<unknown, Body>();

const COMPILED = Symbol('compiled');
let wantsSteps = false;

// A property, as a WeakMap of every closure keeps the garbage collector busy.
const isCompiled = (fn: Callback & { [COMPILED]?: boolean }) =>
  (fn[COMPILED] ??= /^[^{]*\{ return \$\.run/.test(String(fn)));

function accessorOf(object: unknown, name: string): PropertyDescriptor | undefined {
  for (let each = Object(object); each; each = Object.getPrototypeOf(each)) {
    const found = Object.getOwnPropertyDescriptor(each, name);
    if (found) return found;
  }
  return undefined;
}

export const calls = {
  result: undefined as unknown,
  /** How many atomic operations ran without a chance to switch threads, as a built-in or a constructor called them. */
  unscheduled: 0,

  /** True if `result` is the call's steps, false if it is its value. */
  call(self: unknown, fn: Callback, args: unknown[]): boolean {
    if (fn === Function.prototype.call) return calls.call(args[0], self as Callback, args.slice(1));
    if (fn === Function.prototype.apply) return calls.call(args[0], self as Callback, args[1] as unknown[]);
    const replacement = replacements.get(fn);
    const stepped = (wantsSteps = !replacement && typeof fn === 'function' && isCompiled(fn));
    calls.result = Reflect.apply(replacement ?? fn, self, args);
    return stepped || replacement !== undefined;
  },

  get(object: Record<string, unknown>, name: string): boolean {
    const getter = accessorOf(object, name)?.get;
    if (getter) return calls.call(object, getter, []);
    calls.result = object[name];
    return false;
  },

  set(object: Record<string, unknown>, name: string, value: unknown): boolean {
    calls.result = value;
    const setter = accessorOf(object, name)?.set;
    if (setter) calls.result = after(invoke(setter, [value], object), value);
    else object[name] = value;
    return setter !== undefined;
  },

  run(self: unknown, args: unknown[], body: Body): unknown {
    const stepped = wantsSteps;
    wantsSteps = false;
    const steps = body.apply(self, args);
    if (stepped) return steps;
    for (;;) {
      const { done, value } = steps.next();
      if (done) return value;
      calls.unscheduled++;
    }
  },
};

/** The steps of a call. */
export function* invoke(fn: Callback, args: unknown[] = [], self?: unknown): Steps {
  return calls.call(self, fn, args) ? yield* calls.result as Steps : calls.result;
}

function* after(steps: Steps, value: unknown): Steps {
  yield* steps;
  return value;
}

// The callbacks run first, as far as the method would call them, and the built-in method then gets their results.
const STOPS_AT = {
  some: true,
  find: true,
  findIndex: true,
  every: false,
  map: null,
  flatMap: null,
  filter: null,
  forEach: null,
};
for (const [name, stop] of Object.entries(STOPS_AT)) {
  const method = Array.prototype[name as 'map'];
  replacements.set(method, function* (this: unknown, callback) {
    const results: unknown[] = [];
    for (const [index, item] of (this as unknown[]).entries()) {
      const fn = callback as Callback;
      results.push(calls.call(undefined, fn, [item, index, this]) ? yield* calls.result as Steps : calls.result);
      if (Boolean(results[index]) === stop) break;
    }
    return method.call(this, (_, index) => results[index]);
  });
}

replacements.set(Array.prototype.reduce, function* (this: unknown, callback, ...initial) {
  const items = [...initial, ...(this as unknown[])];
  let sum = items.shift();
  for (const [index, item] of items.entries())
    sum = yield* invoke(callback as Callback, [sum, item, index + 1 - initial.length]);
  return sum;
});
