import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { extractSamples, ROOT, runSample, typeErrors } from '../src/samples.js';

const inside = (folder) => readdirSync(join(ROOT, folder)).map((name) => join(ROOT, folder, name));
const pages = [
  ...inside('.'),
  ...inside('docs'),
  ...inside('docs/internals'),
  ...['packages', 'apps'].flatMap(inside).map((dir) => join(dir, 'README.md')),
]
  .filter((path) => path.endsWith('.md'))
  .filter(existsSync);
const samples = pages.flatMap(extractSamples);

describe('code samples', () => {
  it('compile under strict TypeScript', { timeout: 180_000 }, () => {
    expect(samples.length).toBeGreaterThan(20);
    expect(typeErrors(samples)).toEqual([]);
  });

  it.each(samples.filter(({ runs }) => runs).map((sample) => [sample.place, sample]))(
    '%s prints what it says',
    async (_, sample) => {
      await expect(runSample(sample)).resolves.toBeUndefined();
    },
  );

  it('fail when they print something else', async () => {
    const sample = samples.find(({ runs }) => runs);
    await expect(runSample({ ...sample, source: '// → never printed' })).rejects.toThrow('expected never printed');
  });
});

it('links only to files and headings that exist', () => {
  const anchorsOf = (file) =>
    [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [
      ...readFileSync(page, 'utf8')
        .replace(/```[^]*?```|`.*?`/g, '')
        .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
    ]
      .filter(([, path, anchor]) => {
        const file = path ? join(dirname(page), path) : page;
        return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
