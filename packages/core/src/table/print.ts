import { ByteloomError } from '../errors.js';
import { toHex } from '../bytes/convert.js';
import { refinedKind } from '../schema/scalars.js';
import { t } from '../schema/t.js';
import type { Schema } from '../schema/types.js';
import { unwrap } from '../schema/walk.js';
import { dateText, timeText } from '../values/calendar.js';
import type { Column } from './column.js';
import { childFields } from './layout.js';

const MAX_CELL = 40;
export const PREVIEW_ROWS = 10;

/** Has Node's `console.log` show instances by their `toString`. */
export function printAsText({ prototype }: { prototype: object }): void {
  Object.defineProperty(prototype, Symbol.for('nodejs.util.inspect.custom'), {
    value(this: { '~shareable': string }) {
      try {
        return String(this);
      } catch (error) {
        // Logging a table, or an object that holds one, must not be what fails.
        if (error instanceof ByteloomError && error.code === 'detached') return `${this['~shareable']} (detached)`;
        throw error;
      }
    },
  });
}

// Control characters in data would otherwise move the cursor or recolour a terminal.
const escape = (text: string) =>
  text.replace(/[\p{Cc}\u2028\u2029]/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);

function show(value: unknown, schema: Schema, depth: number): string {
  const { type } = unwrap(schema);
  if (value !== null && type.kind === 'timestamp' && type.date) return dateText(value as Date);
  if (value !== null && type.kind === 'duration' && type.time) return timeText(value as bigint, type.unit);
  if (typeof value === 'string') return JSON.stringify(value.slice(0, MAX_CELL));
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
  if (value instanceof Date) return value.toJSON() ?? 'Invalid Date';
  if (value instanceof Uint8Array) return `<${toHex(value.subarray(0, MAX_CELL))}>`;
  if (depth > 2) return '…';
  const children = new Map(childFields(type).map((field) => [field.name, field.type]));
  const inner = (item: unknown, name: string) => show(item, children.get(name) ?? t.any, depth + 1);
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && 'slice' in value)) {
    return `[${Array.from((value as unknown[]).slice(0, MAX_CELL / 2), (item) => inner(item, 'item')).join(', ')}]`;
  }
  const entries = (value instanceof Map ? [...value] : Object.entries(value))
    .filter(([, item]) => item !== null || refinedKind(type) !== 'union')
    .slice(0, MAX_CELL / 4)
    .map(([key, item]) =>
      value instanceof Map ? `${inner(key, 'key')}: ${inner(item, 'value')}` : `${key}: ${inner(item, key)}`,
    );
  return `{${entries.join(', ')}}`;
}

const fit = (text: string) => (text.length > MAX_CELL ? `${text.slice(0, MAX_CELL - 1).toWellFormed()}…` : text);

/** Each of a column's values on one short line. */
export const cellTexts = (column: Column): string[] =>
  column.toArray().map((value) => fit(escape(show(value, column.schema, 0))));

/** Aligns columns of text under their headings. */
export function grid(columns: { heading: string[]; cells: string[]; right: boolean }[]): string[] {
  const padded = columns.map(({ heading, cells, right }) => {
    const lines = [...heading.map((text) => fit(escape(text))), ...cells];
    const width = Math.max(...lines.map((line) => line.length));
    return lines.map((line) => (right ? line.padStart(width) : line.padEnd(width)));
  });
  const line = (row: number) => padded.map((lines) => lines[row]).join('  ');
  return (padded[0] ?? []).map((_, row) => line(row).trimEnd());
}
