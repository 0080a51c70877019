import { isWide, vectorClass } from '../schema/numbers.js';
import type { Schema } from '../schema/types.js';
import { unwrap } from '../schema/walk.js';

const ZEROS: Record<string, unknown> = {
  bool: false,
  string: '',
  uuid: '00000000-0000-0000-0000-000000000000',
  decimal: '0',
  any: null,
  duration: 0n,
};

/** A new empty value: null where allowed, otherwise zero, false, no text or no items. */
export function zeroOf(schema: Schema): unknown {
  const { type, nullable } = unwrap(schema);
  if (nullable) return null;
  switch (type.kind) {
    case 'struct':
      return Object.fromEntries(type.fields.map((field) => [field.name, zeroOf(field.type)]));
    case 'list':
      return Array.from({ length: type.length ?? 0 }, () => zeroOf(type.item));
    case 'vector':
      return new (vectorClass(type.item.kind))(type.length ?? 0);
    case 'map':
      return new Map();
    case 'bytes':
      return new Uint8Array();
    case 'timestamp':
      return type.unit === 'ms' ? new Date(0) : 0n;
    default:
      return type.kind in ZEROS ? ZEROS[type.kind] : isWide(type.kind) ? 0n : 0;
  }
}
