import { createPool } from '@byteloom/tasks';
import { codecs } from './codecs.js';

const pool = createPool(() => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }), { threads: 2 });
const noteOf = (id) => `café "${id}",\nlong enough`;

/** How many of a table's rows are right, if its first is row `first`. */
const countRight = (table, first = 0) =>
  table.toRows().filter(({ id, note }, k) => id === first + k && note === noteOf(id)).length;

globalThis.decode = async (format, count) => {
  const codec = codecs[format];
  const bytes = codec.encodeTable(Array.from({ length: count }, (_, id) => ({ id, note: noteOf(id) })));
  const table = await pool.decodeTable(format, bytes);
  const result = { table: countRight(table), shared: table.column('id').values.buffer instanceof SharedArrayBuffer };
  table.release();

  result.stream = 0;
  for await (const batch of pool.decodeStream(format, new Blob([bytes]).stream())) {
    result.stream += countRight(batch, result.stream);
    batch.release();
  }
  for await (const batch of pool.decodeStream(format, new Blob([bytes]).stream(), { batchRows: 1 })) {
    if (batch.length === 1) break;
  }
  result.tasksLeft = pool.snapshot().tasks.length;

  const damaged = bytes.slice().fill(0xff, 1_500_000, 1_500_040);
  const faultOf = (decode) => decode().then(String, ({ code, path, offset }) => ({ code, path, offset }));
  result.fault = await faultOf(() => pool.decodeTable(format, damaged));
  return [result, await faultOf(async () => codec.decodeTable(damaged))];
};
