import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { parseProto, printProto, protobuf } from '../src/index.js';
import { loadProto } from '../src/node.js';
import { codecsOf, fault, message } from './support.js';

const SOURCE = 'syntax = "proto3";\npackage air;\nmessage Flight { sint32 delay = 1; }';
const types = parseProto(SOURCE);

it.each([protobuf.codec, printProto])('says that imported types go by their full names', (use) => {
  expect(() => use(types.Flight!)).toThrow(fault('schema', "types['air.Flight']"));
  expect(() => use(types as never)).toThrow(fault('schema', 'types["air.Flight"]'));
  expect(() => use(Promise.resolve(types) as never)).toThrow(fault('schema', 'Await loadProto'));
});

it('tells a path from the text of a .proto', async () => {
  for (const path of ['air.proto', './protos/air v2.proto', 'C:\\protos\\air.proto', new URL('file:///air.proto')]) {
    expect(() => parseProto(path as string)).toThrow(/found the path .* loadProto/);
  }
  expect(parseProto('// air.proto')).toEqual({});
  await expect(loadProto(SOURCE)).rejects.toThrow(fault('io', 'parseProto'));
  await expect(loadProto('message M {}')).rejects.toThrow(fault('io', 'parseProto'));
});

it("names decode when decodeTable is given one message's bytes", () => {
  for (const codec of codecsOf(message('int32 a = 1; int32 b = 2;'))) {
    for (const a of [0, 1]) expect(() => codec.decodeTable(codec.encode({ a, b: 2 }))).toThrow(/use decode\./);
  }
});

it('refuses to print a field number that protoc keeps for itself', () => {
  const numbered = (number: number) => t.struct({ inner: t.struct({ n: t.hint(t.i32, { protobuf: { number } }) }) });
  for (const number of [19000, 19999])
    expect(() => printProto(numbered(number))).toThrow(fault('unsupported', `"n" has number ${number}`));
  for (const number of [18999, 20000]) expect(printProto(numbered(number))).toContain(`n = ${number};`);
});

it.each(['repeated', 'delimited'] as const)('names decodeTable when decode is given a %s table', (framing) => {
  for (const codec of codecsOf(types['air.Flight']!, { framing })) {
    const table = codec.encodeTable([{ delay: 1 }, { delay: -70 }, { delay: 3 }]);
    expect(() => codec.decode(table)).toThrow(/\(byte \d+\)\. .* decodeTable\.$/);
    expect(() => codec.decode(Uint8Array.of(0x0a, 0x01, 0x80))).toThrow(/^(?!.*decodeTable)/);
  }
});

it('refuses an option that is nearly a real one, and ignores others', async () => {
  const Flight = types['air.Flight']!;
  expect(() => protobuf.codec(Flight, { keepunknown: false } as never)).toThrow(fault('argument', 'keepUnknown?'));
  expect(() => protobuf.codec(Flight, { field_number: 2 } as never)).toThrow(fault('argument', 'fieldNumber?'));
  expect(() => protobuf.codec(Flight, { maxdepth: 2 } as never)).toThrow(fault('argument', 'maxDepth?'));
  expect(() => parseProto(SOURCE, { wellknown: false } as never)).toThrow(fault('argument', 'wellKnown?'));
  expect(() => printProto(Flight, { Name: 'F' } as never)).toThrow(fault('argument', 'name?'));
  await expect(loadProto('a.proto', { includePath: ['.'] } as never)).rejects.toThrow(
    fault('argument', 'includePaths?'),
  );
  expect(protobuf.codec(Flight, { delimiter: ';' } as never).encode({ delay: -1 })).toEqual(Uint8Array.of(8, 1));
});

it.each([
  [{ protobuf: { numbr: 5 } }, 'number?'],
  [{ protobuff: { number: 5 } }, 'protobuf?'],
  [{ protobuf: { parts: [{ number: 5, grop: true }] } }, 'group?'],
])('refuses the hints %j with the real name', (hints, name) => {
  const schema = t.struct({ n: t.hint(t.struct({}), hints as never) });
  for (const use of [protobuf.codec, printProto]) expect(() => use(schema)).toThrow(fault('schema', name));
});
