import { t, type Schema } from '@byteloom/core';
import { generateCodec } from '@byteloom/core/generate';
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { protobuf } from '../src/index.js';
import { formSchemas } from './schemas.js';

const flight = (types: typeof t) =>
  types.struct(
    { delay: types.i32, origin: types.string, legs: types.list(types.f32), id: types.i64 },
    { name: 'Flight' },
  );

const sourceOf = (schema: Schema, tables = false) =>
  generateCodec(protobuf, schema, { reference: 'Row', options: { partial: true }, tables });

/** A minified application of the built packages, which has the codec of `flight` as `codec`. */
async function bundle(program: string, tables = false) {
  const { imports, source } = sourceOf(flight(t), tables);
  const contents = [
    ...Object.entries(imports).map(([name, specifier]) => `import * as ${name} from '${specifier}';`),
    `const Row = (${flight})($core.t), codec = ${source};`,
    program,
  ].join('\n');
  const stdin = { contents, resolveDir: import.meta.dirname };
  const options = { stdin, bundle: true, minify: true, format: 'esm', write: false, metafile: true } as const;
  const { outputFiles, metafile } = await build(options);
  const inputs = Object.entries(Object.values(metafile.outputs)[0]!.inputs);
  return {
    code: outputFiles[0]!.text,
    files: inputs.flatMap(([file, { bytesInOutput }]) => (bytesInOutput ? file : [])),
  };
}

const runWithoutEval = (code: string) =>
  execFileSync(process.execPath, ['--disallow-code-generation-from-strings', '--input-type=module'], {
    input: code,
    encoding: 'utf8',
  });

it('bundles a small message in 18 kB, with only what its schema uses', async () => {
  const { code, files } = await bundle('console.log(codec.decode(codec.encode({ delay: -4 })).delay);');
  expect(runWithoutEval(code)).toBe('-4\n');
  expect(gzipSync(code).length).toBeLessThanOrEqual(18_000);
  const unused =
    /protobufjs|\/(proto|print|table)\/|emit-|framing|message-set|model\/(bcl|checks|defaults|dotnet|split|time)/;
  expect(files.filter((file) => unused.test(file))).toEqual([]);
});

it('reads chosen columns without the emitters', async () => {
  const table = "codec.decodeTable(codec.encodeTable([{ delay: 1, origin: 'SFO' }]), { columns: ['origin'] })";
  const { code, files } = await bundle(`console.log(JSON.stringify(${table}.toRows()));`, true);
  expect(runWithoutEval(code)).toBe('[{"origin":"SFO"}]\n');
  expect(files.filter((file) => /protobufjs|emit-/.test(file))).toEqual([]);
});

it.each(Object.entries(formSchemas))('imports %s for a schema that needs it, and no other form', (form, schema) => {
  expect(sourceOf(schema).source).toContain(`parts: { ${form}: $protobuf.${form} },`);
});

it('writes code that a person can read', async () => {
  const Trip = t.struct(
    { id: t.u32, note: t.nullable(t.string), stops: t.list(t.struct({ late: t.bool })) },
    { name: 'Trip' },
  );
  const { source } = sourceOf(Trip);
  await expect(`${source.replace(/^ *written: .*\n/m, '')}\n`).toMatchFileSnapshot('__snapshots__/trip.txt');
});
