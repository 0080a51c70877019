import { arrow } from '@byteloom/arrow';
import { t } from '@byteloom/core';
import { csharp } from '@byteloom/csharp';
import { csv } from '@byteloom/csv';
import { json } from '@byteloom/json';
import { msgpack } from '@byteloom/msgpack';
import { parquet } from '@byteloom/parquet';
import { protobuf } from '@byteloom/protobuf';
import { createPool } from '@byteloom/tasks';

const FORMATS = { msgpack, protobuf, csharp, json, csv, arrow, parquet };
const Reading = t.struct({ id: t.u32, value: t.f64 });

const JOBS = {
  /** Decodes the bytes, and again after encoding what came out. */
  roundTrip(codec, bytes) {
    const table = codec.decodeTable(bytes);
    return [table.toRows(), codec.decodeTable(codec.encodeTable(table)).toRows()];
  },

  async graph(codec, bytes) {
    const table = codec.decodeTable(bytes, { shared: true });
    const pool = startPool();
    const doubled = new Float64Array(new SharedArrayBuffer(table.length * 8));
    for (let row = 0; row < table.length; row++) {
      const [out, column] = [doubled.subarray(row, row + 1), table.column('value').slice(row, row + 1)];
      pool.submit('double', [out, column], { in: [column], out: [out] });
    }
    const result = await pool.submit('sum', [doubled], { in: [doubled] });
    await pool.close();
    return { ...result, shared: table.column('value').values.buffer instanceof SharedArrayBuffer };
  },

  pool: () => startPool().submit('sum', [[1]]),

  // eslint-disable-next-line no-new-func -- shows that the page's policy is in force
  compile: () => new Function('return 1')(),
};

const startPool = () =>
  createPool(() => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }), { threads: 2 });

// The page does the job by itself, as code that a debugger starts is exempt from the Content Security Policy.
const { job, format = 'json', bytes = [] } = JSON.parse(decodeURIComponent(location.hash.slice(1)));
Promise.resolve()
  .then(() => JOBS[job](FORMATS[format].codec(Reading), Uint8Array.from(bytes)))
  .catch(({ name, message }) => ({ name, message }))
  .then((result) => (document.body.appendChild(document.createElement('pre')).textContent = JSON.stringify(result)));
