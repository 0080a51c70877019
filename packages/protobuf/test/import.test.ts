import { schemaFromJSON, schemaToJSON } from '@byteloom/core';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import { parseProto, protobuf } from '../src/index.js';
import { loadProto } from '../src/node.js';
import { expectBothWays, fault, message } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'proto-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name: string, content: string | Uint8Array): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

const PROTO3 = 'syntax = "proto3";';
const TEXT = `// größe\n${PROTO3}\npackage p;\nmessage M { int32 snake_case = 1; }\n`;

it.each([
  ['a BOM', Buffer.from(`\ufeff${TEXT}`)],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['UTF-16LE', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
])('loads a file with %s', async (name, content) => {
  for (const types of [parseProto(content), await loadProto(save(`${name}.proto`, content))]) {
    expectBothWays(types['p.M']!, '08 01', { snake_case: 1 });
  }
});

it('finds imports in include paths and beside the importer, and reads each once', async () => {
  save('lib/x/base.proto', `${PROTO3} package x; message Base { sint32 v = 1; }`);
  save('lib/x/mid.proto', `${PROTO3} import public "base.proto"; import weak "gone.proto";`);
  const main = save(
    'app/main.proto',
    `${PROTO3} import "x/mid.proto"; import "x/base.proto"; message M { x.Base b = 1; }`,
  );
  const types = await loadProto(pathToFileURL(main), { includePaths: [join(folder, 'lib')] });
  expect(Object.keys(types)).toEqual(['M', 'x.Base']);
  expectBothWays(types.M!, '0a 02 08 01', { b: { v: -1 } });
  await expect(loadProto(main)).rejects.toThrow(fault('schema', /main\.proto: .*"x\/mid\.proto".*includePaths/));
});

it('names a missing file, a missing type and a syntax error, with the file', async () => {
  await expect(loadProto(join(folder, 'none.proto'))).rejects.toThrow(fault('io', 'none.proto'));
  const lost = save('lost.proto', `${PROTO3} message M { Lost a = 1; }`);
  await expect(loadProto(lost)).rejects.toThrow(fault('schema', 'lost.proto: there is no type Lost, which M.a uses'));
  const broken = save('broken.proto', `${PROTO3}\n/* two\nthree */\nmessage M { int32 a = x; }`);
  await expect(loadProto(broken)).rejects.toThrow(fault('schema', /broken\.proto: .*line 4/));
});

it('takes imports as text', () => {
  const head = `${PROTO3} import "c.proto";`;
  expectBothWays(message('C c = 1;', head, { imports: { 'c.proto': 'message C {}' } }), '0a 00', { c: {} });
  expect(() => message('', head)).toThrow(fault('schema', 'cannot find the import "c.proto"'));
  expect(() => message('', head, { imports: { 'c.proto': 'message M {}' } })).toThrow(
    fault('schema', 'declared in both'),
  );
});

it('looks for a name in enclosing scopes only, innermost first', () => {
  const types = parseProto(`${PROTO3} package a.b;
    message T { string outer = 1; }
    message M { message Inner { message T { string inner = 1; } } T t = 1; b.M.Inner.T u = 2; }`);
  expectBothWays(types['a.b.M']!, '0a 00 12 00', { t: { outer: '' }, u: { inner: '' } });
});

it("has Google's files built in, so that custom options and services load", () => {
  const files = 'any api compiler/plugin descriptor empty field_mask source_context struct type'.split(' ');
  const types = parseProto(`${PROTO3} import "google/api/annotations.proto";
    ${files.map((name) => `import "google/protobuf/${name}.proto";`).join('')}
    extend google.protobuf.FieldOptions { optional string unit = 50000; }
    message M { int32 a = 1 [(unit) = "m"]; }
    service S { rpc Get(M) returns (M) { option (google.api.http) = { get: "/v1/{a=*}//" }; } }`);
  const namesIn = (type: string) => types[`google.protobuf.${type}`].fields.map(({ name }) => name);
  expect(namesIn('FieldOptions')).toEqual(expect.arrayContaining(['uninterpreted_option', 'unit']));
  expect(namesIn('compiler.CodeGeneratorRequest')).toContain('file_to_generate');
  expect(namesIn('Option')).toEqual(['name', 'value']);
});

it('keeps its meaning as JSON and as a clone', () => {
  const schema = message('repeated sint32 a = 3 [packed = false]; oneof o { M m = 1; fixed32 f = 2; }');
  for (const copy of [schemaFromJSON(schemaToJSON(schema)), structuredClone(schema)]) {
    expectBothWays(copy, '0a 05 15 01 00 00 00 18 01', { a: [-1], m: { a: [], m: null, f: 1 }, f: null });
  }
});

it('stays small as JSON when types reuse one another', () => {
  const levels = Array.from({ length: 40 }, (_, k) => `message L${k} { L${k + 1} a = 1; L${k + 1} b = 2; }`);
  const json = schemaToJSON(parseProto(`${PROTO3} ${levels.join('')} message L40 {}`).L0!);
  expect(json.length).toBeLessThan(10_000_000);
  expect(protobuf.codec(schemaFromJSON(json)).decode(Uint8Array.of(18, 0))).toEqual({
    a: null,
    b: { a: null, b: null },
  });
});

it.each(['syntax = "proto4"; message M {}', `${PROTO3} message M { int32 __proto__ = 1; }`, `${PROTO3} message M {`])(
  'refuses %s',
  (text) => expect(() => parseProto(text)).toThrow(fault('schema')),
);
