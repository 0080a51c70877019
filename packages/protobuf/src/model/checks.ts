// What the model asks of a schema. A generated module leaves these out, as its schema passed when it was written.
import type { Schema } from '@byteloom/core';
import {
  checkOptionNames,
  describe,
  hintsOf,
  isIntegerKind,
  isScalar,
  storageOf,
  unwrap,
  within,
  type BareNode,
  type LeafNode,
} from '@byteloom/core/plugin';
import type { Part, ProtobufHints } from './hints.js';
import { refuse, wrongType } from './refuse.js';
import { usualScalar } from './scalar.js';
import { MAX_FIELD_NUMBER, MAX_ITEM_NUMBER, SCALARS, SIZED, type Message, type ScalarName } from './types.js';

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

/** The names of protobuf's hints. */
export const HINT_NAMES = /* @__PURE__ */ Object.keys(HINT_TYPES);
const PART_NAMES = ['number', 'name', 'group'];

function checkNumber(number: unknown, most = MAX_FIELD_NUMBER): void {
  if (Number.isInteger(number) && (number as number) >= 1 && (number as number) <= most) return;
  throw refuse(`a field number is from 1 to ${MAX_FIELD_NUMBER}, found ${describe(number)}`);
}

function checkPart(part: Part): void {
  try {
    checkOptionNames(part, PART_NAMES);
  } catch (error) {
    throw refuse(`in the hint parts, ${(error as Error).message}`);
  }
  checkNumber(part?.number);
}

/** A schema's hints, checked, because a misspelt one would change the bytes without a word. */
function checkedHints(schema: Schema): ProtobufHints {
  const hints = hintsOf(schema, 'protobuf');
  if (hints.omit === true) return { omit: true };
  for (const [key, value] of Object.entries(hints)) {
    if (!Object.hasOwn(HINT_TYPES, key)) {
      throw refuse(`protobuf has no hint ${describe(key)}`, `Its hints are ${HINT_NAMES.join(', ')}.`);
    }
    const expected = HINT_TYPES[key as keyof ProtobufHints];
    const found = Array.isArray(value) ? 'list' : typeof value;
    if (!expected.includes(found)) throw refuse(`the hint ${key} is a ${expected}, found ${describe(value)}`);
  }
  const { number = 1, wrap = 'message', parts = [] } = hints as ProtobufHints;
  if (wrap !== 'message' && wrap !== 'group')
    throw refuse(`the hint wrap is 'message' or 'group', found ${describe(wrap)}`);
  // Only the record knows whether it is a message set.
  checkNumber(number, MAX_ITEM_NUMBER);
  parts.forEach(checkPart);
  return hints;
}

function checkRoot(schema: Schema): void {
  checkNumber(checkedHints(schema).number ?? 1);
  const { type, nullable } = unwrap(schema);
  if (!nullable || type.kind !== 'struct') return;
  throw refuse('a whole protobuf message cannot be null', 'Take t.nullable off, or make it a field of a record.');
}

/** `nullable` is whether the wire has a null for it. */
function checkField(type: BareNode, nullable: boolean, hints: ProtobufHints): void {
  if (hints.oneof !== undefined && !nullable) throw refuse('a member of a oneof must be nullable');
  if (hints.wrap) return;
  const isCollection = 'item' in type || type.kind === 'map';
  if (isCollection && hints.type !== undefined) throw refuse(`the hint type belongs on what a ${type.kind} holds`);
  if (hints.default === undefined || (isCollection && !nullable)) return;
  const isTime = type.kind === 'timestamp' || type.kind === 'duration';
  const isWrapped = hints.wrapper && !isTime && !hints.type?.startsWith('bcl.');
  if (!isScalar(type) || isWrapped) throw refuse('only a scalar field can have a default');
}

function checkScalar(type: LeafNode, hinted: string | undefined): void {
  const usual = usualScalar(type);
  if (!usual) throw refuse('protobuf cannot hold t.any', 'Declare the type, or carry the value as t.bytes.');
  if (hinted === undefined || hinted === usual) return;
  if (!isIntegerKind(storageOf(type)) || !isIntegerKind(SCALARS[hinted as ScalarName]?.holds))
    throw wrongType(type, hinted);
}

function checkRecord({ fields, byNumber, messageSet }: Message): void {
  for (const field of fields) {
    const { name, number, label, wireType } = field;
    try {
      if (!messageSet) checkNumber(number);
    } catch (error) {
      throw within(error, name);
    }
    const other = byNumber[number]!;
    if (other !== field)
      throw refuse(`fields ${describe(name)} and ${describe(other.name)} both have number ${number}`);
    if (messageSet && (label !== 'optional' || wireType !== SIZED)) {
      throw within(refuse('a message set holds only nullable messages'), name);
    }
  }
}

export const checks = {
  hints: checkedHints,
  root: checkRoot,
  field: checkField,
  scalar: checkScalar,
  record: checkRecord,
};
