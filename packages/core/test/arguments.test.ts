import { expect, it } from 'vitest';
import { BitVector, fromBlob, t, Table } from '../src/index.js';
import { createCodec, normalize } from '../src/plugin.js';
import { fault } from './support.js';

it.each([
  ['fields in a Map', 'schema', () => t.struct(new Map([['a', t.i32]]))],
  ['fields without names', 'schema', () => t.struct([t.i32])],
  ['members in a Map', 'schema', () => t.enum(new Map([['a', 1]]))],
  ['bits as text', 'argument', () => BitVector.from('0101')],
  ['a table for a list of tables', 'argument', () => Table.concat(Table.fromRows(t.i32, [1]))],
  ['an allocator that is no function', 'argument', () => Table.fromRows(t.i32, [], { allocate: 5 })],
  ['shared as text', 'argument', () => Table.fromRows(t.i32, [], { shared: 'false' })],
  ['generate as text', 'argument', () => createCodec(t.i32, {}, { generate: 'false' })],
  ['bytes for a Blob', 'argument', () => fromBlob(new Uint8Array(1))],
])('refuses %s', async (_, code, call) => {
  await expect(async () => call()).rejects.toEqual(fault(code));
});

it('copies a Buffer that is given as a vector', () => {
  const given = Buffer.of(1, 2);
  const copy = normalize(t.vector(t.u8), given);
  given.fill(0);
  expect([...copy]).toEqual([1, 2]);
});
