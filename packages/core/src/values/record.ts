import { describe } from '../errors.js';
import { mismatch } from './scalars.js';

/** A record's fields by name. */
export type Row = Record<string, unknown>;

/** Whether a value is an object that can stand for a record. */
export const isRecord = (value: unknown): value is Row =>
  typeof value === 'object' &&
  value !== null &&
  ((value as Row).constructor === Object || describe(value) === 'an object');

/** Returns the value if it is an object that can stand for a record, and otherwise throws `mismatch`. */
export function checkRecord(value: unknown): Row {
  if (isRecord(value)) return value;
  throw mismatch('an object', value);
}

/** Reads a field. A missing `constructor` or `__proto__` is missing, not inherited from Object. */
export const getField = (row: Row, name: string): unknown =>
  name in Object.prototype && !Object.hasOwn(row, name) ? undefined : row[name];

/** Sets a field as an own property, even one called `__proto__`. */
export function setField(row: Row, name: string, value: unknown): void {
  if (name !== '__proto__') row[name] = value;
  else Object.defineProperty(row, name, { value, writable: true, enumerable: true, configurable: true });
}
