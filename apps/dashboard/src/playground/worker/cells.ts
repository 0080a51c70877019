import { t, type Schema } from '@byteloom/core';
import { isScalar, textFormOf, unwrap } from '@byteloom/core/plugin';

const LONGEST = 200;
// Enough items to pass the longest text, so that a list is never cut without a mark.
const MOST_ITEMS = LONGEST / 2;

function textOf(value: unknown, schema: Schema, depth: number): string {
  const { type } = unwrap(schema);
  if (value === null || value === undefined) return 'null';
  if (depth > 4) return '…';
  if (typeof value === 'string') return depth ? JSON.stringify(value.slice(0, LONGEST)) : value;
  if (isScalar(type) && type.kind !== 'any') return textFormOf(type).format(value);
  if (value instanceof Date) return value.toJSON();
  if (typeof value !== 'object') return String(value);
  const inner = (item: unknown, of: Schema = t.any) => textOf(item, of, depth + 1);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const items = (value as unknown[]).slice(0, MOST_ITEMS);
    return `[${Array.from(items, (item) => inner(item, 'item' in type ? type.item : t.any)).join(', ')}]`;
  }
  const entries = (value instanceof Map ? [...value] : Object.entries(value))
    .slice(0, MOST_ITEMS)
    .map(([key, item]) => {
      if (type.kind === 'map') return `${inner(key, type.key)}: ${inner(item, type.value)}`;
      const field = type.kind === 'struct' ? type.fields.find(({ name }) => name === key) : undefined;
      return `${key}: ${inner(item, field?.type)}`;
    });
  return `{${entries.join(', ')}}`;
}

/** A value as the table shows it. Long text ends in an ellipsis, and null stays null so that it differs from "null". */
export function cellOf(value: unknown, schema: Schema): string | null {
  if (value === null) return null;
  const text = textOf(value, schema, 0);
  return text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text;
}
