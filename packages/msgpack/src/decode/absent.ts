import { ByteloomError, type Schema, type StructNode } from '@byteloom/core';
import {
  checkerOf,
  describe,
  fromNanoseconds,
  hintsOf,
  isWide,
  storageOf,
  unwrap,
  within,
  zeroOf,
} from '@byteloom/core/plugin';
import type { BareNode, DecodeGenerator, LeafNode, Sink } from '@byteloom/core/plugin';
import { fromBinary } from '../dotnet.js';

/** What a field reads as in a record that lacks it. */
export interface Absent {
  /** A new value each time, as the caller may change it. */
  value(): unknown;
  emit(code: DecodeGenerator, into: Sink): void;
}

const NULL: Absent = { value: () => null, emit: (_, into) => into.setNull() };

const made = (value: () => unknown): Absent => ({
  value,
  emit: (code, into) => into.setAny(code.const(`${code.capture(value, 'absent')}()`)),
});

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

/** Nothing, for a field that a record must have. */
export function absentOf(field: { name: string; type: Schema }, record: StructNode): Absent | undefined {
  const { type, nullable } = unwrap(field.type);
  const { default: hint, required, omit } = hintsOf(field.type, 'msgpack');
  if (hint !== undefined && hint !== null) {
    try {
      fromHint(type, hint);
    } catch (error) {
      const problem = `the msgpack hint default does not suit this field: ${(error as Error).message}`;
      throw within(new ByteloomError('schema', problem), field.name);
    }
    return made(() => fromHint(type, hint));
  }
  if (nullable) return NULL;
  if (!omit && (required || !hintsOf(record, 'msgpack').dotnetDefaults)) return undefined;
  const absent = made(() => dotnetDefault(field.type));
  const isZero = type.kind !== 'timestamp' && type.kind !== 'struct';
  return isZero ? { ...absent, emit: (_, into) => into.clear() } : absent;
}
