import { expect, it } from 'vitest';
import { ByteReader, ByteWriter } from '../src/index.js';
import { detach, fault, hex } from './support.js';

// Big-endian bytes, as Python's struct module packs them.
const CASES = [
  ['u8', 200, 'c8'],
  ['i8', -2, 'fe'],
  ['u16', 0xfffe, 'fffe'],
  ['i16', -300, 'fed4'],
  ['u32', 0xfffffffe, 'fffffffe'],
  ['i32', -70000, 'fffeee90'],
  ['u64', 2n ** 64n - 2n, 'fffffffffffffffe'],
  ['i64', -256n, 'ffffffffffffff00'],
  ['f16', 1.5, '3e00'],
  ['f32', 1.5, '3fc00000'],
  ['f64', 1.5, '3ff8000000000000'],
];

it.each(CASES)('reads and writes %s in both byte orders', (kind, value, text) => {
  for (const [byteOrder, bytes] of [
    ['big', hex(text)],
    [undefined, hex(text).reverse()],
  ]) {
    expect(new ByteWriter({ byteOrder, capacity: 0 })[kind](value).toBytes()).toEqual(bytes);
    expect(new ByteReader(bytes, { byteOrder })[kind]()).toBe(value);
  }
});

it('grows, and returns memory of exactly the written size', () => {
  const writer = new ByteWriter({ capacity: 1 }).string('é').bytes(new Uint16Array(500)).u8(9);
  const bytes = writer.toBytes();
  expect([writer.length, bytes.buffer.byteLength]).toEqual([1003, 1003]);
  const reader = new ByteReader(bytes);
  expect([reader.string(2), reader.bytes(1000).length, reader.u8(), reader.remaining]).toEqual(['é', 1000, 9, 0]);
});

it('keeps what was written when a value is refused', () => {
  const writer = new ByteWriter().u8(1);
  for (const write of [() => writer.u8(256), () => writer.i32(1.5), () => writer.u64(-1n), () => writer.f32(1e39)]) {
    expect(write).toThrow(fault('range'));
  }
  expect(() => writer.string('a\ud800')).toThrow(fault('malformed'));
  expect(writer.toBytes()).toEqual(hex('01'));
});

it('stops at the end of its view, and stays where it was', () => {
  const reader = new ByteReader(new Uint8Array(16).subarray(3, 6));
  reader.u8();
  expect(() => reader.u32()).toThrow(fault('truncated', { offset: 1 }));
  for (const length of [-1, 0.5, NaN]) expect(() => reader.skip(length)).toThrow(fault('argument'));
  expect(reader.position).toBe(1);
  reader.position = -1;
  expect(() => reader.u8()).toThrow(fault('argument'));
});

it('notices memory that was detached after it began', () => {
  const bytes = new Uint8Array(4);
  const reader = new ByteReader(bytes);
  detach(bytes);
  expect(() => reader.u8()).toThrow(fault('detached'));
});
