// An nx plug-in that gives each project the targets that its files call for. A script in its package.json wins.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

const TARGETS = [
  { name: 'build', needs: 'src', command: 'tsc -b' },
  { name: 'typecheck', needs: 'src', command: 'tsc --noEmit --composite false --incremental false' },
  { name: 'lint', needs: '.', command: 'eslint .' },
  { name: 'test', needs: 'test', command: 'vitest run' },
  { name: 'test:interop', needs: 'interop', command: 'vitest run --dir interop' },
];

function targetsOf(folder, workspaceRoot) {
  const present = TARGETS.filter(({ needs }) => existsSync(join(workspaceRoot, folder, needs)));
  const targets = Object.fromEntries(present.map(({ name, command }) => [name, { command, options: { cwd: folder } }]));
  if (dirname(folder) === 'packages') targets.build.command += ' && node ../../tools/bundle.js .';
  return targets;
}

/** What nx calls with the manifests that match the pattern. */
export const createNodes = [
  '{packages,apps,tools}/*/package.json',
  (manifests, _options, { workspaceRoot }) =>
    manifests.map((manifest) => {
      const folder = dirname(manifest);
      return [manifest, { projects: { [folder]: { targets: targetsOf(folder, workspaceRoot) } } }];
    }),
];
