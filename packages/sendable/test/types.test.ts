import { inspect } from 'node:util';
import { t, type Schema } from '@byteloom/core';
import { SharedList, SharedMap, SharedSet } from '@byteloom/sendable';
import { expect, expectTypeOf, it } from 'vitest';
import { failure, start } from './support.js';

const Tree: Schema = t.struct({ children: t.list(t.lazy(() => Tree)) });

const SAMPLES: [Schema, unknown][] = [
  [t.bool, false],
  [t.i8, -128],
  [t.u64, 2n ** 64n - 1n],
  [t.f16, 0.5],
  [t.f32, -1.25],
  [t.bytes, Uint8Array.of(0, 255)],
  [t.uuid, '00112233-4455-6677-8899-aabbccddeeff'],
  [t.decimal, '32.3800'],
  [t.timestamp(), new Date(-1)],
  [t.timestamp('ns'), 5n],
  [t.duration('us'), -5n],
  [t.enum({ On: 1 }, t.u64), 2 ** 40],
  [t.nullable(t.enum({ On: 1 }, t.i64)), 7],
  [t.nullable(t.i32), null],
  [t.vector(t.f16), Float32Array.of(1.5, 2)],
  [t.list(t.bool, 2), [true, false]],
  [t.struct({}), {}],
  [t.struct([['__proto__', t.string]]), JSON.parse('{"__proto__":"x"}')],
  [Tree, { children: [{ children: [] }] }],
];

it('holds every type as key and value, for another thread to read', async () => {
  const maps = SAMPLES.map(([type, value]) => new SharedMap(type, type).set(value, value));
  expect(maps.map((map) => [...map])).toEqual(SAMPLES.map(([, value]) => [[value, value]]));
  expect(maps.map((map, i) => map.get(structuredClone(SAMPLES[i]![1])))).toEqual(SAMPLES.map(([, value]) => value));
  expect(await start('call', maps.at(-1), 'get', SAMPLES.at(-1)![1]).result).toEqual(SAMPLES.at(-1)![1]);
});

it('infers its types from the schemas', () => {
  const map = new SharedMap(t.string, t.map(t.i64, t.u8)).set('a', new Map([[1, 2]]));
  expectTypeOf(map.get('a')).toEqualTypeOf<Map<bigint, number> | undefined>();
  expect(inspect(map, { depth: 4 })).toBe("SharedMap [ [ 'a', Map(1) { 1n => 2 } ] ]");
});

it('takes keys that store alike for one key', () => {
  const points = new SharedSet(t.struct({ x: t.f64, y: t.f32 })).add({ x: 0, y: 0.1 }).add({ y: 0.1, x: -0 });
  expect([...points]).toEqual([{ x: 0, y: Math.fround(0.1) }]);
  expect(new SharedSet(t.f32).add(0.1).has(0.1)).toBe(true);
  expect(new SharedSet(t.u8).add(44).has(300)).toBe(false);
});

it('refuses a value that does not fit, and changes nothing', () => {
  const map = new SharedMap(t.string, t.struct({ age: t.u8 })).set('a', { age: 1 });
  expect(() => map.set('a', { age: 256 })).toThrow(failure('range', /^age: 256 does not fit u8/));
  expect(() => map.set('\ud800', { age: 1 })).toThrow(failure('malformed'));
  expect(() => map.get(1 as never)).toThrow(failure('mismatch'));
  const list = new SharedList(t.i32);
  expect(() => list.push(1, 1.5)).toThrow(failure('range', /^\[1\]/));
  expect(() => list.push('1' as never)).toThrow(failure('mismatch'));
  expect(() => list.set(0, 1)).toThrow(failure('range'));
  expect(() => list.splice(0n as never)).toThrow(failure('argument'));
  expect(() => (list.length = 1)).toThrow(failure('argument'));
  expect(() => Object.assign(list, [1])).toThrow(TypeError);
  const loop = { children: [] as unknown[] };
  loop.children.push(loop);
  expect(() => new SharedList(Tree).push(loop)).toThrow(failure('limit'));
  expect([[...map], [...list]]).toEqual([[['a', { age: 1 }]], []]);
});

it('refuses schemas that it cannot hold', () => {
  expect(() => new SharedList(t.list(t.any))).toThrow(failure('schema', /t\.bytes/));
  expect(() => new SharedSet(t.map(t.u8, t.u8))).toThrow(failure('schema'));
  expect(() => new SharedMap(t.string, undefined as never)).toThrow(failure('schema'));
  expect(() => new SharedList(t.u8, { maxBytes: 1.5 })).toThrow(failure('argument'));
});

it('stays right when a getter or a comparator uses the collection', () => {
  const list = new SharedList(t.struct({ a: t.u8, b: t.u8 }));
  list.push({
    a: 1,
    get b() {
      return list.push({ a: 8, b: 9 });
    },
  });
  expect(() => list.sort(() => list.push({ a: 0, b: 0 }))).toThrow(failure('conflict'));
  expect(list.map(({ a, b }) => 10 * a + b)).toEqual([89, 11, 0]);
});
