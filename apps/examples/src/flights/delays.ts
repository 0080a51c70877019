import { t } from '@byteloom/core';
import { SharedMap } from '@byteloom/sendable';
import { createPool } from '@byteloom/tasks';
import { createReadStream } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Total } from './schemas.js';
import type * as tasks from './tasks.js';

export type Format = 'msgpack' | 'protobuf' | 'csharp';

/** The mean delay at each airport of departure, the worst first, from a file of flights of any size. */
export async function meanDelays(path: string, format: Format) {
  // Two threads start at once, and the pool adds more, up to one a core, while work waits.
  const minThreads = Math.min(2, availableParallelism());
  const pool = createPool<typeof tasks>(new URL('./tasks.js', import.meta.url), { minThreads });
  const totals = new SharedMap(t.string, Total);
  try {
    const chunks = createReadStream(path, { highWaterMark: 2 ** 20 });
    for await (const batch of pool.decodeStream(`${format}Flights`, chunks, { columns: ['delay', 'origin'] })) {
      // Tasks that name the totals run in order, so they need no lock. Decoding goes on beside them.
      pool.submit('tally', [totals, batch], { in: [totals, batch], out: [totals] });
      batch.release(); // A later batch reuses its memory, once that task has ended.
    }
    return await pool.submit('rank', [totals], { in: [totals] });
  } finally {
    await pool.close();
  }
}
