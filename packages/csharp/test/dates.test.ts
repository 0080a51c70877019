import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { view } from '../src/index.js';
import { bytesOf, codecs, error, expectBytes, parse } from './support.js';

const S = parse('struct S { DateOnly Day; TimeOnly At; }');
const VALUE = { Day: new Date('2024-03-04'), At: 342_000_000_000n };

it('stores DateOnly and TimeOnly as .NET 10 does', () => {
  expectBytes(S, {}, VALUE, '84460b00 00000000 00dcc9a04f000000');
  expectBytes(S, { layout: 'binary-writer' }, VALUE, '84460b00 00dcc9a04f000000');
  expectBytes(t.struct({ at: t.time('us') }), {}, { at: 34_200_000_000n }, '00dcc9a04f000000');
});

it('refuses what neither type can hold', () => {
  for (const codec of codecs(S)) {
    expect(() => codec.decode(bytesOf('dbb93700 00000000 0000000000000000'))).toThrow(
      error('malformed', /^Day: 3652059/),
    );
    expect(() => codec.decodeTable(bytesOf('00000000 00000000 00c0692ac9000000'))).toThrow(/At: .*time of day/);
    expect(() => codec.encode({ ...VALUE, Day: new Date('0000-12-31') })).toThrow(error('range', /years 1 to 9999/));
    expect(() => codec.encode({ ...VALUE, Day: new Date('2024-03-04T01:00Z') })).toThrow(/midnight/);
    expect(() => codec.encode({ ...VALUE, At: -1n })).toThrow(/time of day/);
  }
});

it('checks them in a view too', () => {
  const record = view(S, new Uint8Array(16));
  Object.assign(record, VALUE);
  expect(() => (record.At = 864_000_000_000n)).toThrow(/time of day/);
  expect({ Day: record.Day, At: record.At }).toEqual(VALUE);
});
