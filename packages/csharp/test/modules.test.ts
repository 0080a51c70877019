import { gzipSync } from 'node:zlib';
import { loadGenerated } from '@byteloom/contract';
import { fromHex, t, toHex } from '@byteloom/core';
import { generateCodec } from '@byteloom/core/generate';
import { build } from 'esbuild';
import { expect, it } from 'vitest';
import { csharp, parseCSharp } from '../src/index.js';

const symbol = t.hint(t.string, { csharp: { length: 8 } });
const Quote = t.struct({ id: t.i32, price: t.f64, symbol }, { name: 'Quote' });
const QUOTE = 't.struct({ id: t.i32, price: t.f64, symbol: t.hint(t.string, { csharp: { length: 8 } }) })';

const parsed = (fields: string) => parseCSharp(`public unsafe struct P { ${fields} }`).P;

function outcomeOf(run: () => unknown): unknown {
  try {
    return run();
  } catch (error) {
    return String(error);
  }
}

it.each(['marshal', 'binary-writer'] as const)('writes %s code that a person can read', async (layout) => {
  const { source } = generateCodec(csharp, Quote, { reference: 'Quote', options: { layout } });
  await expect(source.replace(/written: .*/, 'written: …')).toMatchFileSnapshot(`snapshots/quote-${layout}.txt`);
});

it.each([{}, { layout: 'binary-writer' }] as const)('bundles one small type to 18 kB with %o', async (options) => {
  const { imports, source } = generateCodec(csharp, Quote, { reference: 'Quote', options });
  const contents = [
    ...Object.entries(imports).map(([name, from]) => `import * as ${name} from '${from}';`),
    `const t = $core.t, Quote = ${QUOTE};`,
    `export const codec = ${source};`,
  ].join('\n');
  const stdin = { contents, resolveDir: import.meta.dirname };
  const made = await build({ stdin, bundle: true, minify: true, format: 'esm', write: false, metafile: true });
  const used = Object.entries(Object.values(made.metafile.outputs)[0].inputs).filter(([, file]) => file.bytesInOutput);
  const unwanted = /\/(emit|table|parse|print|view)\/|checks|code-pages|leaves\/(time|wide)|codec\/union|compile/;
  expect(used.filter(([name]) => unwanted.test(name))).toEqual([]);
  expect(gzipSync(made.outputFiles[0].contents).length).toBeLessThan(18_000);
});

it.each([
  ['byte a; long b;', {}],
  ['bool a; char c; DateTime d; nint n;', { layout: 'marshal' }],
  ['bool a; char c; DateTime d; decimal m;', { layout: 'memory', encoding: 'cp1252' }],
  ['fixed bool only[3]; short inMemory;', {}],
  ['int a; [MarshalAs(UnmanagedType.LPStr)] string address;', {}],
  ['byte a; int b; bool c;', { layout: 'binary-writer' }],
] as const)('takes the same layout for %s, and names the same others at a wrong size', (fields, options) => {
  const schema = parsed(fields);
  const [module, codec] = [loadGenerated(csharp, schema, { options }), csharp.codec(schema, options)];
  expect(module.schema).toEqual(codec.schema);
  for (let size = 0; size <= 40; size++) {
    const bytes = new Uint8Array(size);
    expect(outcomeOf(() => module.decode(bytes))).toEqual(outcomeOf(() => codec.decode(bytes)));
  }
});

it('leaves out a member that takes no room', () => {
  const schema = t.struct({ a: t.u8, extra: t.hint(t.string, { csharp: { omit: true } }) });
  expect(loadGenerated(csharp, schema).decode(fromHex('05'))).toEqual({ a: 5 });
});

it('reads an array with no length, and refuses a table of such', () => {
  const codec = loadGenerated(csharp, t.list(t.struct({ n: t.i16 })), { tables: true });
  expect(codec.decode(fromHex('0100feff'))).toEqual([{ n: 1 }, { n: -2 }]);
  expect(() => codec.decodeTable(fromHex('0100'))).toThrow('cannot be told apart');
});

it('calls the structs that do not fit one function', () => {
  const pairOf = (half) => t.struct({ a: half, b: t.nullable(half) });
  const fill = (depth) => (depth === 0 ? 'x' : { a: fill(depth - 1), b: fill(depth - 1) });
  const schema = Array.from({ length: 7 }).reduce(pairOf, t.string);
  const options = { layout: 'binary-writer' } as const;
  expect(generateCodec(csharp, schema, { reference: 'Root', options }).source.match(/"read /g).length).toBeGreaterThan(
    2,
  );

  const codec = loadGenerated(csharp, schema, { options, tables: true });
  const hexOf = (depth) => (depth === 0 ? '0178' : `${hexOf(depth - 1)}01${hexOf(depth - 1)}`);
  const table = codec.decodeTable(fromHex(hexOf(7)));
  expect(table.toRows()).toEqual([fill(7)]);
  expect([toHex(codec.encode(fill(7))), toHex(codec.encodeTable(table))]).toEqual([hexOf(7), hexOf(7)]);
  expect(codec.decode(fromHex(hexOf(7)))).toEqual(fill(7));
});

it('writes an empty member of a union after many structs', () => {
  const many = Array.from({ length: 70 }, (_, k) => [`M${k}`, t.struct({ n: t.u8 })] as const);
  const codec = csharp.codec(t.union([...many, ['None', t.struct({})]]), { layout: 'binary-writer' });
  expect(toHex(codec.encode({ None: {} }))).toBe('46000000');
});
