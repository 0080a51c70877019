import { ByteloomError, fromBase64, type Schema } from '@byteloom/core';
import {
  checkerOf,
  describe,
  hintsOf,
  isIntegerKind,
  isWide,
  storageOf,
  typeName,
  type LeafNode,
} from '@byteloom/core/plugin';
import { scalarConversion } from './dotnet-scalars.js';
import { MAX_FIELD_NUMBER, SCALARS, type Scalar, type ScalarName } from './types.js';

/** A message inside a record's own, or inside the part before, that holds more of the record's fields. */
export type Part = { number: number; name?: string; group?: boolean };

export interface ProtobufHints {
  number?: number;
  packed?: boolean;
  group?: boolean;
  required?: boolean;
  oneof?: string;
  default?: string | number | boolean;
  type?: string;
  wrapper?: boolean;
  name?: string;
  messageSet?: boolean;
  first?: boolean;
  writeZero?: boolean;
  implicit?: boolean;
  inline?: boolean;
  wrap?: 'message' | 'group';
  omit?: boolean;
  parts?: Part[];
  part?: number;
  /** An importer's reason why protobuf cannot carry this type. */
  problem?: string;
}

const HINT_TYPES: Record<keyof ProtobufHints, string> = {
  number: 'number',
  packed: 'boolean',
  group: 'boolean',
  required: 'boolean',
  oneof: 'string',
  default: 'string, number or boolean',
  type: 'string',
  wrapper: 'boolean',
  name: 'string',
  messageSet: 'boolean',
  first: 'boolean',
  writeZero: 'boolean',
  implicit: 'boolean',
  inline: 'boolean',
  wrap: 'string',
  omit: 'boolean',
  parts: 'list',
  part: 'number',
  problem: 'string',
};

export const refuse = (problem: string, advice?: string) => new ByteloomError('schema', problem, { advice });

function checkNumber(number: unknown): void {
  if (Number.isInteger(number) && (number as number) >= 1 && (number as number) <= MAX_FIELD_NUMBER) return;
  throw refuse(`a field number is from 1 to ${MAX_FIELD_NUMBER}, found ${describe(number)}`);
}

/** A schema's hints, checked, because a misspelt one would change the bytes without a word. */
export function protobufHints(schema: Schema): ProtobufHints {
  const hints = hintsOf(schema, 'protobuf');
  if (hints.omit === true) return { omit: true };
  for (const [key, value] of Object.entries(hints)) {
    if (!Object.hasOwn(HINT_TYPES, key)) {
      throw refuse(`protobuf has no hint ${describe(key)}`, `Its hints are ${Object.keys(HINT_TYPES).join(', ')}.`);
    }
    const expected = HINT_TYPES[key as keyof ProtobufHints];
    const found = Array.isArray(value) ? 'list' : typeof value;
    if (!expected.includes(found)) throw refuse(`the hint ${key} is a ${expected}, found ${describe(value)}`);
  }
  const { number = 1, wrap = 'message', parts = [] } = hints as ProtobufHints;
  if (wrap !== 'message' && wrap !== 'group')
    throw refuse(`the hint wrap is 'message' or 'group', found ${describe(wrap)}`);
  for (const each of [number, ...parts.map((part) => part?.number)]) checkNumber(each);
  return hints;
}

const USUAL: Partial<Record<string, ScalarName>> = {
  i8: 'int32',
  i16: 'int32',
  i32: 'int32',
  u8: 'uint32',
  u16: 'uint32',
  u32: 'uint32',
  i64: 'int64',
  u64: 'uint64',
  f16: 'float',
  f32: 'float',
  f64: 'double',
  bool: 'bool',
  string: 'string',
  uuid: 'string',
  decimal: 'string',
  bytes: 'bytes',
};

export const wrongType = (type: LeafNode, name: string) =>
  refuse(`${typeName(type)} cannot travel as the protobuf type ${describe(name)}`);

export function scalarOf(type: LeafNode, hints: ProtobufHints): Scalar {
  const conversion = scalarConversion(type, hints.type);
  if (conversion) return { ...scalarOf(conversion.sent, { type: conversion.name }), conversion };
  const storage = storageOf(type);
  const usual = type.kind === 'enum' && /8|16/.test(type.base) ? 'int32' : USUAL[storage ?? type.kind];
  if (!usual) throw refuse('protobuf cannot hold t.any', 'Declare the type, or carry the value as t.bytes.');
  const name = (hints.type ?? usual) as ScalarName;
  const integers = isIntegerKind(storage) && isIntegerKind(SCALARS[name]?.holds);
  if (name !== usual && !integers) throw wrongType(type, name);
  return { kind: 'scalar', name, ...SCALARS[name], type, check: checkerOf(type), enumName: hints.name };
}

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
