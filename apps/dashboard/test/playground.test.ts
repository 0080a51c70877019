import { t } from '@byteloom/core';
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it, onTestFinished } from 'vitest';
import { SAMPLES } from '../src/playground/samples.js';
import { likelyFormat } from '../src/playground/sources.js';
import { cellOf } from '../src/playground/worker/cells.js';
import { formatNamed } from '../src/playground/worker/formats.js';
import { recordsOf } from '../src/playground/worker/schemas.js';
import { service } from '../src/playground/worker/service.js';
import { moduleOf } from '../src/playground/worker/typescript.js';

it.each([
  ['// A comment\nsyntax = "proto3";', 'protobuf'],
  ['message A {}', 'protobuf'],
  ['[ProtoContract] class A {}', 'protobuf'],
  ['[MessagePackObject(true)] class A {}', 'msgpack'],
  ['struct A {\n  int message;\n}', 'csharp'],
])('takes %j for %s', (source, format) => expect(likelyFormat(source)).toBe(format));

it('offers the record that holds the others first, and no enum', () => {
  const source = 'enum E { A } struct Point { float X; float Y; } struct Line { Point From; }';
  expect([...recordsOf(source).keys()]).toEqual(['Line', 'Point']);
  expect(() => recordsOf('enum E { A }')).toThrow('declares no struct');
});

it('shows values exactly, and marks what it cuts', () => {
  const nested = t.struct({ f: t.vector(t.f32), m: t.map(t.string, t.i64), e: t.enum({ Up: 1 }) });
  const value = { f: Float32Array.of(0.1), m: new Map([['k', 2n ** 62n]]), e: 1 };
  expect(cellOf(value, nested)).toBe('{f: [0.1], m: {"k": 4611686018427387904}, e: Up}');
  expect([cellOf(null, t.nullable(t.string)), cellOf('null', t.string)]).toEqual([null, 'null']);
  expect(cellOf(Array(500).fill(0), t.list(t.u8))).toMatch(/^\[0, 0.*…$/);
});

it('writes modules that pass a strict type check and read bytes, whatever the names', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'playground-'));
  symlinkSync(join(import.meta.dirname, '../../../node_modules'), join(folder, 'node_modules'), 'junction');
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const key = `'"\`\n*/ \${x}`;
  const [tree] = recordsOf('syntax = "proto3"; package a; message class { int64 n = 1; repeated class kids = 2; }');
  const cases = [
    [...tree, 'protobuf', [8, 5, 0x12, 2, 8, 6], { n: 5n, kids: [{ n: 6n, kids: [] }] }],
    ['Map', recordsOf('struct Map { short Id; }').get('Map'), 'csharp', [1, 2], { Id: 513 }],
    ['Odd', t.struct({ [key]: t.nullable(t.u8) }), 'msgpack', [0x91, 7], { [key]: 7 }],
    ['Text', t.struct({ n: t.u8 }), 'csv', [...Buffer.from('n\n7\n')], { n: 7 }],
  ];
  const paths = [];
  for (const [name, schema, format, bytes, row] of cases) {
    const path = join(folder, `${format}.ts`);
    const code = moduleOf(name, schema, formatNamed(format), {});
    paths.push(path);
    writeFileSync(path, code);
    writeFileSync(`${path}.mjs`, ts.transpile(code, { target: ts.ScriptTarget.ESNext, module: ts.ModuleKind.ESNext }));
    const module = await import(`${path}.mjs`);
    expect(module[`${name.replace('a.', '')}Codec`].decode(Uint8Array.from(bytes))).toEqual(row);
  }
  const use = join(folder, 'use.ts');
  writeFileSync(
    use,
    `import { classCodec } from './protobuf.js'; export const n: string = classCodec.decode(new Uint8Array()).kids[0]!.n;`,
  );
  const options = {
    strict: true,
    skipLibCheck: true,
    types: [],
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
  };
  const problems = ts.getPreEmitDiagnostics(ts.createProgram([...paths, use], options));
  expect(problems.map(({ messageText }) => messageText)).toEqual(["Type 'bigint' is not assignable to type 'string'."]);
});

it.each([0, 1, 2])('writes sample %i in every format that the page offers, and reads the same cells', async (index) => {
  const { source } = SAMPLES[index];
  async function cellsOf(file, format) {
    service.open({ type: service.parse(source)[0], format, options: {}, file, isOneMessage: false });
    while ((await service.read()).hasMore);
    return service.rows(0, Infinity);
  }
  const cells = await cellsOf(service.sample(index), likelyFormat(source));
  expect(cells).toHaveLength(1000);
  for (const { name } of service.formats().filter(({ name }) => name !== 'csharp')) {
    expect(await cellsOf(await service.write(name), name), name).toEqual(cells);
  }
});
