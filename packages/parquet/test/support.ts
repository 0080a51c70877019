import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Table } from '@byteloom/core';
import { DuckDBInstance, type DuckDBConnection } from '@duckdb/node-api';
import { afterAll, beforeAll, expect } from 'vitest';
import { parquet } from '../src/index.js';

/** A DuckDB that fetches nothing, for the tests of one file. */
export function useDuckDb() {
  let [folder, files] = ['', 0];
  let connection: DuckDBConnection;
  const nextPath = () => join(folder, `${files++}.parquet`);

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'byteloom-parquet-'));
    const options = { autoinstall_known_extensions: 'false', autoload_known_extensions: 'false', threads: '1' };
    connection = await (await DuckDBInstance.create(':memory:', options)).connect();
  });
  afterAll(() => {
    connection.closeSync();
    rmSync(folder, { recursive: true });
  });

  const run = async (sql: string) => (await connection.runAndReadAll(sql)).getRowsJS() as unknown[][];
  /** Stores the bytes, and puts their path in the place of FILE. */
  function on(bytes: Uint8Array, sql: string): string {
    const path = nextPath();
    writeFileSync(path, bytes);
    return sql.replaceAll('FILE', `'${path}'`);
  }
  async function write(select: string, options = ''): Promise<Uint8Array> {
    const path = nextPath();
    await run(`COPY (${select}) TO '${path}' (FORMAT parquet${options && `, ${options}`})`);
    return new Uint8Array(readFileSync(path));
  }
  const query = (bytes: Uint8Array, sql: string) => run(on(bytes, sql));
  const types = async (bytes: Uint8Array) =>
    Object.fromEntries((await query(bytes, 'DESCRIBE FROM FILE')).map(([name, type]) => [name, type])) as object;
  const rewrite = (bytes: Uint8Array, options = '') => write(on(bytes, 'FROM FILE'), options);
  return { run, write, query, types, rewrite };
}

/** A file's rows, by its own schema. */
export const read = (bytes: Uint8Array): Table => parquet.codec(parquet.infer(bytes)).decodeTable(bytes);

export const failure = (code: string, more: object = {}): Error => expect.objectContaining({ code, ...more }) as Error;

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}
