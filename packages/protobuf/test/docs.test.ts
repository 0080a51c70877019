import { concatBytes, type Schema, type StructNode } from '@byteloom/core';
import { hintsOf } from '@byteloom/core/plugin';
import { expect, it } from 'vitest';
import { parseProto } from '../src/index.js';

const docOf = (schema: Schema | undefined) => hintsOf(schema!, 'doc');
const fieldDocs = (schema: Schema | undefined) =>
  Object.fromEntries((schema as StructNode).fields.map(({ name, type }) => [name, docOf(type).text]));

const SOURCE = `// A licence.
syntax = "proto2";

// A heading, set apart.

// One flight.
//
//   Indented.
message Flight {
  /**
   * In minutes.
   * Early is negative.
   */
  optional sint32 delay = 1; // Loses to the one above.
  optional string note = 2 [default = "// no; {", (x) = { a: [1] }]; // After it.
  optional State state = 3;
  /* The next one. */ optional Flight next = 4;
  // About the oneof.
  oneof crew {
    /// By name.
    string pilot = 5;
  }
  // A stop.
  repeated group Stop = 6 {
    // Its code.
    optional string code = 1;
  }
  // By seat.
  map<int32, State> seats = 7;
  // About the option.
  option deprecated = true;
  extensions 100 to 199;
  enum State { // How it stands.
    // On time.
    OK = 0;
    LATE = -1; // Not so.
    GONE = 2;
  }
}
service Desk { rpc Find (Flight) returns (Flight) { option (y) = { delay: 1 }; } }
extend Flight {
  // Added later.
  optional bool extra = 100;
}
package air.v1;`;

it.each(['\n', '\r\n'])('keeps the comment above a declaration, or else the one after it, with %j', (lineEnd) => {
  const types = parseProto(SOURCE.replaceAll('\n', lineEnd), { docs: true });
  expect(docOf(types['air.v1.Flight'])).toEqual({ text: 'One flight.\n\n  Indented.' });
  expect(fieldDocs(types['air.v1.Flight'])).toEqual({
    delay: 'In minutes.\nEarly is negative.',
    note: 'After it.',
    state: '',
    next: 'The next one.',
    pilot: 'By name.',
    stop: 'A stop.',
    seats: 'By seat.',
    extra: 'Added later.',
  });
  expect(fieldDocs(types['air.v1.Flight.Stop'])).toEqual({ code: 'Its code.' });
  expect(docOf(types['air.v1.Flight.State'])).toEqual({
    text: 'How it stands.',
    members: { OK: 'On time.', LATE: 'Not so.' },
  });
});

it('keeps none unless asked', () => {
  expect(JSON.stringify(parseProto(SOURCE)['air.v1.Flight.State'])).not.toContain('doc');
});

it('keeps those of imports, and leaves out one that is not UTF-8', () => {
  const text = new TextEncoder().encode('\nmessage B {\n// Kept.\noptional int32 n = 1; }');
  const imports = { 'b.proto': concatBytes([Uint8Array.of(0x2f, 0x2f, 0xe9), text]) };
  const { B } = parseProto('syntax = "proto3"; import "b.proto";', { imports, docs: true });
  expect([docOf(B), fieldDocs(B)]).toEqual([{}, { n: 'Kept.' }]);
});
