import { toHex } from '../bytes/convert.js';

const MAX_CELL = 40;
export const PREVIEW_ROWS = 10;

/** Has Node's `console.log` show instances by their `toString`. */
export function printAsText({ prototype }: { prototype: object }): void {
  Object.defineProperty(prototype, Symbol.for('nodejs.util.inspect.custom'), {
    value(this: object) {
      return String(this);
    },
  });
}

// Control characters in data would otherwise move the cursor or recolour a terminal.
const escape = (text: string) =>
  text.replace(/[\p{Cc}\u2028\u2029]/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);

function show(value: unknown, depth: number): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, MAX_CELL));
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
  if (value instanceof Date) return value.toJSON() ?? 'Invalid Date';
  if (value instanceof Uint8Array) return `<${toHex(value.subarray(0, MAX_CELL))}>`;
  if (depth > 2) return '…';
  const inner = (item: unknown) => show(item, depth + 1);
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && 'slice' in value)) {
    return `[${Array.from((value as unknown[]).slice(0, MAX_CELL / 2), inner).join(', ')}]`;
  }
  const entries = (value instanceof Map ? [...value] : Object.entries(value)).slice(0, MAX_CELL / 4);
  return `{${entries.map(([key, item]) => `${value instanceof Map ? inner(key) : key}: ${inner(item)}`).join(', ')}}`;
}

const fit = (text: string) => (text.length > MAX_CELL ? `${text.slice(0, MAX_CELL - 1).toWellFormed()}…` : text);

/** A value on one short line. */
export const cellText = (value: unknown): string => fit(escape(show(value, 0)));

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
