import { arrow } from '@byteloom/arrow';
import { t } from '@byteloom/core';
import { describe, expect, it } from 'vitest';
import { workspace } from './support.js';

describe('stats', () => {
  it('keeps 64-bit integers and decimals exact, and skips what a null record hides', () => {
    const Row = t.struct({
      big: t.u64,
      price: t.decimal,
      huge: t.f64,
      odd: t.f32,
      at: t.nullable(t.struct({ x: t.i8, when: t.timestamp('us') })),
      on: t.bool,
      name: t.string,
      other: t.any,
    });
    const max = 2n ** 64n - 1n;
    const bytes = arrow.codec(Row).encodeTable([
      { big: max, price: '0.1', huge: 1e308, odd: NaN, at: null, on: true, name: '\uffff', other: null },
      { big: max - 1n, price: '-0.25', huge: 1e308, odd: 0.1, at: { x: 5, when: 1n }, on: false, name: '😀', other: 1 },
    ]);
    const { stdout } = workspace({ 'a.arrow': bytes }).exec('stats a.arrow');
    expect(
      stdout
        .trim()
        .split('\n')
        .map((line) => line.split(/ +/).join(' ')),
    ).toEqual([
      'column type count nulls NaN min max mean',
      'big u64 2 0 0 18446744073709551614 18446744073709551615 18446744073709551614.5',
      'price decimal 2 0 0 -0.25 0.10 -0.075',
      'huge f64 2 0 0 1e+308 1e+308 1e+308',
      'odd f32 2 0 1 0.1 0.1 0.1',
      'at.x i8 1 1 0 5 5 5',
      `at.when timestamp<us> 1 1 0 ${Array(3).fill('1970-01-01T00:00:00.000001Z').join(' ')}`,
      'on bool 2 0 0 false true 0.5',
      'name string 2 0 0 "\uffff" "😀"',
      'other any 1 1 0',
    ]);
  });

  it('merges many batches from several threads', () => {
    const n = 100_000;
    const csv = `i,half,none\n${Array.from({ length: n }, (_, i) => `${i + 1},${i % 2 ? i / 2 : ''},\n`).join('')}`;
    const { stdout } = workspace().exec('stats - --from csv --json --threads 2', csv);
    expect(JSON.parse(stdout)).toMatchObject([
      { column: 'i', count: n, nulls: 0, min: 1, max: n, mean: (n + 1) / 2 },
      { column: 'half', count: n / 2, nulls: n / 2, min: 0.5, max: (n - 1) / 2, mean: n / 4 },
      { column: 'none', count: 0, nulls: n, min: null, max: null, mean: null },
    ]);
  });
});
