import type { Schema, StructNode } from '@byteloom/core';
import {
  ByteloomError,
  checkerOf,
  describe,
  fromNanoseconds,
  hintsOf,
  isWide,
  storageOf,
  unwrap,
  within,
  zeroOf,
} from '@byteloom/core/runtime';
import type { BareNode, LeafNode } from '@byteloom/core/runtime';
import type { Parts } from '../coders.js';
import { fromBinary } from '../dotnet.js';

/** What a field reads as in a record that lacks it. */
export interface Absent {
  /** A new value each time, as the caller may change it. */
  value(): unknown;
  /** Whether that is the type's null or zero, which generated code writes without a call. */
  readonly empty?: boolean;
}

/** In milliseconds since 1970. */
const YEAR_ONE = -62_135_596_800_000;

const NULL: Absent = { value: () => null, empty: true };

/** C#'s `default`, which is zero but for times: those start in year 1. */
function dotnetDefault(schema: Schema): unknown {
  const { type, nullable } = unwrap(schema);
  if (nullable) return null;
  if (type.kind === 'timestamp') return fromNanoseconds(type, fromBinary(0n));
  if (type.kind !== 'struct' || type.union) return zeroOf(schema);
  return Object.fromEntries(type.fields.map((field) => [field.name, dotnetDefault(field.type)]));
}

/** Hints are JSON, so a 64-bit integer may be given as text, and `[]` stands for any empty collection. */
function fromHint(type: BareNode, hint: unknown): unknown {
  if (['list', 'vector', 'map', 'bytes'].includes(type.kind) && Array.isArray(hint) && hint.length === 0)
    return zeroOf(type);
  if (!storageOf(type) && !['bool', 'string', 'uuid', 'decimal'].includes(type.kind)) {
    throw new ByteloomError('schema', `a ${type.kind} cannot start from ${describe(hint)}`);
  }
  const isDigits = isWide(storageOf(type)) && typeof hint === 'string' && /^-?\d+$/.test(hint);
  return checkerOf(type as LeafNode)(isDigits ? BigInt(hint) : hint);
}

/** A field's `default` hint, or else C#'s `default`. */
export function defaults(schema: Schema): Absent {
  const { type } = unwrap(schema);
  const { default: hint } = hintsOf(schema, 'msgpack');
  if (hint == null)
    return { value: () => dotnetDefault(schema), empty: type.kind !== 'timestamp' && type.kind !== 'struct' };
  try {
    fromHint(type, hint);
  } catch (error) {
    throw new ByteloomError('schema', `the msgpack hint default does not suit this field: ${(error as Error).message}`);
  }
  return { value: () => fromHint(type, hint) };
}

/** The commonest of C#'s defaults, so that most generated modules do without `defaults`. */
function usualDefault(type: BareNode): Absent | undefined {
  if (type.kind === 'timestamp') return type.unit === 'ms' ? { value: () => new Date(YEAR_ONE) } : undefined;
  const storage = storageOf(type);
  const number = isWide(storage) && type.kind !== 'enum' ? 0n : 0;
  const zero = storage ? number : type.kind === 'bool' ? false : type.kind === 'string' ? '' : undefined;
  return zero === undefined ? undefined : { value: () => zero, empty: true };
}

/** Nothing, for a field that a record must have. */
export function absentOf(field: { name: string; type: Schema }, record: StructNode, parts: Parts): Absent | undefined {
  const { default: hint, required, omit } = hintsOf(field.type, 'msgpack');
  if (hint == null) {
    const { type, nullable } = unwrap(field.type);
    if (nullable) return NULL;
    if (!omit && (required || !hintsOf(record, 'msgpack').dotnetDefaults)) return undefined;
    const usual = usualDefault(type);
    if (usual) return usual;
  }
  try {
    return parts.defaults(field.type);
  } catch (error) {
    throw within(error, field.name);
  }
}
