// A CSV file into each library's own columns in memory, inside one process and on two threads that are already started.
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Row, Source } from '../codecs/data.js';
import { releasingLast } from '../codecs/releasing.js';
import { repeatedFlights } from '../codecs/repeated.js';
import { cacheFolder } from '../node/cache.js';
import { like, type Case, type Group, type Trial } from '../plan.js';
import type { CaseInfo } from '../results/format.js';
import { openTablePool } from './pools.js';

const ID = 'threads/flights-1m/csv-file-to-table';

type Input = ReturnType<typeof repeatedFlights>;
type Open = (path: string, input: Input) => Promise<Pick<Trial, 'run' | 'check' | 'close'>>;

const byteloom: Open = async (path, { check }) => {
  const pool = await openTablePool();
  const run = releasingLast(async () => pool.decodeTable('csvFlights', await readFile(path)));
  return { run, check, close: () => pool.close() };
};

/** It is told the dialect and the types, as Byteloom is, and its table stays in the database. */
const duckdb: Open = async (path, input) => {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const settings = { threads: '2', autoinstall_known_extensions: 'false', autoload_known_extensions: 'false' };
  const instance = await DuckDBInstance.create(':memory:', settings);
  const connection = await instance.connect();
  const columns =
    "{date: 'varchar', delay: 'smallint', distance: 'usmallint', origin: 'varchar', destination: 'varchar'}";
  const query = `create or replace table flights as from read_csv($path, auto_detect = false, header = true, columns = ${columns})`;
  return {
    run: () => connection.run(query, { path }),
    async check() {
      const rows: Row[] = (await connection.runAndReadAll('from flights')).getRowObjectsJS();
      await input.check({ length: rows.length, slice: (start, end) => ({ toRows: () => rows.slice(start, end) }) });
    },
    close: () => (connection.closeSync(), instance.closeSync()),
  };
};

function fileOf(bytes: Uint8Array): string {
  const path = join(cacheFolder('byteloom-csv-file', [readFileSync(new URL(import.meta.url))]), `${bytes.length}.csv`);
  if (!existsSync(path)) {
    writeFileSync(`${path}.${process.pid}`, bytes);
    renameSync(`${path}.${process.pid}`, path);
  }
  return path;
}

export function csvFileGroup(source: Source): Group {
  const full = repeatedFlights(source, 'csv', 20_000, 50);
  const caseOf = (name: string, info: Omit<CaseInfo, 'id'>, open: Open): Case => ({
    id: `${ID}/${name}`,
    ...info,
    prepareInput: full.prepare,
    async open(reduced) {
      const input = reduced ? repeatedFlights(source, 'csv', 5000, 3) : full;
      const bytes = await input.bytes();
      const { length } = bytes;
      return { ...(await open(fileOf(bytes), input)), items: input.items, bytes: () => length };
    },
  });
  return {
    id: ID,
    suite: 'threads',
    title: 'A CSV file to columns in memory on two threads: a million flights (text)',
    subject: caseOf('byteloom', { label: 'Byteloom', role: 'byteloom' }, byteloom),
    rivals: [like(caseOf('duckdb', { label: 'DuckDB', role: 'peer' }, duckdb))],
    targets: [],
  };
}
