// For a schema that differs from the file's: the slow way, value by value.
import { ByteloomError, t, type Schema } from '@byteloom/core';
import { describe, fitsDouble, fromJsonText, isIntegerKind, rowColumn, storageOf } from '@byteloom/core/plugin';
import { TableBuilder, tableFromBuffers, unwrap, type BareNode, type ColumnBuffers } from '@byteloom/core/plugin';
import { each, type Locate } from '../errors.js';

/** Whether memory laid out for the scalar `found` can be used as it is for `wanted`. */
export function agrees(wanted: BareNode, found: BareNode): boolean {
  if ('unit' in wanted || 'unit' in found || found.kind === 'struct') return wanted === found;
  return (storageOf(wanted) ?? wanted.kind) === (storageOf(found) ?? found.kind);
}

/** The values of memory that is laid out for `found`, each through `change`. Nulls stay. */
export function valuesOf(
  found: Schema,
  buffers: ColumnBuffers,
  locate: Locate,
  change: (value: unknown) => unknown = (value) => value,
): unknown[] {
  const column = rowColumn(tableFromBuffers(t.nullable(found), buffers));
  const values: unknown[] = [];
  each(column.length, locate, (i) => {
    const value = column.get(i);
    values.push(value === null ? null : change(value));
  });
  return values;
}

/** A value as `wanted` takes it. What has no exact counterpart is left for the column to refuse. */
function counterpart(wanted: BareNode, found: BareNode, value: unknown): unknown {
  if (wanted.kind === 'decimal' && isIntegerKind(found.kind)) return String(value);
  if (wanted.kind === 'string' && (found.kind === 'decimal' || found.kind === 'uuid')) return value;
  const isWhole = found.kind === 'decimal' && /^-?\d+(?:\.0+)?$/.test(value as string);
  if (isWhole && isIntegerKind(wanted.kind)) return BigInt((value as string).split('.')[0]!);
  if (wanted.kind[0] !== 'f' || (typeof value !== 'bigint' && found.kind !== 'decimal')) return value;
  if (typeof value === 'bigint' ? BigInt(Number(value)) === value : fitsDouble(value as string)) return Number(value);
  throw new ByteloomError('range', `${String(value)} does not fit ${wanted.kind} exactly`, {
    advice: `Declare the field as ${found.kind}.`,
  });
}

/** A column of values, each of which is checked. */
export function columnOf(
  schema: Schema,
  length: number,
  locate: Locate,
  get: (slot: number) => unknown,
): ColumnBuffers {
  const builder = new TableBuilder(t.nullable(schema));
  builder.expect(length);
  each(length, locate, (slot) => builder.push(get(slot)));
  return rowColumn(builder.finish());
}

/** Copies memory that is laid out for `found` into a column of `wanted`. */
export function recast(wanted: Schema, found: Schema, buffers: ColumnBuffers, locate: Locate): ColumnBuffers {
  const [want, have] = [unwrap(wanted).type, unwrap(found).type];
  const values = valuesOf(found, buffers, locate, (value) => counterpart(want, have, value));
  return columnOf(wanted, values.length, locate, (slot) => values[slot]);
}

/** A string or a number of JSON text. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/gis;

/** The value of JSON text, which another program may have given numbers that no double holds. */
export function parseJson(text: string, maxDepth: number): unknown {
  const value = fromJsonText(text, maxDepth);
  for (const [token] of text.matchAll(TOKEN)) {
    if (token[0] === '"' || fitsDouble(token)) continue;
    throw new ByteloomError('range', `the JSON number ${describe(token)} does not fit a double exactly`, {
      advice: 'Declare the field as t.string.',
    });
  }
  return value;
}
