import { expect, it } from 'vitest';
import { parseProto } from '../src/index.js';
import { expectBothWays, fault, message, PROTO2 } from './support.js';

const PROTO3 = 'syntax = "proto3";';

it.each([
  ['angle brackets in an option', 'option (o) = { inner <a: 1> }; message M { int32 a = 1; }'],
  ['any text in an option', 'message M { int32 a = 1 [(o).p = { d: [1f, - 2] s: "}{" n { [a.b/c.D] {} } }]; }'],
  ['a sign apart from its number', 'enum E { A = 0; B = - 1; } message M { E a = 1 [(o) = - 1]; }'],
  ['a capital X in a number', 'message M { int32 a = 0X1; }'],
  [
    'a split name in a service',
    'service S { rpc A(p\n.M) returns (M) { option (o) = {}; } } message M { int32 a = 1; }',
  ],
  ['fields named like keywords', 'message M { oneof service { int32 a = 1 [json_name = "package p; - 0X"]; } }'],
])('reads %s', (_, text) => expectBothWays(parseProto(PROTO3 + text).M!, '08 01', { a: 1 }));

it('applies a package to the declarations before it', () => {
  const types = parseProto(`${PROTO2} message N {} package p . q;
    message M { optional.p.q.N a = 1; map<int32, p.q
      .N> b = 2; }`);
  expect(Object.keys(types)).toEqual(['p.q.N', 'p.q.M']);
  expectBothWays(types['p.q.M']!, '0a 00', { a: {}, b: new Map() });
});

it('keeps line numbers after what it ignores, and refuses a block left open', () => {
  const text = `${PROTO3}\npackage\np;\nservice S {\n}\noption (o) = {\n};\nmessage M { int32 a = x; }`;
  expect(() => parseProto(text)).toThrow(fault('schema', 'line 8'));
  expect(() => parseProto(`${PROTO3} service S { message M {}`)).toThrow(fault('schema'));
  expect(() => parseProto(`${PROTO3} package a; package b;`)).toThrow(fault('schema'));
});

it('takes a legacy encoding in comments, and not in a default', () => {
  const latin1 = (field: string) => Buffer.from(`// © größe\nmessage M { /* é */ ${field}; }`, 'latin1');
  expectBothWays(parseProto(latin1('optional int32 a = 1')).M!, '08 01', { a: 1 });
  expect(() => parseProto(latin1('optional string a = 1 [default = "é"]'))).toThrow(fault('malformed', 'UTF-8'));
});

it('needs no copy of the common files that only declare options', () => {
  const head = `edition = "2023"; import "google/protobuf/cpp_features.proto";
    import "google/api/field_behavior.proto"; import "protobuf-net/protogen.proto";`;
  const options = 'features.(pb.cpp).string_type = VIEW, (google.api.field_behavior) = REQUIRED';
  expectBothWays(message(`string a = 1 [${options}];`, head), '0a 00', { a: '' });
  expect(() => message('', 'import "google/api/httpbody.proto";')).toThrow(fault('schema', 'cannot find the import'));
});

it('names the file of a misspelt feature or an enum value that is too large', () => {
  expect(() => message('int32 a = 1;', 'edition = "2023"; option features.field_presence = IMPLICT;')).toThrow(
    fault('schema', /^the \.proto text: features\.field_presence .*IMPLICT/),
  );
  expect(() => message('enum E { A = 0; B = 4294967296; }')).toThrow(fault('schema', 'the .proto text: M.E.B'));
});
