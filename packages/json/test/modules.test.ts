import { gzipSync } from 'node:zlib';
import { loadGenerated } from '@byteloom/contract';
import { t } from '@byteloom/core';
import { generateCodec } from '@byteloom/core/generate';
import { build } from 'esbuild';
import { expect, it } from 'vitest';
import { json, ndjson } from '../src/index.js';
import { textOf } from './support.js';

const Quote = t.struct({ id: t.i32, price: t.nullable(t.f64), symbol: t.string }, { name: 'Quote' });
const quote = { id: 7, price: 1.5, symbol: 'é' };

it('writes code that a person can read', async () => {
  const { source } = generateCodec(json, Quote, { reference: 'Quote' });
  await expect(source.replace(/written: .*/, 'written: …')).toMatchFileSnapshot('snapshots/quote.txt');
});

it('bundles one small type to 18 kB, with no table, emitter or other kind of value', async () => {
  const { imports, source } = generateCodec(json, Quote, { reference: 'Quote' });
  const contents = [
    ...Object.entries(imports).map(([name, from]) => `import * as ${name} from '${from}';`),
    'const Quote = $core.t.struct({ id: $core.t.i32, price: $core.t.nullable($core.t.f64), symbol: $core.t.string });',
    `export const codec = ${source};`,
  ].join('\n');
  const stdin = { contents, resolveDir: import.meta.dirname };
  const made = await build({ stdin, bundle: true, minify: true, format: 'esm', write: false, metafile: true });
  const used = Object.entries(Object.values(made.metafile.outputs)[0].inputs).filter(([, file]) => file.bytesInOutput);
  expect(used.filter(([name]) => /emit|table|infer|framing|lists|maps|time-text|compile/.test(name))).toEqual([]);
  expect(gzipSync(made.outputFiles[0].contents).length).toBeLessThan(18_000);
});

it.each([false, true])('tells NDJSON from JSON (tables: %s)', (tables) => {
  expect(textOf(loadGenerated(json, Quote, { tables }).encode(quote))).toBe(JSON.stringify(quote));
  expect(textOf(loadGenerated(ndjson, Quote, { tables }).encode(quote))).toBe(`${JSON.stringify(quote)}\n`);
});

it('reads UTF-16 and a byte-order mark, and refuses empty input', () => {
  const { decode } = loadGenerated(json, Quote);
  for (const encoding of ['utf8', 'utf16le'] as const) {
    expect(decode(Buffer.from(`\ufeff${JSON.stringify(quote)}`, encoding))).toEqual(quote);
  }
  expect(() => decode(Buffer.from(' '))).toThrow('expected JSON, found empty input');
});

it('has the coders for types that only the plain path reaches', () => {
  const Days = t.map(t.date, t.struct({ data: t.list(t.bytes) }));
  expect(loadGenerated(json, Days).decode(Buffer.from('{"1970-01-02":{"data":["AQI="]}}'))).toEqual(
    new Map([[new Date(86_400_000), { data: [Uint8Array.of(1, 2)] }]]),
  );
});

it('reads chosen columns from an array and from lines, whatever the other keys hold', () => {
  const { decodeTable } = loadGenerated(json, Quote, { tables: true });
  for (const text of ['[{"id":1,"symbol":5},{"id":2}]', '{"id":1,"symbol":5}\n{"id":2}']) {
    expect(decodeTable(Buffer.from(text), { columns: ['id'] }).toRows()).toEqual([{ id: 1 }, { id: 2 }]);
  }
});

it('says how to turn a string into bytes', async () => {
  const text = JSON.stringify(quote) as never;
  const { decode, decodeTable, decodeStream } = json.codec(Quote);
  for (const call of [decode, decodeTable, json.infer, loadGenerated(ndjson, Quote).decode]) {
    expect(() => call(text)).toThrow('new TextEncoder().encode(text)');
  }
  for (const stream of [text, [text]]) await expect(decodeStream(stream).next()).rejects.toThrow('TextEncoder');
});
