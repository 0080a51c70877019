// Generates the modules that later releases must keep running: npm run store-modules -- NAME
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './workspace.js';

// Between them they use both runtime entries of core, and each format's parts for most types.
const MODULES = {
  msgpack: 'schema-1.json --format msgpack',
  'msgpack-tables': 'schema-2.json --format msgpack --tables',
  protobuf: 'schema-1.json --format protobuf',
  'protobuf-tables': 'schema-2.json --format protobuf --tables',
  json: 'schema-1.json --format json',
  'ndjson-tables': 'schema-2.json --format ndjson --tables',
  csharp: 'schema-1.json --format csharp --layout binary-writer',
};

const stored = join(ROOT, 'tools/release/test/stored');
const name = process.argv[2] ?? '';
if (!/^\w[\w.-]*$/.test(name) || existsSync(join(stored, 'modules', name))) {
  throw new Error("Give a name that stored/modules does not have yet, such as the release's version.");
}
for (const [file, line] of Object.entries(MODULES)) {
  const output = join('modules', name, `${file}.js`);
  const command = [join(ROOT, 'apps/cli/bin/byteloom.js'), 'generate', ...line.split(' '), '--output', output];
  execFileSync(process.execPath, command, { cwd: stored, stdio: 'inherit' });
}
