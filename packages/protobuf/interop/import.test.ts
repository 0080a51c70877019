import type { Schema, StructNode } from '@byteloom/core';
import { hintsOf, unwrap } from '@byteloom/core/plugin';
import fc from 'fast-check';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { parseProto, protobuf } from '../src/index.js';
import { loadProto } from '../src/node.js';
import { ACCEPTED, REFUSED } from '../test/grammar-cases.js';

const folder = mkdtempSync(join(tmpdir(), 'protoc-'));
afterAll(() => rmSync(folder, { recursive: true }));

const fileSet = protobuf.codec(
  parseProto('import "google/protobuf/descriptor.proto";')['google.protobuf.FileDescriptorSet']!,
);

/** protoc's description of the last file and its imports, or its complaints. */
function compile(files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const args = ['--include_imports', '-oset.binpb', Object.keys(files).at(-1)!];
  const { status, stderr } = spawnSync('protoc', args, { cwd: folder, encoding: 'utf8' });
  return { stderr, described: status === 0 ? fileSet.decode(readFileSync(join(folder, 'set.binpb'))).file : undefined };
}

/** Every message of protoc's, with its full name. */
const messagesIn = (scope: string, messages) =>
  messages.flatMap((message) => {
    const name = scope ? `${scope}.${message.name}` : message.name;
    return [{ ...message, name }, ...messagesIn(name, message.nested_type)];
  });

const fieldNumbered = (schema: Schema, number: number) =>
  (schema as StructNode).fields.find(({ type }) => hintsOf(type, 'protobuf').number === number);

function typeNameOf(schema: Schema): unknown {
  const { type } = unwrap(schema);
  if (type.kind === 'list') return typeNameOf(type.item);
  return type.kind === 'struct' ? type.name : hintsOf(schema, 'protobuf').name;
}

/** Checks the name, number and type of each field and extension, and returns how many there were. */
function expectSameFields(described, types: Record<string, Schema>): number {
  const fields = described.flatMap((file) => {
    const messages = messagesIn(file.package, file.message_type).filter(({ options }) => !options?.map_entry);
    const extensions = [file, ...messages].flatMap(({ extension }) => extension);
    return [
      ...messages.flatMap(({ name, field }) => field.map((each) => ({ ...each, owner: name }))),
      ...extensions.map((each) => ({ ...each, owner: each.extendee.slice(1) })),
    ];
  });
  // Releases of descriptor.proto drop fields as well as add them.
  const stable = fields.filter(({ name }) => name !== 'php_generic_services');
  for (const { owner, name, number, type_name } of stable) {
    const ours = fieldNumbered(types[owner]!, number);
    expect(ours?.name, owner).toBe(name);
    if (type_name && ours!.type.kind !== 'map')
      expect(`.${typeNameOf(ours!.type)}`, `${owner}.${name}`).toBe(type_name);
  }
  return stable.length;
}

it.each(ACCEPTED)('agrees with protoc on %s', (_, source) => {
  const { described, stderr } = compile({ 'main.proto': source });
  expect(described, stderr).toBeDefined();
  expectSameFields(described, parseProto(source));
});

it.each(REFUSED)('protoc too refuses %s', (source) =>
  expect(compile({ 'main.proto': source }).described).toBeUndefined(),
);

it("has every field of protoc's own copies of the built-in files", () => {
  const names = 'any api descriptor duration empty field_mask source_context struct timestamp type wrappers';
  const source = names.replace(/\w+/g, 'import "google/protobuf/$&.proto";');
  const { described } = compile({ 'main.proto': source });
  expect(expectSameFields(described, parseProto(source, { wellKnown: false }))).toBeGreaterThan(150);
});

// Few names in many scopes, so that most uses have several candidates.
const packages = fc.constantFrom('', 'a', 'b', 'a.a', 'a.b', 'a.b.a', 'b.a');
const USES = ['', 'a.', 'b.', 'a.b.', '.a.'].flatMap((prefix) => ['T', 'U', 'T.U'].map((name) => prefix + name));
const fileSpecs = fc.record({
  scope: packages,
  declares: fc.subarray(['T', 'U'], { minLength: 1 }),
  imports: fc.array(fc.constantFrom('', '', 'import', 'import', 'import public'), { minLength: 5, maxLength: 5 }),
});

it('resolves every name as protoc does, whatever the imports and packages', async () => {
  let compared = 0;
  const property = fc.asyncProperty(fc.array(fileSpecs, { minLength: 4, maxLength: 6 }), async (specs) => {
    const declared = new Set<string>();
    const lines = specs.map(({ scope, declares, imports }, k) => [
      `syntax = "proto2"; ${scope && `package ${scope};`}`,
      ...imports.slice(0, k).map((statement, j) => statement && `${statement} "f${j}.proto";`),
      ...declares
        .filter((name) => declared.size < declared.add(`${scope}.${name}`).size)
        .map((name) => `message ${name} { extensions 1 to max; ${k % 2 ? 'message U { extensions 1 to max; }' : ''} }`),
      `message User${k} {`,
      ...USES.map((use, n) => `optional ${use} field${n} = ${n + 1};`),
      ...USES.map((use, n) => `extend ${use} { optional int32 more${k}_${n} = ${100 * k + n + 1}; }`),
      '}',
    ]);
    // protoc says which uses mean nothing, and those are taken out.
    const files: Record<string, string> = {};
    let result!: ReturnType<typeof compile>;
    for (const [k, own] of lines.entries()) {
      files[`f${k}.proto`] = own.join('\n');
      for (const [, line] of compile(files).stderr.matchAll(/^f\d\.proto:(\d+):\d+: (?!warning)/gm))
        own[+line! - 1] = '';
      files[`f${k}.proto`] = own.join('\n');
      if (k === lines.length - 1) result = compile(files);
      else writeFileSync(join(folder, `f${k}.proto`), own.join('\n'));
    }
    expect(result.described, result.stderr).toBeDefined();
    compared += expectSameFields(result.described, await loadProto(join(folder, `f${lines.length - 1}.proto`)));
  });
  await fc.assert(property, { seed: 1, numRuns: 60, endOnFailure: true });
  expect(compared).toBeGreaterThan(1000);
}, 120_000);
