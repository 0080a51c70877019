import type { Schema } from '@byteloom/core';
import { floatText, floorDivide, isScalar, joinDecimal, refinedKind, scalarOf } from '@byteloom/core/plugin';
import { textFormOf, typeName, unwrap } from '@byteloom/core/plugin';
import type { LeafNode } from '@byteloom/core/plugin';
import { grid } from '../print/grid.js';
import { shorten } from '../print/value.js';
import { floatMean, type Summary } from './summary.js';

export interface ColumnReport {
  readonly name: string;
  readonly schema: Schema;
  readonly summary: Summary;
}

const DAY = 86_400_000n;

const decimalText = (value: bigint, scale: number) =>
  joinDecimal({ negative: value < 0n, coefficient: value < 0n ? -value : value, scale });

/** The exact mean, rounded to six more places than the values have, or more where that gives `digits` digits. */
function exactMean({ sum, count, scale }: Summary, digits: number): string {
  const size = sum < 0n ? -sum : sum;
  const places = Math.max(6, digits - String(size).length + String(count).length - 1);
  const rounded = (2n * size * 10n ** BigInt(places) + BigInt(count)) / (2n * BigInt(count));
  return decimalText(sum < 0n ? -rounded : rounded, scale + places).replace(/\.?0*$/, '');
}

/** The minimum, maximum and mean as text, where the type has them. */
function figuresOf({ schema, summary }: ColumnReport, digits: number): (string | undefined)[] {
  const type = unwrap(schema).type as LeafNode;
  const { min, max, sum, count, scale } = summary;
  if (min === undefined) return [];
  if (typeof min === 'string') return [min, max as string];
  if (typeof min === 'number') {
    const mean = floatText(Number(floatMean(summary).toPrecision(digits)));
    return [...[min, max].map((value) => floatText(value as number, type.kind as 'f64')), mean];
  }
  const { format } = textFormOf(type);
  const extremes = [min, max as bigint];
  if (type.kind === 'enum') return extremes.map(format);
  if (type.kind === 'bool') return [...extremes.map((bit) => String(bit > 0n)), exactMean(summary, digits)];
  if (!('unit' in type)) return [...extremes.map((value) => decimalText(value, scale)), exactMean(summary, digits)];
  // A mean is rounded down to a value of the type: for dates, the day on which it falls.
  const step = refinedKind(type) === 'date' ? DAY : 1n;
  const times = [...extremes, floorDivide(sum, step * BigInt(count)) * step];
  return times.map((time) => {
    try {
      return format(type.unit === 'ms' ? new Date(Number(time)) : time);
    } catch {
      // Such as the date that some engines store for infinity.
      return `${time} ${type.unit}`;
    }
  });
}

export function statsText(columns: ColumnReport[], rows: number): string[] {
  const hasNans = columns.some(({ summary }) => summary.nans > 0);
  const lines = columns.map((column) => {
    const { count, nans } = column.summary;
    const isText = unwrap(column.schema).type.kind === 'string';
    const figures = figuresOf(column, 7).map((text) => (isText ? shorten(JSON.stringify(text), 40) : text));
    const counts = [count, rows - count, ...(hasNans ? [nans] : [])].map(String);
    return [column.name, typeName(column.schema), ...counts, ...[0, 1, 2].map((k) => figures[k] ?? '')];
  });
  const heading = ['column', 'type', 'count', 'nulls', ...(hasNans ? ['NaN'] : []), 'min', 'max', 'mean'];
  return grid([heading, ...lines], (k) => k > 1);
}

/** Written by hand, so that numbers keep every digit. */
export function statsJson(columns: ColumnReport[], rows: number): string[] {
  const lines = columns.map((column, index) => {
    const { name, schema, summary } = column;
    const { type } = unwrap(schema);
    const spelling = isScalar(type) && scalarOf(type).text;
    const isBare = (text: string) => spelling === 'boolean' || (spelling === 'number' && /\d$/.test(text));
    const figures = figuresOf(column, 17).map((text) => (isBare(text!) ? text : JSON.stringify(text)));
    const known = {
      column: name,
      type: typeName(schema),
      count: summary.count,
      nulls: rows - summary.count,
      nans: summary.nans,
    };
    const rest = ['min', 'max', 'mean'].map((key, k) => `,"${key}":${figures[k] ?? null}`).join('');
    return `${JSON.stringify(known).slice(0, -1)}${rest}}${index < columns.length - 1 ? ',' : ''}`;
  });
  return ['[', ...lines, ']'];
}
