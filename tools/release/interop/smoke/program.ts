// The one program that every runtime has to pass: a pool, locks and a shared table.
import { t, toShared } from '@byteloom/core';
import { Condition, Mutex, SharedMap } from '@byteloom/sendable';
import { createPool, type Pool } from '@byteloom/tasks';
import type * as kernels from './kernels.ts';

type Kernels = Pool<typeof kernels>;

// Enough for the input to be cut into parts.
const ROWS = 50_000;

const codeOf = (promise: Promise<unknown>) => promise.catch((error) => error.code);

async function graph(pool: Kernels) {
  const values = toShared(Int32Array.of(1, 2, 3));
  for (let round = 0; round < 10; round++) pool.submit('double', [values], { in: [values], out: [values] });
  await pool.wait();
  const aborted = pool.submit('untilAborted', [], { onProgress: (text) => text.length > 0 && aborted.cancel() });
  return {
    doubled: [...values],
    fibonacci: await pool.submit('fibonacci', [10]),
    hex: await pool.submit('hex', [Buffer.from([0xca, 0xfe])]),
    aborted: await codeOf(aborted),
    error: await pool.submit('fail').catch(({ name, message, sensor }) => [name, message, sensor]),
  };
}

async function locks(pool: Kernels) {
  const [counts, mutex, condition] = [new SharedMap(t.string, t.i32), new Mutex(), new Condition()];
  await Promise.all([1, 2, 3, 4].map(() => pool.submit('count', [counts, mutex, 500])));

  const flag = toShared(new Int32Array(1));
  {
    await using hold = await mutex.lock();
    pool.submit('announce', [flag, mutex, condition]);
    while (flag[0] === 0) await condition.wait(hold);
  }
  await pool.wait();

  const holder = pool.submit('holdForEver', [mutex], { onProgress: () => holder.cancel({ timeout: 0 }) });
  await codeOf(holder);
  return { count: counts.get('n'), afterDeath: await codeOf(mutex.run(() => {})), mode: mutex.state.mode };
}

async function table(pool: Kernels) {
  const lines = Array.from({ length: ROWS }, (_, n) => `${n},row ${n}\n`);
  const rows = await pool.decodeTable('rows', new TextEncoder().encode(`n,label\n${lines.join('')}`));
  const { values } = rows.column('n');
  pool.parallelFor('double', [values], { split: [values], out: [values] });
  return { total: await pool.submit('total', [rows], { in: [rows] }), last: rows.get(ROWS - 1) };
}

/** Gives what it saw, as JSON. */
export async function smoke(source: Parameters<typeof createPool>[0]): Promise<string> {
  await using pool = createPool<typeof kernels>(source, { threads: 2 });
  return JSON.stringify({ graph: await graph(pool), locks: await locks(pool), table: await table(pool) });
}
