import { t, type Schema } from '@byteloom/core';
import { encode } from '@msgpack/msgpack';
import { expect, it } from 'vitest';
import { bothPaths, error, reads, refuses } from './support.js';

const Tree: Schema = t.list(t.lazy(() => Tree));

it('refuses c1, and names trailing bytes', () => {
  for (const schema of [t.any, t.u8]) {
    refuses(schema, 'c1', { code: 'malformed', offset: 0 });
    refuses(schema, '01 02', { code: 'malformed', offset: 1, message: expect.stringContaining('1 trailing byte') });
  }
  refuses(t.struct({}), '81 a161 c1', { code: 'malformed', offset: 3 });
});

it('refuses five bytes that declare four billion items', () => {
  const cases = {
    dd: [t.list(t.u8), t.vector(t.f64)],
    df: [t.map(t.u8, t.u8), t.struct({})],
    db: [t.string],
    c6: [t.bytes],
  };
  for (const [head, schemas] of Object.entries(cases)) {
    for (const schema of [...schemas, t.any]) refuses(schema, `${head} ffffffff`, { code: 'truncated', offset: 0 });
  }
});

it('calls every cut of a value truncated', () => {
  const value = { name: 'a longer name', at: new Date(1500), list: [1.5, 300], skipped: { a: 'text' } };
  const schema = t.struct({ name: t.string, at: t.timestamp(), list: t.list(t.f64) });
  const bytes = encode(value);
  for (const codec of [...bothPaths(schema), ...bothPaths(t.any)]) {
    // Reading the whole first leaves its bytes behind in any memory that is reused.
    codec.decode(bytes);
    for (let length = 0; length < bytes.length; length++) {
      expect(() => codec.decode(bytes.subarray(0, length))).toThrow(error({ code: 'truncated' }));
    }
  }
});

it('stops at maxDepth, and at the end of the stack', () => {
  const nested = (depth: number) => '91'.repeat(depth - 1) + '90';
  for (const schema of [t.any, Tree]) {
    reads(schema, nested(3), [[[]]], { maxDepth: 3 });
    refuses(schema, nested(4), { code: 'limit', path: '[0][0][0]' }, { maxDepth: 3 });
    refuses(schema, nested(100_000), { code: 'limit' });
  }
  refuses(t.any, nested(100_000), { code: 'limit' }, { maxDepth: Infinity });
});

it('refuses a cyclic value', () => {
  const cycle: unknown[] = [];
  cycle.push(cycle);
  for (const codec of [...bothPaths(t.any), ...bothPaths(Tree)]) {
    expect(() => codec.encode(cycle)).toThrow(error({ code: 'limit' }));
  }
});

it('gives the row, the field, the byte and the way out', () => {
  const bytes = encode([{ delays: [1] }, { delays: [2, 40000] }]);
  const message = 'rows[1].delays[1]: 40000 does not fit i16 (byte 21). Declare the field as i32.';
  for (const codec of bothPaths(t.struct({ delays: t.list(t.i16) }))) {
    expect(() => codec.decodeTable(bytes)).toThrow(error({ code: 'range', message }));
  }
});
