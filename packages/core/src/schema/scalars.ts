// What core knows about each type that holds no other. The checks (values/scalars.ts) and the text forms
// (values/text.ts) have the same keys, and stand apart so that a bundle carries only what it calls.
import type { BareNode, LeafNode } from './types.js';

/** The name of a scalar's builder: its `kind`, or a refinement of that. */
export type ScalarKind = LeafNode['kind'] | 'date' | 'time';

/** The facts about a scalar type that do not depend on a format. */
export interface Scalar {
  /** The TypeScript type of the value in a row. */
  readonly value: 'boolean' | 'number' | 'bigint' | 'string' | 'Date' | 'Uint8Array' | 'unknown';
  /** How a column stores it. */
  readonly layout: 'bits' | 'numbers' | 'uuid' | 'text' | 'bytes' | 'objects';
  /** What its text is: a number, `true` or `false`, text of a set form, or text that may also be empty. */
  readonly text: 'number' | 'boolean' | 'formatted' | 'free';
  /** Whether values have a least and a greatest. */
  readonly ordered: boolean;
  /** A new empty value. */
  zero(): unknown;
}

const NUMBER: Scalar = { value: 'number', layout: 'numbers', text: 'number', ordered: true, zero: () => 0 };
const BIGINT: Scalar = { value: 'bigint', layout: 'numbers', text: 'number', ordered: true, zero: () => 0n };
const COUNT: Scalar = { value: 'bigint', layout: 'numbers', text: 'formatted', ordered: true, zero: () => 0n };
const DATE: Scalar = { value: 'Date', layout: 'numbers', text: 'formatted', ordered: true, zero: () => new Date(0) };
const NIL_UUID = '00000000-0000-0000-0000-000000000000';

export const SCALARS: Readonly<Record<ScalarKind, Scalar>> = {
  i8: NUMBER,
  u8: NUMBER,
  i16: NUMBER,
  u16: NUMBER,
  i32: NUMBER,
  u32: NUMBER,
  i64: BIGINT,
  u64: BIGINT,
  f16: NUMBER,
  f32: NUMBER,
  f64: NUMBER,
  timestamp: COUNT,
  duration: COUNT,
  date: DATE,
  time: COUNT,
  enum: { value: 'number', layout: 'numbers', text: 'formatted', ordered: true, zero: () => 0 },
  bool: { value: 'boolean', layout: 'bits', text: 'boolean', ordered: true, zero: () => false },
  string: { value: 'string', layout: 'text', text: 'free', ordered: true, zero: () => '' },
  decimal: { value: 'string', layout: 'text', text: 'number', ordered: true, zero: () => '0' },
  uuid: { value: 'string', layout: 'uuid', text: 'formatted', ordered: true, zero: () => NIL_UUID },
  bytes: { value: 'Uint8Array', layout: 'bytes', text: 'free', ordered: false, zero: () => new Uint8Array() },
  any: { value: 'unknown', layout: 'objects', text: 'free', ordered: false, zero: () => null },
};

/** The name of the builder that made a type: its `kind`, or the refinement `date`, `time` or `union`. */
export function refinedKind(type: LeafNode): ScalarKind;
export function refinedKind(type: BareNode): BareNode['kind'] | 'date' | 'time' | 'union';
export function refinedKind(type: BareNode): string {
  if (type.kind === 'timestamp' && type.date) return 'date';
  if (type.kind === 'duration' && type.time) return 'time';
  return type.kind === 'struct' && type.union ? 'union' : type.kind;
}

/** Whether a type allows fewer values than its `kind` does. */
export const isRefined = (type: BareNode): boolean => refinedKind(type) !== type.kind;

/** Whether a type holds no other. */
export const isScalar = (type: BareNode): type is LeafNode => Object.hasOwn(SCALARS, type.kind);

/** The facts about a type that holds no other. A timestamp in milliseconds is a Date, as a date is. */
export const scalarOf = (type: LeafNode): Scalar =>
  type.kind === 'timestamp' && type.unit === 'ms' ? DATE : SCALARS[refinedKind(type)];
