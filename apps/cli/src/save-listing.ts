// The last step of the build.
import { writeFileSync } from 'node:fs';
import { loadFormats } from './formats.js';
import { LISTING, type Listed } from './listing.js';

const { formats } = await loadFormats('all', []);
const listed = formats.map(({ name, extensions, options, modules }): Listed => {
  return { name, extensions, options, modules: !!modules };
});
writeFileSync(LISTING, JSON.stringify(listed));
