import type { Schema } from '@byteloom/core';
import { hintsOf, isNumberKind, unwrap } from '@byteloom/core/runtime';

const EMPTY_WHEN_ABSENT = ['bool', 'string', 'bytes', 'enum'];

/**
 * Whether a record's field of this type may be left out when writing under `partial: true`: a nullable one, a list or
 * a map of any length, or a scalar that reads as zero or as its default when absent.
 */
export function canOmit(field: Schema): boolean {
  const { type, nullable } = unwrap(field);
  const hints = hintsOf(field, 'protobuf');
  if (nullable || hints.omit) return true;
  if (hints.required || hints.writeZero || hints.wrap || hints.wrapper) return false;
  if ('item' in type) return type.length === undefined;
  if (type.kind === 'map' || hints.default !== undefined) return true;
  return isNumberKind(type.kind) || EMPTY_WHEN_ABSENT.includes(type.kind);
}
