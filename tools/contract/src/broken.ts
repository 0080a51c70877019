import type { Schema } from '@byteloom/core';
import { isScalar, refinedKind, unwrap, type Row } from '@byteloom/core/plugin';

/** Copies of a valid value, in each of which one date, time or union breaks its rule. Of a list, the last item does. */
export function brokenCopies(schema: Schema, value: unknown): unknown[] {
  const { type } = unwrap(schema);
  if (value === null) return [];
  if (refinedKind(type) === 'date') return [new Date(Number(value) + 1)];
  if (refinedKind(type) === 'time') return [-1n, 86_400_000_000_000n];
  if (isScalar(type) || type.kind === 'vector') return [];
  if (type.kind === 'list') {
    const items = value as unknown[];
    return brokenCopies(type.item, items.at(-1) ?? null).map((item) => items.with(-1, item));
  }
  if (type.kind === 'map') {
    const map = value as Map<unknown, unknown>;
    const [key, last = null] = [...map].at(-1) ?? [];
    return brokenCopies(type.value, last).map((item) => new Map(map).set(key, item));
  }
  const row = value as Row;
  const inside = type.fields.flatMap(({ name, type: field }) =>
    brokenCopies(field, row[name]).map((item) => ({ ...row, [name]: item })),
  );
  return type.union ? [...inside, {}, { ...row, 'no such member': 1 }] : inside;
}
