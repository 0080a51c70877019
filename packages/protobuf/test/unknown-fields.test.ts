import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { bytes, codecsOf, hexOf, message } from './support.js';

const schema = message('int32 a = 2; M m = 3;');
const UNKNOWN = '08 01 21 01 02 03 04 05 06 07 08 2a 01 61 33 08 01 33 34 34 3d 01 02 03 04';

it('keeps fields of every wire type, groups included, out of sight', () => {
  for (const codec of codecsOf(schema)) {
    const input = bytes(`10 05 1a 02 78 01 ${UNKNOWN}`);
    const row = codec.decode(input);
    input.fill(0);
    expect(JSON.stringify(row)).toBe('{"a":5,"m":{"a":0,"m":null}}');
    expect(Object.keys(row)).toEqual(['a', 'm']);
    expect(hexOf(codec.encode({ ...row, a: 6 }))).toBe(`10 06 1a 02 78 01 ${UNKNOWN}`);
  }
});

it('keeps separate runs in order, short and long', () => {
  const long = `2a 80 08${' 61'.repeat(1024)}`;
  for (const codec of codecsOf(schema)) {
    expect(hexOf(codec.encode(codec.decode(bytes(`08 01 10 05 ${long} 10 06 08 02`))))).toBe(
      `10 06 08 01 ${long} 08 02`,
    );
  }
});

it('gives way to a field that a newer version declares, and stays out of other types', () => {
  const row = codecsOf(schema)[0].decode(bytes('08 01 20 02'));
  for (const codec of codecsOf(message('int32 b = 1;')))
    expect(hexOf(codec.encode({ ...row, b: 9 }))).toBe('08 09 20 02');
  for (const codec of codecsOf(t.struct({ a: t.i32 }, { name: 'Other' }))) expect(hexOf(codec.encode(row))).toBe('');
});

it('drops them when asked, and in tables', () => {
  for (const codec of codecsOf(schema, { keepUnknown: false })) {
    expect(codec.decode(bytes(UNKNOWN))).toStrictEqual({ a: 0, m: null });
  }
  for (const codec of codecsOf(schema)) {
    expect(hexOf(codec.encodeTable(codec.decodeTable(bytes('0a 06 08 01 1a 02 08 01'))))).toBe('0a 02 1a 00');
  }
});
