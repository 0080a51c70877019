import { ByteloomError, Table, type Limits, type MemoryOptions, type Schema } from '@byteloom/core';
import { checkOptionNames, describe } from '@byteloom/core/plugin';
import type { ExtractionOptions, Table as FlechetteTable } from '@uwdata/flechette';
import { Budget, type ArrowArray } from './arrays.js';
import { guarded, joined } from './format.js';
import { checkedLimits, checkHints, typeOptionsOf, type ArrowOptions } from './options.js';
import { emptyTable, tableReader } from './read/table.js';
import { rowSchema } from './types.js';
import { flechetteTable, writeFirst } from './write/batches.js';

const EXTRACTION_NAMES = ['useBigInt', 'useBigIntTimestamp', 'useDate', 'useDecimalInt', 'useMap', 'useProxy'];

const refuse = (expected: string, found: unknown) =>
  new ByteloomError('argument', `expected ${expected}, found ${describe(found)}`);

/**
 * A flechette table on the same memory, but for types that Arrow stores differently. flechette's own options
 * say what its `get` returns; `useBigInt` is on unless turned off.
 */
export function toFlechette(
  table: Table,
  options: ExtractionOptions & Pick<ArrowOptions, 'ticks' | 'decimalType' | 'enums' | 'maxDepth'> = {},
): FlechetteTable {
  if (!(table instanceof Table)) throw refuse('a Byteloom Table', table);
  checkOptionNames(options, EXTRACTION_NAMES);
  checkHints(table.schema);
  const context = {
    maxDepth: checkedLimits(options).maxDepth,
    firstRow: 0,
    extraction: { useBigInt: true, ...options },
  };
  return guarded(() =>
    writeFirst(table.schema, table, typeOptionsOf(options), (schema) => flechetteTable(schema, table, context)),
  );
}

/** A checked Byteloom table, on the same memory if there is one record batch and the layouts agree. */
export function fromFlechette<S extends Schema = Schema>(
  table: FlechetteTable,
  options: { schema?: S } & MemoryOptions & Partial<Limits> = {},
): Table<S> {
  if (
    !Array.isArray(table?.schema?.fields) ||
    !Array.isArray(table.children) ||
    !('numCols' in table && 'factory' in table)
  ) {
    throw refuse('a flechette Table', table);
  }
  const columns = table.children.map(({ data }) => data as unknown as readonly ArrowArray[]);
  if (new Set(columns.map((batches) => batches.map(({ length }) => length).join())).size > 1) {
    throw new ByteloomError('mismatch', 'the columns are cut into batches of different sizes');
  }
  checkOptionNames(options, ['schema', 'shared', 'allocate']);
  const { maxDepth, maxDecompressedBytes } = checkedLimits(options);
  const context = { maxDepth, budget: new Budget(maxDecompressedBytes) };
  return guarded(() => {
    const schema = options.schema ?? rowSchema(table.schema);
    const read = tableReader(schema, table.schema);
    const tables = (columns[0] ?? []).map(({ length }, k) => read({ length, column: (i) => columns[i]![k]! }, context));
    return joined(emptyTable(schema), tables, { ...options, copy: false }) as Table<S>;
  });
}
