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
