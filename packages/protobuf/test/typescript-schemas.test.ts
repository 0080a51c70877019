import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { printProto, protobuf } from '../src/index.js';
import { expectBothWays, fault } from './support.js';

const hint = (schema, protobuf) => t.hint(schema, { protobuf });

it('numbers fields in order, around those that have a number', () => {
  const schema = t.struct({ a: t.u8, b: t.u8, c: hint(t.u8, { number: 2 }), d: hint(t.u8, { number: 9 }), e: t.u8 });
  expectBothWays(schema, '08 01 10 03 18 02 48 04 50 05', { a: 1, b: 2, c: 3, d: 4, e: 5 });
});

it('wraps nested lists, nullable lists and nullable items in messages', () => {
  expectBothWays(t.struct({ a: t.list(t.list(t.u8)) }), '0a 03 0a 01 07 0a 00', { a: [[7], []] });
  expectBothWays(t.struct({ a: t.list(t.nullable(t.u8)) }), '0a 02 08 00 0a 00', { a: [0, null] });
  expectBothWays(t.struct({ a: t.nullable(t.list(t.u8)) }), '0a 00', { a: [] });
  expectBothWays(t.struct({ a: t.nullable(t.list(t.u8)) }), '', { a: null });
});

it('makes a schema that is not a record a field of a message', () => {
  expectBothWays(t.list(t.struct({ a: t.u8 })), '0a 02 08 01', [{ a: 1 }]);
  expectBothWays(hint(t.string, { number: 2 }), '12 01 61', 'a');
  expectBothWays(t.timestamp(), '08 01', new Date(1000));
});

it.each([
  [hint(t.i32, { problem: 'its importer found no encoding' }), 'its importer found no encoding'],
  [t.any, 'cannot hold t.any'],
  [hint(t.i32, { numbr: 1 }), 'Did you mean number?'],
  [hint(t.i32, { colour: 1 }), 'no hint "colour"'],
  [hint(t.i32, { number: '1' }), 'is a number'],
  [hint(t.i32, { number: 2 ** 29 }), 'a field number is from 1'],
  [hint(t.f64, { type: 'float' }), 'cannot travel as'],
  [hint(t.string, { type: 'bcl.Guid' }), 'cannot travel as'],
  [hint(t.list(t.i32), { type: 'sint32' }), 'belongs on what a list holds'],
  [hint(t.i32, { oneof: 'o' }), 'must be nullable'],
  [hint(t.u8, { default: 256 }), 'not a value of u8'],
])('refuses a schema that it cannot hold (%#)', (a, text) => {
  expect(() => protobuf.codec(t.struct({ a }))).toThrow(fault('schema', text, { path: 'a' }));
});

it('refuses a number used twice', () => {
  const one = hint(t.i32, { number: 1 });
  expect(() => protobuf.codec(t.struct({ a: one, b: one }))).toThrow(fault('schema', '"a" and "b" both have number 1'));
});

it('prints a .proto', () => {
  const schema = t.struct({
    delay: hint(t.i16, { type: 'sint32' }),
    'gate no': t.nullable(t.u8),
    state: t.enum({ Late: 1 }),
    at: t.timestamp(),
    legs: t.map(t.string, t.vector(t.f32)),
  });
  expect(printProto(schema, { name: 'Flight' })).toBe(`syntax = "proto3";

import "google/protobuf/timestamp.proto";

message Flight {
  sint32 delay = 1;
  optional uint32 gate_no = 2;
  FlightState state = 3;
  google.protobuf.Timestamp at = 4;
  map<string, FlightLegs> legs = 5;
}

enum FlightState {
  FlightState_UNSPECIFIED = 0;
  Late = 1;
}

message FlightLegs {
  repeated float value = 1;
}

message FlightTable {
  repeated Flight rows = 1;
}
`);
});
