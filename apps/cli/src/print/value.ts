import { t, toHex, type Schema } from '@byteloom/core';
import { isScalar, refinedKind, textFormOf, unwrap } from '@byteloom/core/plugin';

export const shorten = (text: string, width: number): string =>
  text.length > width ? `${text.slice(0, width - 1).toWellFormed()}…` : text;

function show(schema: Schema, value: unknown, room: number): string {
  if (value == null) return 'null';
  if (room <= 0) return '…';
  const { type } = unwrap(schema);
  if (type.kind === 'string' || (type.kind === 'any' && typeof value === 'string')) {
    return JSON.stringify((value as string).slice(0, room));
  }
  if (value instanceof Uint8Array && type.kind !== 'vector') return `<${toHex(value.subarray(0, room))}>`;
  if (isScalar(type) && type.kind !== 'any') return textFormOf(type).format(value);
  if (value instanceof Date) return value.toISOString();
  if (typeof value !== 'object') return String(value);

  function join<T>(items: Iterable<T>, each: (item: T, left: number) => string): string {
    let text = '';
    for (const item of items) {
      if (text.length > room) break;
      text += (text && ', ') + each(item, room - text.length - 1);
    }
    return text;
  }
  if (value instanceof Map) {
    const [keys, values] = type.kind === 'map' ? [type.key, type.value] : [t.any, t.any];
    return `{${join(value, ([key, item], left) => `${show(keys, key, left)}: ${show(values, item, left)}`)}}`;
  }
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return `[${join(value as unknown[], (item, left) => show('item' in type ? type.item : t.any, item, left))}]`;
  }
  const typeOf = (key: string) =>
    (type.kind === 'struct' && type.fields.find(({ name }) => name === key)?.type) || t.any;
  const entries = Object.entries(value).filter(([, item]) => item !== null || refinedKind(type) !== 'union');
  return `{${join(entries, ([key, item], left) => `${key}: ${show(typeOf(key), item, left)}`)}}`;
}

/** A value on one line. Text and containers are cut to `width`; a number or a time never is. */
export function valueText(schema: Schema, value: unknown, width: number): string {
  const text = show(schema, value, width);
  return /^["<[{]/.test(text) ? shorten(text, width) : text;
}
