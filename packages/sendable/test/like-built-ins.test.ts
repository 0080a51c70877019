import { revive, t, type Schema } from '@byteloom/core';
import { SharedList, SharedLruCache, SharedMap, SharedSet } from '@byteloom/sendable';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';

const text = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 70, size: 'max' }),
  fc.constantFrom('', 'é', 'Ã©', '\ufeffa'),
);
const TYPES: [string, Schema, fc.Arbitrary<unknown>][] = [
  ['i32', t.i32, fc.integer()],
  ['u32', t.u32, fc.integer({ min: 0, max: 2 ** 32 - 1 })],
  ['f64', t.f64, fc.oneof(fc.double(), fc.constantFrom(NaN, 0, -0, Infinity))],
  ['i64', t.i64, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  ['string', t.string, text],
  ['string?', t.nullable(t.string), fc.option(text)],
];

type Step = [method: string, ...args: unknown[]];
type Methods = Record<string, (...args: unknown[]) => unknown>;

const weighted = (weight: number, ...parts: [string, ...fc.Arbitrary<unknown>[]]) => ({
  weight,
  arbitrary: fc.tuple(fc.constant(parts[0]), ...(parts.slice(1) as fc.Arbitrary<unknown>[])) as fc.Arbitrary<Step>,
});

/** Runs random steps on a model and on two clones of the real thing in turn, with an iterator open on each side. */
function compare(create: () => [Iterable<unknown>, Iterable<unknown>], ...kinds: ReturnType<typeof weighted>[]) {
  const steps = fc.array(fc.oneof(...kinds, weighted(10, 'next')), { maxLength: 400, size: 'max' });
  const property = fc.property(steps, (list) => {
    const [real, model] = create();
    const clones = [real, revive(structuredClone(real))];
    const logs = [real, model].map((side) => {
      let iterator = side[Symbol.iterator]();
      return list.map(([method, ...args], i) => {
        const target = (side === real ? clones[(i >> 1) % 2] : model) as Methods;
        if (method === 'next') {
          const { done, value } = iterator.next();
          if (done) iterator = side[Symbol.iterator]();
          return value;
        }
        const result = typeof target[method] === 'function' ? target[method](...args) : target[method];
        return result === target ? 'itself' : result;
      });
    });
    expect(logs[0]).toEqual(logs[1]);
    expect([...real]).toEqual([...model]);
  });
  fc.assert(property, { seed: 9, numRuns: 25 });
}

/** The usual cache on a Map, which keeps its keys in order of insertion. */
class CacheModel {
  map = new Map();
  counts = { hits: 0, misses: 0, evictions: 0 };
  stats = () => ({ ...this.counts });
  peek = (key: unknown) => this.map.get(key);
  delete = (key: unknown) => this.map.delete(key);
  clear = () => this.map.clear();
  [Symbol.iterator] = () => [...this.map].values();
  get(key: unknown) {
    const value = this.map.get(key);
    this.counts[this.map.has(key) ? 'hits' : 'misses']++;
    if (this.map.delete(key)) this.map.set(key, value);
    return value;
  }
  set(key: unknown, value: unknown) {
    this.map.delete(key);
    this.map.set(key, value);
    if (this.map.size > 8 && this.map.delete(this.map.keys().next().value)) this.counts.evictions++;
    return this;
  }
}

describe.each(TYPES)('with %s', (_, type, any) => {
  const item = fc.constantFrom(...fc.sample(any, { seed: 1, numRuns: 60 }));
  const changes = [weighted(25, 'delete', item), weighted(1, 'clear')];
  const lookups = [weighted(10, 'has', item), weighted(3, 'size')];

  it('a map does what Map does', () => {
    const own = [weighted(60, 'set', item, item), weighted(10, 'get', item)];
    compare(() => [new SharedMap(type, type), new Map()], ...own, ...changes, ...lookups);
  });

  it('a set does what Set does', () => {
    compare(() => [new SharedSet(type), new Set()], weighted(60, 'add', item), ...changes, ...lookups);
  });

  it('a cache does what a Map with eviction does', () => {
    const own = [weighted(60, 'set', item, item), weighted(90, 'get', item), weighted(5, 'peek', item)];
    compare(
      () => [new SharedLruCache(type, type, { maxSize: 8 }), new CacheModel()],
      ...own,
      weighted(3, 'stats'),
      ...changes,
    );
  });

  it('a list does what Array does', () => {
    const index = fc.oneof(fc.integer({ min: -25, max: 25 }), fc.constantFrom(NaN, 1.5, Infinity, -Infinity));
    const parts: Parameters<typeof weighted>[] = [
      [25, 'push', item],
      [4, 'push', item, item, item],
      [4, 'unshift', item, item],
      [6, 'pop'],
      [12, 'shift'],
      [6, 'at', index],
      [1, 'splice', index],
      [4, 'splice', index, index, item, item],
      [2, 'fill', item, index, index],
      [2, 'slice', index, index],
      [1, 'copyWithin', index, index],
      [3, 'indexOf', item, index],
      [3, 'lastIndexOf', item, index],
      [3, 'includes', item],
      [1, 'reverse'],
      [1, 'sort'],
      [1, 'join'],
      [2, 'length'],
    ];
    compare(() => [new SharedList(type), []], ...parts.map((part) => weighted(...part)));
  });
});

it('a list gives callbacks what Array does', () => {
  const array = [3, 1, 4, 1, 5];
  const list = new SharedList(t.u8);
  list.push(...array);
  const names = 'forEach map flatMap filter find findIndex findLast findLastIndex some every reduce reduceRight sort';
  const run = (target: unknown) =>
    names.split(' ').map((name) => {
      const calls: unknown[] = [];
      const result = (target as Methods)[name]!((a: number, b: number) => calls.push([a, b]) && (a + b) % 2);
      return [calls, result === target || result];
    });
  expect(run(list)).toEqual(run(array));
  list.set(-1, 9).set(0, 8).length = 4;
  Object.assign(array, { 0: 8, length: 4 });
  expect([[...list.entries()], [...list.keys()], JSON.stringify(list)]).toEqual([
    [...array.entries()],
    [0, 1, 2, 3],
    JSON.stringify(array),
  ]);
});

it('a set combines with other sets', () => {
  const [set, other] = [new SharedSet(t.u8).add(1).add(2).add(3), new Set([3, 4])];
  const results = [set.union(other), set.intersection(other), set.difference(other), set.symmetricDifference(other)];
  expect(results.map((result) => [...result])).toEqual([[1, 2, 3, 4], [3], [1, 2], [1, 2, 4]]);
  expect(results.map((result) => set.isSubsetOf(result))).toEqual([true, false, false, false]);
  expect(results.map((result) => set.isSupersetOf(result))).toEqual([false, true, true, false]);
  expect([set.isDisjointFrom(other), set.isDisjointFrom(new Set([300]))]).toEqual([false, true]);
});
