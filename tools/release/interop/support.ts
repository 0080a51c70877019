import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { ROOT } from '../src/workspace.js';

// npm and nx pass their own settings down, which a user's shell would not have.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_registry)|NX_|FORCE_COLOR|GIT_)/.test(name)),
);

export const tool = (name) => join(ROOT, 'node_modules/.bin', name);

export const run = (cwd, command, ...args) => runWith({ cwd }, command, ...args);

/** Takes the options of `spawnSync`, whose `env` adds to a user's. */
export function runWith(options, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    ...options,
    env: { ...env, ...options.env },
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${error ?? ''}${stdout}${stderr}`);
  return stdout.trim();
}

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** An empty project outside the checkout. */
export function project(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'byteloom-'));
  folders.push(folder);
  for (const [name, text] of Object.entries({ 'package.json': '{"type":"module"}', ...files }))
    writeFileSync(join(folder, name), text);
  return folder;
}

/** Packs the packages as they would be published, and gives each one's tarball by name. */
export function pack(names) {
  const folder = project();
  const workspaces = names.flatMap((name) => ['-w', name]);
  const packed = JSON.parse(run(ROOT, 'npm', 'pack', '--json', '--pack-destination', folder, ...workspaces));
  return Object.fromEntries(packed.map(({ name, filename }) => [name, join(folder, filename)]));
}
