import { ByteloomError, type Schema } from '@byteloom/core';
import { fromNanoseconds, getField, isIntegerKind, storageOf, toNanoseconds } from '@byteloom/core/plugin';
import { typeName, unknownMember, unwrap, within, type Row } from '@byteloom/core/plugin';
import { isJson } from '../types.js';

/** Whether memory laid out for `found` can be used as it is for `wanted`. Nulls, dates, times and unions are checked later, one by one. */
export function agrees(wanted: Schema, found: Schema): boolean {
  if (isJson(wanted) || isJson(found)) return isJson(wanted) && isJson(found);
  const [a, b] = [unwrap(wanted).type, unwrap(found).type];
  if ('item' in a && 'item' in b) return a.length === b.length && agrees(a.item, b.item);
  if (a.kind === 'map' && b.kind === 'map') return agrees(a.key, b.key) && agrees(a.value, b.value);
  if (a.kind === 'struct' && b.kind === 'struct') {
    const same = a.fields.every(({ name, type }, k) => name === b.fields[k]?.name && agrees(type, b.fields[k].type));
    return same && a.fields.length === b.fields.length;
  }
  if ('unit' in a || 'unit' in b) return 'unit' in a && 'unit' in b && a.kind === b.kind && a.unit === b.unit;
  return (storageOf(a) ?? a.kind) === (storageOf(b) ?? b.kind);
}

function inside(step: string | number, wanted: Schema, found: Schema, value: unknown): unknown {
  try {
    return convert(wanted, found, value);
  } catch (error) {
    throw within(error, step);
  }
}

/** A value of `found` as `wanted` takes it. What has no exact counterpart is left for the table to refuse. */
export function convert(wanted: Schema, found: Schema, value: unknown): unknown {
  if (value == null) return value;
  const [a, b] = [unwrap(wanted).type, unwrap(found).type];
  if ('unit' in b) {
    if (a.kind === b.kind) return fromNanoseconds(a, toNanoseconds(b, value));
    // A bare count would lose its unit.
    if (typeof value !== 'bigint') return value;
    throw new ByteloomError('mismatch', `expected ${typeName(a)}, found ${typeName(b)}`);
  }
  if (a.kind === 'struct' && b.kind === 'struct') {
    const types = new Map(a.fields.map(({ name, type }) => [name, type]));
    const stranger = a.union && b.fields.find(({ name }) => !types.has(name) && getField(value as Row, name) !== null);
    if (stranger) throw unknownMember(a, stranger.name);
    const shared = b.fields.filter(({ name }) => types.has(name));
    return Object.fromEntries(
      shared.map(({ name, type }) => [name, inside(name, types.get(name)!, type, getField(value as Row, name))]),
    );
  }
  if ('item' in a && 'item' in b) return Array.from(value as unknown[], (item, i) => inside(i, a.item, b.item, item));
  if (a.kind === 'map' && b.kind === 'map') {
    const entries = [...(value as Map<unknown, unknown>)];
    return new Map(entries.map(([key, item], i) => [inside(i, a.key, b.key, key), inside(i, a.value, b.value, item)]));
  }
  if (a.kind === 'enum' && typeof value === 'string') {
    if (Object.hasOwn(a.members, value)) return a.members[value];
    // A number that has no name is written as its digits.
    if (Number.isSafeInteger(Number(value)) && String(Number(value)) === value) return Number(value);
  }
  if (a.kind === 'decimal' && isIntegerKind(b.kind)) return String(value);
  if (typeof value !== 'bigint' || a.kind[0] !== 'f') return value;
  if (BigInt(Number(value)) === value) return Number(value);
  throw new ByteloomError('range', `${value} does not fit ${a.kind} exactly`, {
    advice: `Declare the field as ${b.kind}.`,
  });
}
