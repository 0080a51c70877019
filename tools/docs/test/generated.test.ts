import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { extractSamples, ROOT, runSample, typeErrors } from '../src/samples.js';

const read = (page) => readFileSync(join(ROOT, page), 'utf8').replaceAll('\r\n', '\n');
const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && read(page).includes('```mts'),
);

// An `mts` block imports a module that the page's `sh run` blocks generate, so the usual test passes over it.
it.each(pages)('runs the samples of %s on the modules that its commands generate', async (page) => {
  const copy = join(ROOT, 'tools/docs/.samples', page);
  mkdirSync(dirname(copy), { recursive: true });
  writeFileSync(copy, read(page).replaceAll('```ts', '```text').replaceAll('```mts', '```ts'));
  const samples = extractSamples(copy);
  for (const [, line] of read(page).matchAll(/^```sh run\nnpx byteloom (.*)/gm)) {
    const command = [join(ROOT, 'apps/cli/bin/byteloom.js'), ...line.split(' ')];
    execFileSync(process.execPath, command, { cwd: dirname(samples[0].file) });
  }
  expect(typeErrors(samples)).toEqual([]);
  for (const sample of samples.filter(({ runs }) => runs)) await runSample(sample);
});
