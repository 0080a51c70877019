import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, it } from 'vitest';

const FILE = fileURLToPath(new URL('fixtures/typed-use.mts', import.meta.url));
const TEXT = readFileSync(FILE, 'utf8');
const UNFINISHED = FILE.replace('typed-use', 'unfinished');
const TYPING =
  "import { t } from '@byteloom/core';\nt.hint(t.i32, { /*1*/ });\nt.hint(t.i32, { msgpack: { /*2*/ } });\nt.hint(t.i32, { msgpack: { layout: '' } });";
const read = (name) => (name === UNFINISHED ? TYPING : name === FILE ? TEXT : ts.sys.readFile(name));

const editor = ts.createLanguageService({
  getScriptFileNames: () => [FILE, UNFINISHED],
  getScriptVersion: () => '1',
  getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(read(name) ?? ''),
  getCurrentDirectory: () => process.cwd(),
  getCompilationSettings: () => ({
    strict: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: [],
  }),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  readFile: read,
  fileExists: (name) => name === UNFINISHED || ts.sys.fileExists(name),
  realpath: ts.sys.realpath,
});

it('types hints and encoded bytes, and still takes what is loosely typed', { timeout: 120_000 }, () => {
  const faults = editor.getSemanticDiagnostics(FILE).map(({ start, messageText }) => {
    return `line ${TEXT.slice(0, start).split('\n').length}: ${ts.flattenDiagnosticMessageText(messageText, ' ').slice(0, 300)}`;
  });
  expect(faults).toEqual([]);
});

it('completes formats, hints and their values', { timeout: 120_000 }, () => {
  const offered = (before) =>
    editor
      .getCompletionsAtPosition(UNFINISHED, TYPING.indexOf(before) + before.length, {})
      ?.entries.map(({ name }) => name);
  expect(offered('/*1*/')).toEqual(expect.arrayContaining(['msgpack', 'protobuf', 'csharp', 'json', 'arrow', 'doc']));
  expect(offered('/*2*/')).toEqual(expect.arrayContaining(['key', 'layout']));
  expect(offered("layout: '")).toEqual(expect.arrayContaining(['map', 'array']));
});
