import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { entriesOf, LIBRARIES, ROOT } from '../src/workspace.js';
import { project, run } from './support.js';

let repository;

// A repository of the working tree, so that changes are checked before they are committed.
beforeAll(() => {
  repository = project();
  const files = run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), join(repository, file));
  run(repository, 'git', 'init', '--initial-branch=main');
  run(repository, 'git', 'add', '.');
  run(repository, 'git', '-c', 'user.name=Test', '-c', 'user.email=test@example.invalid', 'commit', '-m', 'Copy');
});

it('installs from git with a working command and every library under its own name', { timeout: 900_000 }, () => {
  const folder = project({ 'in.csv': 'n\n42\n' });
  run(folder, 'npm', 'install', '--prefer-offline', `git+file://${repository}`);
  expect(run(folder, 'npx', '--no', 'byteloom', 'convert', 'in.csv', '-', '--to', 'ndjson')).toBe('{"n":42}');
  expect(run(folder, 'npx', '--no', 'byteloom', 'stats', 'in.csv')).toContain('42');

  const program = `${LIBRARIES.flatMap(entriesOf)
    .map((entry) => `import '${entry}';`)
    .join('')}
    import { t, Table } from '@byteloom/core';
    import { msgpack } from '@byteloom/msgpack';
    console.log(msgpack.codec(t.u8).decodeTable(Uint8Array.of(0x91, 42)) instanceof Table);`;
  expect(run(folder, 'node', '--input-type=module', '-e', program)).toBe('true');
});

it("passes nx release's dry run", { timeout: 300_000 }, () => {
  const output = run(ROOT, 'npx', 'nx', 'release', 'minor', '--dry-run', '--first-release', '--skip-publish');
  for (const { folder } of LIBRARIES) expect(output).toContain(join(folder.slice(ROOT.length + 1), 'package.json'));
});
