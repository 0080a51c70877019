import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { msgpack } from '../src/index.js';

// Generated code clears the other members of a wide union in a loop, and those of a narrow one line by line.
it('reads each member of a wide union into columns, and leaves the others null', () => {
  const names = Array.from({ length: 40 }, (_, k) => `m${k}`);
  const codec = msgpack.codec(t.union(names.map((name, k) => [name, k % 2 ? t.string : t.i32])));
  const pairs = names.flatMap((_, k) => [0x92, k, ...(k % 2 ? [0xa1, 0x61] : [k])]);
  const rows = names.map((_, set) =>
    Object.fromEntries(names.map((name, k) => [name, k !== set ? null : k % 2 ? 'a' : k])),
  );
  const bytes = Uint8Array.of(0xdc, 0, 40, ...pairs);
  expect(codec.decodeTable(bytes).toRows()).toEqual(rows);
  expect(codec.decodeTable(bytes, { columns: names.slice(1) }).column('m1').nullCount).toBe(39);
});
