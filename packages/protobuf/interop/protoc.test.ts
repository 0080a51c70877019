import { comparable, recordSchemas, valuesOf } from '@byteloom/contract';
import { t, type Schema } from '@byteloom/core';
import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { parseProto, printProto, protobuf } from '../src/index.js';
import { hintedSchemas, leaves } from '../test/schemas.js';
import { tileProto } from '../test/tiles.js';

const folder = mkdtempSync(join(tmpdir(), 'protoc-'));
afterAll(() => rmSync(folder, { recursive: true }));

function protoc(source: string, flag: string, input?: Uint8Array): Buffer {
  writeFileSync(join(folder, 'row.proto'), source);
  return execFileSync('protoc', [flag, 'row.proto'], { cwd: folder, input, stdio: 'pipe' });
}

it('reads the values that we write', () => {
  const schema = t.struct({
    delay: t.i16,
    id: t.u64,
    state: t.enum({ Early: 0, Late: 1 }),
    at: t.timestamp(),
    legs: t.vector(t.f32),
    crew: t.map(t.string, t.nullable(t.bool)),
  });
  const row = {
    delay: -5,
    id: 2n ** 64n - 1n,
    state: 1,
    at: new Date(1500),
    legs: [0.5],
    crew: new Map([['é', false]]),
  };
  const text = protoc(printProto(schema), '--decode=Row', protobuf.codec(schema).encode(row));
  expect(String(text).replace(/\s+/g, ' ')).toBe(
    'delay: -5 id: 18446744073709551615 state: Late at { seconds: 1 nanos: 500000000 } legs: 0.5 ' +
      'crew { key: "\\303\\251" value { value: false } } ',
  );
});

/** Values that protoc's text form keeps. Under proto2 it treats a number outside an enum as an unknown field. */
const textValues = (type) => {
  if (type.kind === 'enum') return fc.constantFrom(...Object.values(type.members));
  return type.kind === 'map'
    ? fc.tuple(valuesOf(type.key), valuesOf(type.value, textValues, 4)).map((e) => new Map([e]))
    : undefined;
};

it.each([
  ['plain', recordSchemas({ leaves, refined: true })],
  ['hinted', hintedSchemas],
])('accepts the .proto of any %s schema, and writes back the same table', (_, schemas: fc.Arbitrary<Schema>) => {
  const cases = schemas.chain((schema) => fc.array(valuesOf(schema, textValues)).map((rows) => ({ schema, rows })));
  const property = fc.property(cases, ({ schema, rows }) => {
    const [codec, source] = [protobuf.codec(schema), printProto(schema, { name: 'Row' })];
    const text = protoc(source, '--decode=RowTable', codec.encodeTable(rows));
    const theirs = protoc(source, '--encode=RowTable', text);
    expect(comparable(codec.decodeTable(theirs).toRows())).toEqual(comparable(rows));
    expect(Buffer.compare(theirs, codec.encodeTable(rows))).toBe(0);
  });
  fc.assert(property, { seed: 1, numRuns: 80, endOnFailure: true });
});

it('accepts imported types printed again', () => {
  const source = `syntax = "proto2"; import "google/protobuf/descriptor.proto"; import "google/protobuf/struct.proto";
    message All {
      enum E { option allow_alias = true; B = 2; C = 2; }
      optional E e = 1 [default = C];
      optional bytes b = 2 [default = "\\0\\"\\377"];
      optional double d = 3 [default = -inf];
      oneof choice { int32 x = 4; group Inner = 5 { optional google.protobuf.Struct s = 1; } }
    }`;
  const types = { ...parseProto(source), ...parseProto(tileProto) };
  for (const name of ['All', 'vector_tile.Tile', 'google.protobuf.FileDescriptorSet']) {
    expect(protoc(printProto(types[name]!, { name: 'Row' }), '--decode=Row')).toHaveLength(0);
  }
});

it("reads protoc's own description of a file, and writes the same bytes", () => {
  protoc(tileProto, '--descriptor_set_out=row.binpb');
  const bytes = readFileSync(join(folder, 'row.binpb'));
  const types = parseProto('import "google/protobuf/descriptor.proto";');
  const codec = protobuf.codec(types['google.protobuf.FileDescriptorSet']!);
  expect(codec.decode(bytes)).toMatchObject({ file: [{ package: 'vector_tile', message_type: [{ name: 'Tile' }] }] });
  expect(Buffer.compare(codec.encode(codec.decode(bytes)), bytes)).toBe(0);
});
