import type { Schema } from '@byteloom/core';
import { isScalar, textFormOf, unwrap, type TextForm } from '@byteloom/core/plugin';

/** The text form of a map's keys. A map whose keys have none is an array of pairs, not an object. */
export function keyFormOf(key: Schema): TextForm | undefined {
  const { type, nullable } = unwrap(key);
  return !nullable && isScalar(type) && type.kind !== 'any' ? textFormOf(type) : undefined;
}

/** Whether a missing value stands for null. */
export function isOptional(schema: Schema): boolean {
  const { type, nullable } = unwrap(schema);
  return nullable || type.kind === 'any';
}
