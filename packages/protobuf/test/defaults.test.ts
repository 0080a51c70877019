import { schemaFromJSON, schemaToJSON } from '@byteloom/core';
import { expect, it } from 'vitest';
import { expectBothWays, expectReads, fault, message, PROTO2 } from './support.js';

it('reads an absent field with a default as null, unless asked', () => {
  const body = 'optional uint32 a = 1 [default = 4096];';
  expectBothWays(message(body, PROTO2), '', { a: null });
  expectReads(message(body, PROTO2, { defaults: true }), '', { a: 4096 });
  expectBothWays(message(body, PROTO2, { defaults: true }), '08 00', { a: 0 });
});

it.each([
  ['int64', '-9123456789123456789', -9123456789123456789n],
  ['uint64', '0xFFFFFFFFFFFFFFFF', 2n ** 64n - 1n],
  ['int32', '-010', -8],
  ['double', '-inf', -Infinity],
  ['double', 'nan', NaN],
  ['double', '-0.0', -0],
  ['float', '1e-1', Math.fround(0.1)],
  ['bool', '/* yes */ true', true],
  ['E', 'B', 5],
  ['string', String.raw`"a\"// \303\251" '\u20ac\ud83d\ude00]'`, 'a"// é€😀]'],
  ['string', '"NaN"', 'NaN'],
  ['bytes', String.raw`"\0\xff\nA"`, Uint8Array.of(0, 255, 10, 65)],
])('reads the %s default %s exactly', (type, literal, a) => {
  const body = `enum E { A = 1; B = 5; } optional ${type} a = 1 [deprecated = true, default = ${literal}];`;
  expectReads(schemaFromJSON(schemaToJSON(message(body, PROTO2, { defaults: true }))), '', { a });
});

it('names a default that its type does not hold', () => {
  expect(() => message('optional uint32 a = 1 [default = -1];', PROTO2)).toThrow(fault('schema', 'default for M.a'));
});

it('leaves a field called default alone', () => {
  expectBothWays(message('int32 default = 1 [deprecated = true];'), '08 01', { default: 1 });
});
