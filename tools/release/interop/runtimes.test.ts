import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { ROOT } from '../src/workspace.js';
import { pack, project, run, runWith, tool } from './support.js';

// Each is its makers' own package. They are large, so they are installed here and are no dev dependencies.
const VERSIONS = { bun: '1.5.0', deno: '2.9.6', jest: '30.5.2' };
const INSTALLING = { timeout: 600_000 };

const EXPECTED = {
  graph: {
    doubled: [1, 2, 3].map((value) => value * 2 ** 10),
    fibonacci: 55,
    hex: 'cafe',
    aborted: 'cancelled',
    error: ['RangeError', 'sensor offline', 7],
  },
  locks: { count: 4 * 500, afterDeath: 'crashed', mode: 'free' },
  table: { total: 49_999 * 50_000, last: { n: 2 * 49_999, label: 'row 49999' } },
};

let folder;

beforeAll(() => {
  folder = project();
  cpSync(join(import.meta.dirname, 'smoke'), folder, { recursive: true });
  const tarballs = pack(['core', 'csv', 'sendable', 'tasks'].map((name) => `@byteloom/${name}`));
  run(folder, 'npm', 'install', '--prefer-offline', ...Object.values(tarballs));
}, INSTALLING.timeout);

function install(name) {
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', `${name}@${VERSIONS[name]}`);
  return join(folder, 'node_modules/.bin', name);
}

/** What the program prints. One that hangs is killed. */
const outputOf = (command, args, { cwd = folder, env = {} } = {}) =>
  JSON.parse(runWith({ cwd, env, timeout: 100_000, killSignal: 'SIGKILL' }, command, ...args));

it('is valid strict TypeScript', () => {
  const types = ['--typeRoots', join(ROOT, 'node_modules/@types'), '--types', 'node'];
  const options = ['--strict', '--noEmit', '--allowImportingTsExtensions', '--module', 'nodenext', ...types];
  expect(run(folder, tool('tsc'), ...options, 'main.ts', 'one-file.ts')).toBe('');
});

const node24 = process.env.NODE_24 || (process.version.startsWith('v24.') ? process.execPath : undefined);

describe('on Node 24', () => {
  it.for([
    ['as it is', []],
    ['with tsx', [tool('tsx')]],
  ])('runs %s', ([, args], { skip }) => {
    skip(!node24, 'Set NODE_24 to the path of a Node 24 executable.');
    expect(run(folder, node24, '--version')).toMatch(/^v24\./);
    expect(outputOf(node24, [...args, 'main.ts'])).toEqual(EXPECTED);
  });
});

it('runs with tsx', () => {
  expect(outputOf(tool('tsx'), ['main.ts'])).toEqual(EXPECTED);
});

it('runs on Bun', INSTALLING, () => {
  expect(outputOf(install('bun'), ['--no-install', 'main.ts'], { env: { DO_NOT_TRACK: '1' } })).toEqual(EXPECTED);
});

it('runs on Deno, with leave only to read', INSTALLING, () => {
  const env = { DENO_NO_UPDATE_CHECK: '1' };
  expect(outputOf(install('deno'), ['run', '--allow-read', 'main.ts'], { env })).toEqual(EXPECTED);
});

it.each([
  ['app.mjs', '--format=esm'],
  ['app.cjs', '--define:import.meta.filename=__filename'],
])('runs as the one file %s, with no packages beside it', (file, flag) => {
  const cwd = project();
  const options = ['--bundle', '--minify', '--platform=node', '--target=node20', `--outfile=${join(cwd, file)}`];
  run(folder, tool('esbuild'), 'one-file.ts', ...options, flag);
  expect(outputOf('node', [file], { cwd })).toEqual(EXPECTED);
});

it('runs under jest', INSTALLING, () => {
  run(folder, tool('esbuild'), 'program.ts', 'kernels.ts', '--target=node20', '--outdir=.');
  writeFileSync(
    join(folder, 'smoke.test.js'),
    `import { smoke } from './program.js';
    const kernels = new URL('./kernels.js', import.meta.url);
    test('smoke', async () => expect(JSON.parse(await smoke(kernels))).toEqual(${JSON.stringify(EXPECTED)}), 60_000);`,
  );
  const env = { NODE_OPTIONS: '--experimental-vm-modules' };
  expect(outputOf(install('jest'), ['--json'], { env })).toMatchObject({ numPassedTests: 1, success: true });
});
