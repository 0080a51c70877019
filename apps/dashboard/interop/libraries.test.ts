import { DuckDBInstance } from '@duckdb/node-api';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { serve, useBrowser } from './support.js';

const ISOLATED = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
const NO_EVAL = { 'Content-Security-Policy': "default-src 'self'; img-src data:" };

const ROWS = [
  { id: 1, value: 1.5 },
  { id: 2, value: -4 },
];
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');

async function parquetFromDuckDB() {
  const folder = mkdtempSync(join(tmpdir(), 'byteloom-parquet-'));
  const file = join(folder, 'rows.parquet');
  const rows = 'select id::uinteger id, value::double "value" from (values (1, 1.5), (2, -4)) rows(id, value)';
  await (await (await DuckDBInstance.create()).connect()).run(`copy (${rows}) to '${file}' (compression zstd)`);
  const bytes = readFileSync(file);
  rmSync(folder, { recursive: true });
  return bytes;
}

const BYTES = {
  msgpack: hex('92 82 a26964 01 a576616c7565 cb3ff8000000000000 82 a26964 02 a576616c7565 fc'),
  protobuf: hex('0a0b 0801 11000000000000f83f 0a0b 0802 1100000000000010c0'),
  csharp: hex('01000000 00000000 000000000000f83f 02000000 00000000 00000000000010c0'),
  json: Buffer.from(JSON.stringify(ROWS)),
  csv: Buffer.from('id,value\n1,1.5\n2,-4\n'),
  arrow: tableToIPC(tableFromArrays({ id: Uint32Array.of(1, 2), value: Float64Array.of(1.5, -4) })),
  parquet: await parquetFromDuckDB(),
};

const newPage = useBrowser();
const outDir = mkdtempSync(join(tmpdir(), 'byteloom-bundle-'));
beforeAll(async () => {
  const root = join(import.meta.dirname, 'libraries');
  await build({ configFile: false, root, base: './', logLevel: 'error', worker: { format: 'es' }, build: { outDir } });
});
afterAll(() => rmSync(outDir, { recursive: true }));

async function inPage(headers: object, job: string, format = 'json') {
  const page = await newPage();
  const request = JSON.stringify({ job, format, bytes: [...BYTES[format]] });
  await page.goto(`${await serve(outDir, headers)}#${encodeURIComponent(request)}`);
  return JSON.parse(await page.textContent('pre'));
}

describe.each(Object.keys(BYTES))('%s in a Vite bundle', (format) => {
  it('decodes into shared memory for a task graph on Web Workers', async () => {
    expect(await inPage(ISOLATED, 'graph', format)).toEqual({ total: -5, inWorker: true, shared: true });
  });

  it('works without cross-origin isolation', async () => {
    expect(await inPage({}, 'roundTrip', format)).toEqual([ROWS, ROWS]);
  });

  it('works under a Content Security Policy without eval', async () => {
    expect(await inPage(NO_EVAL, 'roundTrip', format)).toEqual([ROWS, ROWS]);
  });
});

it('cannot compile code under that policy', async () => {
  expect(await inPage(NO_EVAL, 'compile')).toMatchObject({ name: 'EvalError' });
});

it.each(['pool', 'graph'])('names the missing headers when a %s needs shared memory', async (job) => {
  const { message } = await inPage({}, job);
  expect(message).toMatch(/Cross-Origin-Opener-Policy.*Cross-Origin-Embedder-Policy/s);
});
