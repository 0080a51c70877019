import { BitVector, Table } from '@byteloom/core';
import { rowColumn } from '@byteloom/core/plugin';
import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { expect } from 'vitest';
import { chunked } from './support.js';

/** All of a column's memory, so that what lies under a null counts too. JavaScript values are sampled. */
function hashColumn(hash, { validity, values, offsets, data, children }) {
  for (const part of [validity, values, offsets, data]) {
    if (Array.isArray(part)) {
      const step = Math.ceil(part.length / 100);
      for (let at = 0; at < part.length; at += step) hash.update(inspect(part[at], { depth: null }));
    } else if (part) hash.update(part instanceof BitVector ? part.bytes : part);
  }
  for (const child of children) hashColumn(hash, child);
  return hash;
}

/** The rows and the error that reading gives. `read` returns a list or a stream of tables. */
async function outcomeOf(read) {
  const [tables, outcome] = [[], {}];
  try {
    for await (const table of await read()) tables.push(table);
  } catch (error) {
    const line = /line \d+/.exec(error.message)?.[0];
    Object.assign(outcome, { code: error.code ?? error, path: error.path, offset: error.offset, line });
  }
  if (tables.length === 0) return outcome;
  const all = Table.concat(tables);
  // Later tables then start on used memory.
  for (const table of tables) table.release();
  return { ...outcome, rows: all.length, memory: hashColumn(createHash('sha1'), rowColumn(all)).digest('hex') };
}

/** The pool gives what one thread gives, as a table and as a stream. Returns the table's outcome. */
export async function expectAgreement(pool, name, codec, bytes, { chunkSize = 70_001, columns = undefined } = {}) {
  const whole = await outcomeOf(() => [codec.decodeTable(bytes, { columns })]);
  expect(await outcomeOf(async () => [await pool.decodeTable(name, bytes, { columns })])).toEqual(whole);
  expect(await outcomeOf(() => pool.decodeStream(name, chunked(bytes, chunkSize), { columns }))).toEqual(
    await outcomeOf(() => codec.decodeStream(chunked(bytes, chunkSize), { columns })),
  );
  return whole;
}
