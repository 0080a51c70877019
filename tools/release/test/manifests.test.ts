import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { COMMAND, LIBRARIES, ROOT } from '../src/workspace.js';

const root = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

// A git install takes its versions from the root alone, so a wider range there would undo a package's pin.
it.each([...LIBRARIES, COMMAND])('repeats the dependencies of $name at the root, with their ranges', (manifest) => {
  const outside = Object.entries(manifest.dependencies ?? {}).filter(([name]) => !name.startsWith('@byteloom/'));
  expect(root.dependencies).toMatchObject(Object.fromEntries(outside));
});
