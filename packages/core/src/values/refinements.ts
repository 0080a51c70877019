// A format may know a date, a time or a union only as a timestamp, a duration or a record. So core looks again at
// what the plain path has read or written, for what the refinement adds.
import type { Decoder, Encoder } from '../codec/wire.js';
import { within } from '../errors.js';
import { isScalar } from '../schema/scalars.js';
import type { BareNode, Schema } from '../schema/types.js';
import { hasRefinement, unwrap } from '../schema/walk.js';
import { getField, type Row } from './record.js';
import { checkerOf } from './scalars.js';
import { checkUnion } from './union.js';

type Check = (value: unknown) => unknown;

function checkWithin(step: string | number, check: Check | undefined, value: unknown): void {
  try {
    check?.(value);
  } catch (error) {
    throw within(error, step);
  }
}

function build(type: BareNode): Check {
  if (isScalar(type)) return checkerOf(type);
  if (type.kind === 'struct') {
    const fields = type.fields.map(({ name, type: field }) => ({ name, check: refinementCheck(field) }));
    const checkField = ({ name, check }: (typeof fields)[number], row: unknown) =>
      check && checkWithin(name, check, getField(row as Row, name));
    if (type.union) return (row) => checkField(fields[checkUnion(type, row)]!, row);
    const refined = fields.filter(({ check }) => check);
    return (row) => refined.forEach((field) => checkField(field, row));
  }
  const [checkKey, checkItem] =
    type.kind === 'map' ? [type.key, type.value].map(refinementCheck) : [undefined, refinementCheck(type.item)];
  return (items) => {
    let index = 0;
    (items as Map<unknown, unknown>).forEach((item, key) => {
      checkWithin(index, checkKey, key);
      checkWithin(index++, checkItem, item);
    });
  };
}

const checks = /* @__PURE__ */ new WeakMap<BareNode, Check>();

/**
 * A function that checks the dates, times and unions in a value that is otherwise valid, and returns the value.
 * Most schemas have none, and get no function.
 */
export function refinementCheck(schema: Schema): Check | undefined {
  if (!hasRefinement(schema)) return undefined;
  const { type } = unwrap(schema);
  if (!checks.has(type)) {
    // Built on first use, which ends recursion.
    let check: Check | undefined;
    checks.set(type, (value) => {
      if (value != null) (check ??= build(type))(value);
      return value;
    });
  }
  return checks.get(type);
}

/** The decoder, with the refinements of what its plain path reads checked. */
export function checkedDecoder(decoder: Decoder, schema: Schema): Decoder {
  const check = refinementCheck(schema);
  if (!check) return decoder;
  return { name: decoder.name, emit: decoder.emit?.bind(decoder), read: (reader) => check(decoder.read(reader)) };
}

/** As `checkedDecoder`. The format goes first, so that the value is known to have the right shape and no cycle. */
export function checkedEncoder(encoder: Encoder, schema: Schema): Encoder {
  const check = refinementCheck(schema);
  if (!check) return encoder;
  return {
    name: encoder.name,
    emit: encoder.emit?.bind(encoder),
    write(writer, value) {
      encoder.write(writer, value);
      check(value);
    },
  };
}

/** What a codec needs for a schema with a date, a time or a union. A module for any other leaves it out. */
export const refinements = { checkedDecoder, checkedEncoder };
