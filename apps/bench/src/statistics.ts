import type { Table } from '@byteloom/core';
import { inputOf } from './codecs/cases.js';
import type { Flight, Source } from './codecs/data.js';
import { CONTENDERS } from './codecs/registry.js';
import { STATISTICS_LENGTH } from './kernels.js';
import { assertSame } from './same.js';
import { openPool, sharedArray, type Pool } from './suites/pools.js';

const FORMATS = ['msgpack', 'protobuf', 'csharp'] as const;
const PARTS = 8;

export interface Hour {
  flights: number;
  late: number;
  minutes: number;
  longest: number;
}

/** A task for each slice, and one that merges them. Only the memory they name orders them. */
async function onTaskGraph(pool: Pool, table: Table<typeof Flight>): Promise<Hour[]> {
  const parts = sharedArray(Float64Array, PARTS * STATISTICS_LENGTH);
  const total = sharedArray(Float64Array, STATISTICS_LENGTH);
  const size = Math.ceil(table.length / PARTS);
  for (let part = 0; part < PARTS; part++) {
    const slice = table.slice(part * size, (part + 1) * size);
    const [delay, time] = [slice.column('delay').values, slice.column('time').values];
    const out = parts.subarray(part * STATISTICS_LENGTH, (part + 1) * STATISTICS_LENGTH);
    pool.submit('tally', [out, delay, time], { in: [delay, time], out: [out] });
  }
  pool.submit('merge', [total, parts], { in: [parts], out: [total] });
  await pool.wait([total]);
  return Array.from({ length: 24 }, (_, hour) => {
    const [flights, late, minutes, longest] = total.subarray(hour * 4);
    return { flights, late, minutes, longest } as Hour;
  });
}

function inPlainLoop(delay: Float64Array, time: Float64Array): Hour[] {
  const hours = Array.from({ length: 24 }, () => ({ flights: 0, late: 0, minutes: 0, longest: 0 }));
  for (let i = 0; i < delay.length; i++) {
    const hour = hours[Math.floor(time[i]!)]!;
    hour.flights++;
    hour.late += Number(delay[i]! >= 15);
    hour.minutes += delay[i]!;
    hour.longest = Math.max(hour.longest, delay[i]!);
  }
  return hours;
}

/** Delays by hour of departure. Throws unless every format's shared columns give what a plain loop gives. */
export async function delayStatistics(source: Source, onChecked?: (format: string) => void): Promise<Hour[]> {
  const rows = await inputOf(source, 'json', 'flights-200k').rows();
  const column = (name: string) => Float64Array.from(rows, (row) => row[name] as number);
  const expected = inPlainLoop(column('delay'), column('time'));
  const pool = await openPool();
  try {
    let hours: Hour[] = [];
    for (const format of FORMATS) {
      const input = inputOf(source, format, 'flights-200k');
      const { toTable } = (await CONTENDERS.shared.load(format, 'flights-200k'))(input.data, source);
      hours = await onTaskGraph(pool, toTable!(await input.bytes()) as Table<typeof Flight>);
      assertSame(hours, expected);
      onChecked?.(format);
    }
    return hours;
  } finally {
    await pool.close();
  }
}
