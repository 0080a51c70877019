import type { LeafNode } from '@byteloom/core/plugin';
import { checkerOf, describe, fromBase64, isWide, storageOf, typeName } from '@byteloom/core/runtime';
import { refuse } from './refuse.js';

/** The value of a `default` hint. What JSON cannot hold is text: digits, `NaN`, `Infinity`, `-0` or base64. A time is the digits of its count. */
export function defaultOf(type: LeafNode, hint: string | number | boolean): unknown {
  const check = checkerOf(type);
  try {
    if (typeof hint !== 'string') return check(hint);
    if (type.kind === 'bytes') return fromBase64(hint);
    if (isWide(storageOf(type)) && /^-?\d+$/.test(hint)) {
      return check(type.kind === 'timestamp' && type.unit === 'ms' ? new Date(Number(hint)) : BigInt(hint));
    }
    return check(storageOf(type) && /^(?:NaN|-?Infinity|-0)$/.test(hint) ? Number(hint) : hint);
  } catch {
    throw refuse(`the default ${describe(hint)} is not a value of ${typeName(type)}`);
  }
}
