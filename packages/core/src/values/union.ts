import { ByteloomError, describe } from '../errors.js';
import type { StructNode } from '../schema/types.js';
import { positionOf } from '../schema/walk.js';
import { checkRecord, getField, setField, type Row } from './record.js';

const MAX_LISTED = 12;

const listed = (names: readonly string[]) =>
  names.slice(0, MAX_LISTED).join(', ') + (names.length > MAX_LISTED ? ', …' : '');

/**
 * The error for a key that no member of a union has. `keys` are the members' keys on the wire, in order, where they
 * are not their names.
 */
export function unknownMember(type: StructNode, key: unknown, keys?: readonly unknown[]): ByteloomError {
  const known = type.fields.map(({ name }, k) => (keys ? `${describe(keys[k])} (${name})` : describe(name)));
  const problem = `${type.name ?? 'the union'} has no member with the key ${describe(key)}`;
  return new ByteloomError('mismatch', problem, {
    advice: `Its keys are ${listed(known)}. Add the member to the schema.`,
  });
}

/** The error for a union in which none or several of the members are set. */
export function notOneMember(type: StructNode, isSet: (position: number) => boolean): ByteloomError {
  const names = type.fields.map(({ name }) => describe(name));
  const set = names.filter((_, position) => isSet(position));
  const problem = `expected exactly one member of ${type.name ?? 'the union'}, found ${listed(set) || 'none'}`;
  const advice = set.length === 0 ? `Set one of ${listed(names)}, or use null in a nullable union.` : undefined;
  return new ByteloomError('mismatch', problem, { advice });
}

/** The position of the one member that is set. Refuses none, several, and a key that is no member. */
export function checkUnion(type: StructNode, value: unknown): number {
  const row = checkRecord(value);
  const { fields } = type;
  let [position, count] = [0, 0];
  for (let k = 0; k < fields.length; k++) {
    if (getField(row, fields[k]!.name) == null) continue;
    position = k;
    count++;
  }
  const { name } = fields[position]!;
  for (const key in row) {
    if (key !== name && row[key] != null && positionOf(type, key) === undefined) throw unknownMember(type, key);
  }
  if (count === 1) return position;
  throw notOneMember(type, (k) => getField(row, fields[k]!.name) != null);
}

/** A union as a row holds it: the member at `position`, and null for the others. */
export function unionValue({ fields }: StructNode, position: number, member: unknown): Row {
  const row = {};
  for (let k = 0; k < fields.length; k++) setField(row, fields[k]!.name, k === position ? member : null);
  return row;
}
