import { ByteloomError } from '@byteloom/core';
import { checkChoice, describe } from '@byteloom/core/plugin';

export const expected = (name: string, what: string, found: unknown): ByteloomError =>
  new ByteloomError('argument', `${name} must be ${what}, found ${describe(found)}`);

export function checkArray<T>(name: string, value: readonly T[] | undefined): readonly T[] {
  if (Array.isArray(value)) return value;
  throw expected(name, 'an array', value);
}

export function checkType<T>(name: string, value: T, type: 'string' | 'boolean' | 'function' | 'object'): T {
  if (typeof value === type && value !== null) return value;
  throw expected(name, `${type === 'object' ? 'an' : 'a'} ${type}`, value);
}

/** A misspelt option must not pass: `outs` for `out` would be a data race. */
export function checkKeys(options: object, known: readonly string[]): void {
  for (const key in checkType('options', options, 'object')) checkChoice('an option', key, known);
}

export const cancelled = (cause?: unknown): ByteloomError =>
  new ByteloomError('cancelled', 'the task was cancelled', { cause });
