import { inspect } from 'node:util';
import { t } from '@byteloom/core';
import { describe, expect, it } from 'vitest';
import { csharp, view } from '../src/index.js';
import { error, parse } from './support.js';

const Car = parse(`
  struct Point { public float X, Y; }
  [StructLayout(LayoutKind.Sequential, Pack = 1)]
  unsafe struct S {
    byte Gear; Point At; fixed short Tyres[4]; long Time; bool Live;
    [MarshalAs(UnmanagedType.ByValTStr, SizeConst = 4)] string Name;
    [MarshalAs(UnmanagedType.ByValArray, SizeConst = 2)] Point[] Path;
  }`);
const SIZE = 1 + 8 + 8 + 8 + 4 + 4 + 16;

describe.each([true, false])('generate: %s', (generate) => {
  const options = { generate };

  it('reads and writes fields in shared memory at an odd offset', () => {
    const memory = new SharedArrayBuffer(SIZE + 3);
    const [car, raw] = [view(Car, new Uint8Array(memory, 3), options), new DataView(memory, 3)];
    Object.assign(car, { Gear: 7, Time: -2, Live: true, Name: 'ab' });
    car.At.Y = 1.5;
    car.Tyres.set(1, -3);
    car.Tyres[2] = 9;
    car.Path.at(1).X = 4;
    expect([raw.getUint8(0), raw.getFloat32(5, true), raw.getInt16(11, true), raw.getInt16(13, true)]).toEqual([
      7, 1.5, -3, 9,
    ]);
    expect([raw.getBigInt64(17, true), raw.getInt32(25, true), raw.getUint32(29), raw.getFloat32(41, true)]).toEqual([
      -2n,
      1,
      0x61620000,
      4,
    ]);
    raw.setUint8(0, 8);
    expect([car.Gear, car.At.Y, car.Time, car.Live, car.Name, car.Path[1].X, ...car.Tyres]).toEqual([
      8,
      1.5,
      -2n,
      true,
      'ab',
      4,
      0,
      -3,
      9,
      0,
    ]);
  });

  it('moves one cursor over an array, nested parts too', () => {
    const bytes = new Uint8Array(3 * SIZE);
    const cars = view(t.list(Car), bytes, options);
    for (let i = 0; i < cars.length; i++) cars.at(i).At.X = i + 1;
    expect(cars.at(0)).toBe(cars.at(2));
    expect(cars.at(0).At).toBe(cars.at(2).At);
    expect([...cars].map((car) => car.At.X)).toEqual([1, 2, 3]);
    cars.set(0, cars.at(2));
    cars.at(1).At = { X: 5, Y: 6 };
    const rows = csharp.codec(Car).decodeTable(bytes).toRows();
    expect(rows.map(({ At }) => At.X)).toEqual([3, 5, 3]);
    expect(cars.get(1)).toEqual(rows[1]);
    expect([JSON.stringify(cars.at(1).At), inspect(cars.at(1).Tyres)]).toEqual([
      '{"X":5,"Y":6}',
      'Int16Array(4) [ 0, 0, 0, 0 ]',
    ]);
  });

  it('refuses what does not fit, and changes nothing', () => {
    const bytes = new Uint8Array(SIZE);
    const car = view(Car, bytes, options);
    const wrong = [
      ['Gear', 256],
      ['Gear', 1.5],
      ['Time', 2n ** 63n],
      ['Name', 'abcd'],
      ['Tyres', [1, 2, 3, 1e6]],
      ['At', { X: 1, Y: 1e39 }],
    ];
    for (const [name, value] of wrong) expect(() => (car[name] = value)).toThrow(error('range', `^${name}`));
    expect(() => (car.Live = 1)).toThrow(error('mismatch', /^Live/));
    expect(() => (car.gear = 1)).toThrow(TypeError);
    for (const index of [-1, 4, 0.5, NaN]) {
      for (const run of [
        () => car.Tyres.at(index),
        () => car.Tyres.set(index, 1),
        () => car.Path.at(index),
        () => (car.Tyres[index] = 1),
      ]) {
        expect(run).toThrow(error('range', /outside an array/));
      }
    }
    expect(bytes).toEqual(new Uint8Array(SIZE));
    expect(() => view(Car, new Uint8Array(SIZE + 1), options)).toThrow(
      error('malformed', /expected 49 bytes for S, found 50/),
    );
    expect(() => view(t.list(Car), new Uint8Array(50), options)).toThrow(error('truncated', /multiple of 49/));
  });

  it('never reads lost memory as zero', () => {
    const bytes = new Uint8Array(SIZE);
    const car = view(Car, bytes, options);
    structuredClone(bytes, { transfer: [bytes.buffer] });
    expect(() => car.Gear).toThrow(/detached/);
    expect(() => car.Name).toThrow(error('detached', /detached/));
  });

  it('keeps any field name as text', () => {
    const names = ['__proto__', 'constructor', 'length', '"]; fail(); //', '0'];
    const row = view(t.struct(names.map((name) => [name, t.u8])), Uint8Array.of(1, 2, 3, 4, 5), options);
    row.constructor = 9;
    expect(names.map((name) => row[name])).toEqual([1, 9, 3, 4, 5]);
  });
});
