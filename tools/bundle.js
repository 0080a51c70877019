// Joins each library's built modules into a few files for Node, which spends most of an import on finding and opening
// them. Bundlers keep to the separate modules, which they can drop one by one. Usage: node tools/bundle.js [FOLDER…]
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, isAbsolute, join, resolve } from 'node:path';
import { build } from 'rolldown';

const PACKAGES = resolve(import.meta.dirname, '../packages');

async function bundle(folder) {
  const { exports, sideEffects } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const entries = Object.values(exports).flatMap(({ node }) => (node ? [node.module] : []));
  // A worker's own file is found by its URL, and not through an import.
  const workers = [...(sideEffects || [])].filter((file) => file.startsWith('./dist/node/'));
  const dir = join(folder, 'dist/bundled');
  rmSync(dir, { recursive: true, force: true });
  await build({
    cwd: folder,
    input: Object.fromEntries([...entries, ...workers].map((file) => [basename(file, '.js'), file])),
    external: (id) => !id.startsWith('.') && !isAbsolute(id),
    platform: 'node',
    preserveEntrySignatures: 'strict',
    output: { dir, chunkFileNames: 'chunk-[hash].js', comments: false },
  });
}

const given = process.argv.slice(2).map((folder) => resolve(folder));
await Promise.all((given.length > 0 ? given : readdirSync(PACKAGES).map((name) => join(PACKAGES, name))).map(bundle));
