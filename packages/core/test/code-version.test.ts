import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
// As built, because the test runner rewrites the source of functions.
import { programOf } from '../dist/generate/tasks.js';
import { t } from '../dist/index.js';
import * as runtime from '../dist/runtime.js';

const LEAVES = [...Object.values(t).filter((type) => 'kind' in type), t.timestamp(), t.time('us'), t.enum({}, t.i64)];
const UNION = t.union({ A: t.i32, B: t.string });
const CONTAINERS = [t.list(t.i32), t.vector(t.f32, 2), t.map(t.string, t.i32), UNION];
const TYPES = [...LEAVES, ...CONTAINERS].flatMap((type) => [type, t.nullable(type)]);
const SCHEMA = t.struct(TYPES.map((type, k) => [`f${k}`, type]));

const PLAIN = { read() {}, write() {} };

// These two call every method that suits a type. Their code is never run.
function read(code, into) {
  const { type } = into;
  const storage = runtime.storageOf(type);
  into.clear();
  code.plain(PLAIN, into);
  if (storage) into.setNumber('x');
  if (runtime.isWide(storage)) into.setWords('x', 'y');
  if (type.kind === 'f16') into.setHalf('x');
  if (['string', 'uuid', 'decimal'].includes(type.kind)) into.setText('x', 'y');
  if (type.kind === 'uuid') into.setUuid('x');
  if (type.kind === 'bytes') into.setBytes('x', 'y');
  if (type.union) into.setMember('A', (member) => read(code, member));
  const items = type.kind === 'map' ? into.openMap() : type.item && into.openList('n');
  items?.push((...sinks) => sinks.forEach((sink) => read(code, sink)));
  const record = type.fields && into.openStruct();
  type.fields?.forEach(({ name }) => code.ifWanted(record.field(name), (sink) => read(code, sink)));
  (items ?? record)?.close();
}

function write(code, from) {
  const { type } = from;
  code.plain(PLAIN, from);
  code.reserve(1);
  if (from.nullable) code.line(from.isNull());
  if (runtime.isScalar(type)) code.line(from.value());
  if (runtime.isWide(runtime.storageOf(type))) from.words();
  if (type.kind === 'f16') from.half();
  if (type.kind === 'uuid') from.writeUuid('p');
  if (type.kind === 'string' || type.kind === 'bytes') from[type.kind === 'string' ? 'text' : 'bytes']().write('p');
  const items = type.kind === 'map' ? from.map() : type.item && from.list();
  items?.each((...sources) => sources.forEach((source) => write(code, source)));
  const record = type.fields && from.struct();
  type.fields?.forEach(({ name }) => write(code, record.field(name)));
}

it('has a code version that changes with what generated modules rely on', () => {
  const hash = createHash('sha256');
  const names = new Map(Object.entries(runtime).map(([name, value]) => [value, name]));
  for (const job of ['readValue', 'readRows', 'readChosen', 'writeValue', 'writeRows', 'writeColumns']) {
    const emit = job.startsWith('read') ? read : write;
    const { captured, body } = programOf(job, { emit }, SCHEMA, { maxDepth: 512 });
    hash.update(body);
    for (const helper of captured.keys()) {
      // A helper's name and parameters. Its body may change, as the plain path calls it too.
      if (names.has(helper)) hash.update(`${names.get(helper)} ${/\(.*?\)/s.exec(`${helper}`)}`);
    }
  }
  const digest = hash.digest('hex').slice(0, 8);
  expect(runtime.CODE_VERSION, `set CODE_VERSION in modules/load.ts to '${digest}', and build`).toBe(digest);
});
