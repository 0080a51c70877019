import { build } from 'esbuild';
import { compileRaw } from 'pbf/compile';
import protobufjs from 'protobufjs';
import descriptor from 'protobufjs/ext/descriptor.js';
// @ts-expect-error -- the package has no types
import parse from 'protocol-buffers-schema';
import { gzipSync } from 'node:zlib';
import { APP } from '../node/paths.js';
import type { Bundle } from '../results/format.js';
import { moduleFile, peerFile, PROTO } from './files.js';
import { FORMATS, STATIC_PEERS, type FormatName } from './speed.js';

/** The most gzipped bytes that one small type of a generated module may cost. */
const LIMIT = 18_000;

/** What protobuf-es's generator writes for a message: its file's descriptor in base64, and its place in that. */
function protobufEs(): string {
  const root = protobufjs.parse(PROTO, { keepCase: true }).root.resolveAll() as unknown as {
    toDescriptor(syntax: string): { file: { messageType: { name: string }[] }[] };
  };
  const file = root.toDescriptor('proto3').file[0]!;
  file.messageType = file.messageType.filter(({ name }) => name === 'Row');
  const base64 = Buffer.from(descriptor.FileDescriptorProto.encode(file).finish()).toString('base64');
  return `import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
    import { fileDesc, messageDesc } from '@bufbuild/protobuf/codegenv2';
    const Row = messageDesc(fileDesc('${base64}'), 0);
    export const encode = (row) => toBinary(Row, create(Row, row)), decode = (bytes) => fromBinary(Row, bytes);`;
}

const PEERS: [format: FormatName, name: string, program: () => string][] = [
  ['msgpack', 'msgpackr', () => `export { pack as encode, unpack as decode } from 'msgpackr';`],
  ['msgpack', '@msgpack/msgpack', () => `export { encode, decode } from '@msgpack/msgpack';`],
  ['protobuf', '@bufbuild/protobuf', protobufEs],
  [
    'protobuf',
    'pbf',
    () => `import { PbfReader, PbfWriter } from 'pbf';
      ${compileRaw(parse(PROTO)).replaceAll('export ', '')}
      export const decode = (bytes) => readRow(new PbfReader(bytes));
      export function encode(row) { const writer = new PbfWriter(); writeRow(row, writer); return writer.finish(); }`,
  ],
  [
    'protobuf',
    'protobufjs',
    () => `import protobuf from 'protobufjs';
      const Row = protobuf.parse(${JSON.stringify(PROTO)}).root.lookupType('Row');
      export const encode = (row) => Row.encode(row).finish(), decode = (bytes) => Row.decode(bytes);`,
  ],
  [
    'protobuf',
    STATIC_PEERS['protobufjs-static'],
    () => `import { RowCodec } from ${JSON.stringify(peerFile('protobufjs-static'))};
      export const { encode, decode } = RowCodec;`,
  ],
];

/** For each format, programs that export `encode` and `decode` for one record of five fields. */
export async function programs(): Promise<(Omit<Bundle, 'minified' | 'gzipped'> & { program: string })[]> {
  const all: Awaited<ReturnType<typeof programs>> = [];
  for (const name of Object.keys(FORMATS) as FormatName[]) {
    const [format, file] = [FORMATS[name].title, JSON.stringify(await moduleFile(name, false))];
    const generated = `import { RowCodec } from ${file}; export const { encode, decode } = RowCodec;`;
    const compiled = `import { Row } from ${file}; import { ${name} } from '@byteloom/${name}';
      export const { encode, decode } = ${name}.codec(Row);`;
    all.push(
      { format, label: 'Byteloom, generated module', role: 'byteloom', limit: LIMIT, program: generated },
      { format, label: 'Byteloom, compiled at run time', role: 'variant', program: compiled },
    );
    for (const [, label, program] of PEERS.filter(([own]) => own === name)) {
      all.push({ format, label, role: 'peer', program: program() });
    }
  }
  return all;
}

/** A program as esbuild bundles it for browsers. */
export async function bundle(contents: string): Promise<Uint8Array> {
  const settings = { bundle: true, minify: true, format: 'esm', write: false, logLevel: 'silent' } as const;
  return (await build({ stdin: { contents, resolveDir: APP }, ...settings })).outputFiles[0]!.contents;
}

/** The size of each of `programs`. */
export async function measureBundles(): Promise<Bundle[]> {
  return Promise.all(
    (await programs()).map(async ({ program, ...about }) => {
      const code = await bundle(program);
      return { ...about, minified: code.length, gzipped: gzipSync(code, { level: 9 }).length };
    }),
  );
}
