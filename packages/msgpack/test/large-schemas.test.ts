import { t, type Schema } from '@byteloom/core';
import { pack, Packr } from 'msgpackr';
import { expect, it } from 'vitest';
import { msgpack } from '../src/index.js';
import { bothPaths, error } from './support.js';

it.each([1000, 6000])('reads and writes a record of %i fields, in any order', (width) => {
  const entries = Array.from({ length: width }, (_, n) => [`f${n}`, n % 2 ? n : `text ${n}`] as const);
  const schema = t.struct(entries.map(([name], n) => [name, n % 2 ? t.i32 : t.nullable(t.string)]));
  const row = Object.fromEntries(entries);
  const shuffled = Object.fromEntries([['g10', 1], ...entries.toReversed()]);
  const shortest = new Packr({ useRecords: false, variableMapSize: true });
  for (const codec of bothPaths(schema)) {
    expect(JSON.stringify(codec.decode(pack(shuffled)))).toBe(JSON.stringify(row));
    const written = codec.encodeTable(codec.decodeTable(pack([row, shuffled])));
    expect(shortest.pack([row, row]).equals(written)).toBe(true);
  }
});

function nested(depth: number) {
  let [schema, value]: [Schema, unknown] = [t.i32, 1];
  for (let level = 0; level < depth; level++) [schema, value] = [t.struct({ a: schema }), { a: value }];
  return { schema, value };
}

it('reads a schema that is hundreds of levels deep', () => {
  const { schema, value } = nested(300);
  for (const codec of bothPaths(schema)) expect(codec.decodeTable(pack([value])).toRows()).toEqual([value]);
});

it('refuses a schema that is deeper than the stack', () => {
  expect(() => msgpack.codec(nested(50_000).schema)).toThrow(error({ code: 'limit' }));
});
