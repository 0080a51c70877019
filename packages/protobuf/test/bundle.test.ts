import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';

async function bundle(contents: string) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    format: 'esm',
    platform: 'browser',
    write: false,
    metafile: true,
  });
  return { code: outputFiles[0]!.text, inputs: Object.keys(Object.values(metafile.outputs)[0]!.inputs).join('\n') };
}

it('leaves the parser out of an application that only decodes', async () => {
  const { inputs } = await bundle("export { protobuf } from '../src/index.js';");
  expect(inputs).toContain('read-message');
  expect(inputs).not.toContain('protobufjs');
});

it('imports, writes and reads where code generation is forbidden', async () => {
  const { code, inputs } = await bundle(`import { parseProto, protobuf } from '../src/index.js';
    const codec = protobuf.codec(parseProto('message M { optional int32 a = 1; }').M);
    console.log(JSON.stringify([[...codec.encode({ a: 150 })], codec.decodeTable(Uint8Array.of(10, 2, 8, 1)).toRows()]));`);
  const flags = ['--disallow-code-generation-from-strings', '--input-type=module'];
  expect(inputs).toContain('protobufjs');
  expect(execFileSync(process.execPath, flags, { input: code, encoding: 'utf8' })).toBe('[[8,150,1],[{"a":1}]]\n');
});
