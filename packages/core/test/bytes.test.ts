import fc from 'fast-check';
import { runInNewContext } from 'node:vm';
import { describe, expect, it, vi } from 'vitest';
import * as core from '../src/index.js';
import { detach, fault, hex, SEEDED } from './support.js';

const { concatBytes, fromRegisters, reinterpret, toBytes, toRegisters, toShared } = core;

describe('toBytes', () => {
  it('takes every kind of buffer and view, at its own offset and length', () => {
    const { buffer } = hex('00 01 02 03 04 05');
    for (const view of [new DataView(buffer, 2, 2), new Uint16Array(buffer, 2, 1), Buffer.from(buffer, 2, 2)]) {
      expect(toBytes(view)).toStrictEqual(hex('02 03'));
      expect(toBytes(view).buffer).toBe(buffer);
    }
    expect(toBytes(new SharedArrayBuffer(2))).toEqual(hex('00 00'));
    expect(toBytes(runInNewContext('new Uint8Array([7]).buffer'))).toEqual(hex('07'));
    expect(toBytes(new ArrayBuffer(0))).toHaveLength(0);
  });

  it.each([null, undefined, 'text', [1, 2], 3, { byteLength: 1 }])('refuses %j', (input) => {
    expect(() => toBytes(input)).toThrow(fault('argument'));
  });

  it('refuses detached memory, rather than reading it as empty', () => {
    const views = [new Uint8Array(4), new Float64Array(1), new DataView(new ArrayBuffer(4))].map(detach);
    for (const input of [...views, views[0].buffer]) expect(() => toBytes(input)).toThrow(fault('detached'));
  });

  it('refuses a view that a resize left out of bounds', () => {
    const buffer = new ArrayBuffer(8, { maxByteLength: 8 });
    const views = [new Uint8Array(buffer, 0, 8), new Uint8Array(buffer, 6), new DataView(buffer, 2, 4)];
    const tracking = new Uint8Array(buffer, 4);
    buffer.resize(4);
    for (const view of views) expect(() => toBytes(view)).toThrow(fault('detached'));
    expect(toBytes(tracking)).toHaveLength(0);
  });
});

describe('reinterpret', () => {
  it('views aligned bytes, and copies those at an odd offset', () => {
    const pool = Buffer.alloc(32);
    for (const offset of [8, 17]) pool.writeDoubleLE(Math.PI, offset);
    const [aligned, odd] = [8, 17].map((offset) => reinterpret(pool.subarray(offset, offset + 8), Float64Array));
    expect([...aligned, ...odd]).toEqual([Math.PI, Math.PI]);
    expect([aligned.buffer === pool.buffer, odd.buffer === pool.buffer]).toEqual([true, false]);
  });

  it('reads big-endian values without changing the input', () => {
    const bytes = Buffer.from('0102030405060708', 'hex');
    expect([...reinterpret(bytes, Uint16Array, { byteOrder: 'big' })]).toEqual([0x102, 0x304, 0x506, 0x708]);
    expect([...reinterpret(bytes, BigInt64Array, { byteOrder: 'big' })]).toEqual([0x0102030405060708n]);
    expect(bytes.toString('hex')).toBe('0102030405060708');
  });

  it('refuses a length that does not divide, and an unknown byte order', () => {
    expect(() => reinterpret(new Uint8Array(9), Float64Array)).toThrow(fault('mismatch', { offset: 8 }));
    expect(() => reinterpret(new Uint8Array(8), Float64Array, { byteOrder: 'BE' })).toThrow(fault('argument'));
  });
});

describe('copies', () => {
  it('keep the array type in shared memory', () => {
    const copy = toShared(Float32Array.of(0, 1.5, 2).subarray(1));
    expect([copy.constructor, [...copy], copy.buffer.constructor]).toEqual([Float32Array, [1.5, 2], SharedArrayBuffer]);
    expect(toShared(Buffer.from('a')).constructor).toBe(Uint8Array);
    expect(toShared(new ArrayBuffer(3))).toHaveLength(3);
  });

  it('join mixed inputs at exactly their size', () => {
    const joined = concatBytes([Buffer.from([1]), Uint16Array.of(0x0302), hex('04').buffer]);
    expect([joined, joined.buffer.byteLength]).toEqual([hex('01020304'), 4]);
  });

  it('name the isolation headers where there is no shared memory', () => {
    vi.stubGlobal('SharedArrayBuffer', undefined);
    try {
      expect(() => toShared(hex('01'))).toThrow(/Cross-Origin-Opener-Policy.*Cross-Origin-Embedder-Policy/);
    } finally {
      vi.unstubAllGlobals();
    }
  });
});

describe('text forms', () => {
  it("agree with Node's Buffer", () => {
    const agree = (bytes) => {
      const buffer = Buffer.from(bytes);
      expect([core.toHex(bytes), core.toBase64(bytes)]).toEqual([buffer.toString('hex'), buffer.toString('base64')]);
      expect(core.fromHex(buffer.toString('hex').toUpperCase())).toEqual(bytes);
      for (const alphabet of ['base64', 'base64url']) expect(core.fromBase64(buffer.toString(alphabet))).toEqual(bytes);
    };
    fc.assert(fc.property(fc.uint8Array(), agree), SEEDED);
    agree(Uint8Array.from({ length: 20_000 }, (_, i) => i * 7));
  });

  it('refuse what Buffer would cut short', () => {
    expect(() => core.fromHex('01 0g')).toThrow(fault('malformed', { offset: 4 }));
    expect(() => core.fromHex('012')).toThrow(fault('truncated'));
    for (const text of ['AA*A', 'A', 'AA==AA==']) expect(() => core.fromBase64(text)).toThrow(fault('malformed'));
  });

  it('pass shared memory through a Blob', async () => {
    const blob = core.toBlob(toShared(hex('010203')).subarray(1), { type: 'x/y' });
    expect([blob.type, await core.fromBlob(blob)]).toEqual(['x/y', hex('0203')]);
  });
});

describe('Modbus registers', () => {
  it.each([
    ['ABCD', [0x4049, 0x0fdb], [0x0102, 0x0304, 0x0506, 0x0708]],
    ['CDAB', [0x0fdb, 0x4049], [0x0708, 0x0506, 0x0304, 0x0102]],
    ['BADC', [0x4940, 0xdb0f], [0x0201, 0x0403, 0x0605, 0x0807]],
    ['DCBA', [0xdb0f, 0x4940], [0x0807, 0x0605, 0x0403, 0x0201]],
  ])('read and write %s', (order, pi, long) => {
    expect([...fromRegisters([...pi, ...pi], Float32Array, order)]).toEqual([
      Math.fround(Math.PI),
      Math.fround(Math.PI),
    ]);
    expect(fromRegisters(Int16Array.from(pi), Float32Array, order)[0]).toBe(Math.fround(Math.PI));
    expect([...toRegisters(Float32Array.of(Math.PI), order)]).toEqual(pi);
    expect(fromRegisters(long, BigUint64Array, order)[0]).toBe(0x0102030405060708n);
    expect([...toRegisters(BigUint64Array.of(0x0102030405060708n), order)]).toEqual(long);
  });

  it('refuse what is not a whole set of registers', () => {
    expect(() => fromRegisters([1, 70000], Int32Array)).toThrow(fault('range', { path: '[1]' }));
    expect(() => fromRegisters([1, 2, 3], Int32Array)).toThrow(fault('mismatch'));
    expect(() => fromRegisters(Buffer.alloc(4), Int32Array)).toThrow(fault('argument'));
  });
});
