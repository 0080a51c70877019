import { BitVector, ByteloomError, Column, t, Table } from '@byteloom/core';
import { checkCount, isShared, rowColumn, SHARE } from '@byteloom/core/plugin';
import { checkArray, checkType, expected } from '../common/checks.js';
import { hasSharedMemory } from '../common/host.js';
import type { ParallelForOptions, SubmitOptions, TaskData } from '../types.js';

type Splittable = Table | Column | BitVector | Uint8Array | unknown[];

// Enough chunks for threads to even out unequal work.
const CHUNKS_PER_THREAD = 4;
// How far to look for a row at which every bitmap starts a byte. The bitmaps of list items may have none.
const SEARCH_ROWS = 512;

/** The arguments and options of each task in a parallel-for. The last two arguments are the chunk's bounds. */
export function chunksOf(
  args: readonly unknown[],
  options: ParallelForOptions,
  threads: number,
): [unknown[], SubmitOptions][] {
  const { split, batchRows, in: reads = [], out: writes = [], ...rest } = checkType('options', options, 'object');
  if ('transfer' in rest) throw new ByteloomError('argument', 'parallelFor cannot transfer its arguments');
  const wholes = checkSplit(split, checkArray('the arguments', args));
  const { length } = wholes[0]!;
  const rows = checkCount('batchRows', batchRows ?? (Math.ceil(length / threads / CHUNKS_PER_THREAD) || 1), 1);
  const declared: unknown[] = [...checkArray('in', reads), ...checkArray('out', writes)];
  const inputs = [...reads, ...(wholes.filter((one) => !Array.isArray(one) && !declared.includes(one)) as TaskData[])];
  const chunks: [unknown[], SubmitOptions][] = [];
  for (let start = 0, end; start < length; start = end) {
    end = cutAfter(wholes, start, rows);
    const parts = new Map<unknown, unknown>();
    for (const whole of wholes) parts.set(whole, slice(whole, start, end));
    const swap = <T>(items: readonly T[]) => items.map((item) => (parts.get(item) as T) ?? item);
    chunks.push([[...swap(args), start, end], { ...rest, in: swap(inputs), out: swap(writes) }]);
  }
  return chunks;
}

function checkSplit(split: ParallelForOptions['split'], args: readonly unknown[]): Splittable[] {
  if (!Array.isArray(split) || split.length === 0) throw expected('split', 'a list of the arguments to cut', split);
  for (const item of split) {
    const known = [Table, Column, BitVector, Array].some((type) => item instanceof type);
    if (!known && !(ArrayBuffer.isView(item) && 'length' in item)) {
      throw expected('each item of split', 'a table, column, bit vector, TypedArray or array', item);
    }
    if (!args.includes(item)) throw new ByteloomError('argument', 'each item of split must be one of the arguments');
    if (item.length !== split[0].length) {
      throw new ByteloomError(
        'mismatch',
        `split needs items of one length, found ${split[0].length} and ${item.length}`,
      );
    }
  }
  return split;
}

function slice(whole: Splittable, start: number, end: number): Splittable {
  const part = ArrayBuffer.isView(whole) ? whole.subarray(start, end) : whole.slice(start, end);
  // Without shared memory nothing is cloned, and tasks write to the whole through their parts.
  return Array.isArray(part) || !hasSharedMemory() ? part : compact(part);
}

/** Cloning a view copies all the ordinary memory behind it, so a part of such memory is copied out first. */
function compact(part: Exclude<Splittable, unknown[]>): Splittable {
  if (ArrayBuffer.isView(part)) return isShared(part.buffer) ? part : Uint8Array.prototype.slice.call(part);
  const { memory } = part[SHARE]();
  const shared = memory.filter(({ buffer }) => isShared(buffer)).length;
  if (shared === memory.length) return part;
  if (part instanceof BitVector) return BitVector.view(Uint8Array.from(part.bytes), part.length, part.offset);
  if (part instanceof Column) return shared > 0 ? part : copyColumn(part);
  if (shared === 0) return Table.concat([part]);
  if (part.schema.kind !== 'struct') return part;
  const columns = part.columnNames.map((name) => [name, compact(part.column(name))]);
  return Table.fromColumns(part.schema, Object.fromEntries(columns));
}

function copyColumn(column: Column): Column {
  const table = Table.fromColumns(t.struct({ column: column.schema }), { column });
  return Table.concat([table]).column('column');
}

function cutAfter(wholes: Splittable[], start: number, rows: number): number {
  const { length } = wholes[0]!;
  for (let from = start + rows; from < length; from += Math.max(rows, SEARCH_ROWS)) {
    for (let row = from; row < Math.min(from + SEARCH_ROWS, length); row++) {
      if (wholes.every((whole) => startsByte(whole, row))) return row;
    }
  }
  return length;
}

/** Whether every bitmap in the data starts a new byte at this row. */
function startsByte(data: unknown, row: number): boolean {
  if (data instanceof BitVector) return (data.offset + row) % 8 === 0;
  if (data instanceof Table) return startsByte(rowColumn(data), row);
  if (!(data instanceof Column)) return true;
  const { validity, values, offsets, children, length } = data as Column;
  const inChild = (child: Column) =>
    startsByte(child, offsets ? offsets[row]! : length && (row * child.length) / length);
  return startsByte(validity, row) && startsByte(values, row) && children.every(inChild);
}
