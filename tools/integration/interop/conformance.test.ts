import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { files, suiteFolder } from './conformance/types.js';

const root = join(import.meta.dirname, '../../..');
const cache = join(root, 'node_modules/.cache/conformance');
mkdirSync(cache, { recursive: true });
const folder = mkdtempSync(join(cache, 'run-'));
afterAll(() => rmSync(folder, { recursive: true }));

const NO_EVAL = '--disallow-code-generation-from-strings';

/** The command that starts Google's runner, which is built for glibc 2.38. Debian 12 has 2.36. */
function runnerCommand(): string[] {
  const runner = join(suiteFolder, `bin/conformance_test_runner-${process.platform}-x64`);
  if (!/GLIBC\w*_[\d.]+' not found/.test(spawnSync(runner, { encoding: 'utf8' }).stderr)) return [runner];
  const libraries = join(cache, 'libc');
  execFileSync('bash', [join(root, '.ci/newer-libc'), libraries], { stdio: 'inherit' });
  return [join(libraries, 'ld-linux-x86-64.so.2'), '--library-path', libraries, runner];
}

/** Runs the binary tests, required and recommended. `way` is the testee's argument. */
function expectConformance(way: string, nodeFlags: string[] = []): void {
  const [command, ...prefix] = runnerCommand();
  const options = ['--enforce_recommended', '--maximum_edition', '2023', '--output_dir', folder];
  const testee = [process.execPath, ...nodeFlags, join(import.meta.dirname, 'conformance/testee.js'), way];
  const { status, stderr } = spawnSync(command, [...prefix, ...options, ...testee], {
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  expect(stderr.match(/^ERROR.{0,300}|^.*Warning: .*/gm) ?? []).toEqual([]);
  // A testee that skipped everything would pass too.
  expect(Number(/SUITE PASSED: (\d+) successes/.exec(stderr)?.[1]), stderr.slice(-2000)).toBeGreaterThan(2500);
  expect(status).toBe(0);
}

it("passes Google's conformance suite with compiled code", () => expectConformance('compiled'));

it("passes Google's conformance suite on the plain path", () => expectConformance('plain', [NO_EVAL]));

it("passes Google's conformance suite on generated modules", () => {
  const command = join(root, 'apps/cli/bin/byteloom.js');
  files.forEach((file, k) => {
    const flags = ['--no-well-known', '--include', join(suiteFolder, 'include'), '-o', join(folder, `types${k}.mjs`)];
    execFileSync(process.execPath, [command, 'generate', file, ...flags]);
  });
  expectConformance(folder, [NO_EVAL]);
});
