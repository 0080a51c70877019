import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { layoutOf } from '../src/index.js';
import { loadCSharp } from '../src/node.js';
import { error, offsets } from './support.js';

function project(files) {
  const root = mkdtempSync(join(tmpdir(), 'byteloom-project-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return root;
}

const FILES = {
  'Packet.cs': 'struct Packet { Head head;\n#if WIDE\nlong value;\n#endif\nId id; } [Generated] partial struct Id;',
  'Binary/Head.CS': Buffer.from('\ufeffstruct Head { byte kind; }', 'utf16le'),
  'Net/bin/Debug/Head.cs': 'struct Head { long stale; }',
  'obj/generated/Id.g.cs': 'partial struct Id { int value; }',
  '.git/Head.cs': '{',
  'notes.txt': '{',
};

it('reads a folder without what a build wrote, unless that is named too', async () => {
  const root = project(FILES);
  const types = await loadCSharp(pathToFileURL(root));
  expect(Object.keys(types).sort()).toEqual(['Head', 'Id', 'Packet']);
  expect(() => layoutOf(types.Packet)).toThrow(`${join(root, 'Packet.cs')}:5: Id is partial`);
  const { Packet } = await loadCSharp([root, join(root, 'obj/generated')], { symbols: ['WIDE'] });
  expect(offsets(Packet)).toBe('head@0 value@8 id@16 =24');
});

it('reads each file once, wherever links lead', async () => {
  const root = project({ 'a/S.cs': 'struct S { int a; }' });
  symlinkSync(root, join(root, 'a/loop'), 'junction');
  symlinkSync(join(root, 'gone'), join(root, 'broken'), 'junction');
  expect(offsets((await loadCSharp([root, join(root, 'a/S.cs')])).S)).toBe('a@0 =4');
});

it('says what it cannot read', async () => {
  const root = project({ 'obj/S.cs': '', 'bad/B.cs': '\nstruct B {', 'empty/obj/S.cs': '' });
  await expect(loadCSharp(join(root, 'Gone.cs'))).rejects.toThrow(error('io', /Gone\.cs: no such file/));
  await expect(loadCSharp(join(root, 'empty'))).rejects.toThrow(error('io', /no \.cs file/));
  await expect(loadCSharp(root)).rejects.toThrow(error('malformed', /B\.cs:2/));
  await expect(loadCSharp(5)).rejects.toThrow(error('argument', /a path/));
});
