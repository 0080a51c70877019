import { expect, it } from 'vitest';
import { manualPage } from '../manual.js';

const body = (path, text) => /<main>(.*)<\/main>/s.exec(manualPage(path, text))[1].trim();

it.each([
  ['README.md', 'docs/cli.md#flags', '<a href="cli.html#flags">'],
  ['docs/internals/pool.md', '../../README.md', '<a href="../index.html">'],
  ['docs/cli.md', '#flags', '<a href="#flags">'],
  ['docs/cli.md', 'https://example.com/a.md', '<a href="https://example.com/a.md">'],
  ['docs/cli.md', '../packages/cli/src/main.ts', '<a>'],
])('turns a link from %s to %s into %s', (path, target, tag) => {
  expect(body(path, `[text](${target})`)).toBe(`<p>${tag}text</a></p>`);
});

it("gives a heading GitHub's anchor", () => {
  expect(body('README.md', '## C# `to-table` data')).toContain('<h2 id="c-to-table-data">');
});
