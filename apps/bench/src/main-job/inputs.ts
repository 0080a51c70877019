import { Table } from '@byteloom/core';
import { Flight } from '@byteloom/examples/flights/schemas';
import * as tasks from '@byteloom/examples/flights/tasks';
import { decompress } from 'fzstd';
import { parquetMetadata, parquetRead } from 'hyparquet';
import { createWriteStream, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { cacheFolder } from '../node/cache.js';
import { vegaFile } from '../node/paths.js';
import { FORMATS, inputPath, type Format } from './contenders.js';
import { Totals, type Delay } from './totals.js';

interface Columns {
  date: number[];
  delay: bigint[];
  distance: bigint[];
  origin: string[];
  destination: string[];
}

/** The first `count` flights of the Parquet file, a row group at a time. */
async function* rowGroups(count: number): AsyncGenerator<Columns> {
  const file = new Uint8Array(readFileSync(vegaFile('flights-3m.parquet'))).buffer;
  const metadata = parquetMetadata(file);
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = Math.min(rowStart + Number(group.num_rows), count);
    if (rowEnd === rowStart) return;
    const columns: Record<string, unknown[]> = {};
    await parquetRead({
      file,
      metadata,
      rowStart,
      rowEnd,
      compressors: { ZSTD: (input, length) => decompress(input, new Uint8Array(length)) },
      parsers: { timestampFromMicroseconds: (microseconds) => Number(microseconds) / 1e6 },
      onChunk({ columnName, columnData }) {
        columns[columnName] = (columns[columnName] ?? []).concat(columnData).slice(0, rowEnd - rowStart);
      },
    });
    yield columns as unknown as Columns;
    rowStart = rowEnd;
  }
}

function numbers<Values extends Int16Array | Uint16Array>(values: Values, from: bigint[]): Values {
  for (let row = 0; row < from.length; row++) values[row] = Number(from[row]);
  return values;
}

/** Where the inputs are kept between runs. */
export function inputFolder(): string {
  const makers = [
    import.meta.url,
    import.meta.resolve('./totals.js'),
    import.meta.resolve('@byteloom/examples/flights/schemas'),
    import.meta.resolve('@byteloom/examples/flights/tasks'),
  ];
  return cacheFolder(
    'byteloom-flights',
    makers.map((url) => readFileSync(new URL(url))),
  );
}

/**
 * Writes the flights in each format, unless `folder` has them. It gives the right answer, which a plain loop works out
 * from the Parquet file's values.
 */
export async function prepareInputs(
  folder: string,
  onStatus: (text: string) => void,
  count = Infinity,
): Promise<Delay[]> {
  const answer = join(folder, 'answer.json');
  const formats = Object.keys(FORMATS) as Format[];
  if ([answer, ...formats.map((format) => inputPath(folder, format))].every(existsSync)) {
    return JSON.parse(readFileSync(answer, 'utf8'));
  }
  // A run that is interrupted must not leave half a file for the next one.
  const draft = join(folder, `draft-${process.pid}`);

  onStatus('Reading flights-3m.parquet (first run only)');
  const totals = new Totals();
  const tables: Table<typeof Flight>[] = [];
  for await (const { date, delay, distance, origin, destination } of rowGroups(count)) {
    for (let row = 0; row < delay.length; row++) totals.add(origin[row]!, Number(delay[row]));
    tables.push(
      Table.fromColumns(Flight, {
        departure: new Uint32Array(date),
        delay: numbers(new Int16Array(delay.length), delay),
        distance: numbers(new Uint16Array(distance.length), distance),
        origin,
        destination,
      }),
    );
  }
  onStatus('Writing the flights in each format (first run only)');
  for (const format of formats) {
    await pipeline(tasks[`${format}Flights`].encodeStream(tables), createWriteStream(draft));
    renameSync(draft, inputPath(folder, format));
  }
  writeFileSync(draft, JSON.stringify(totals.ranked()));
  renameSync(draft, answer);
  return totals.ranked();
}
