import { ByteloomError, t, type Schema } from '@byteloom/core';
import { checkHintNames, describe, unwrap } from '@byteloom/core/plugin';
import { HINT_NAMES } from '../hints.js';
import { storedPart } from '../layout/stored.js';

/** Gives out identifiers that are valid, and distinct within one scope. */
export class Names {
  readonly #taken: Set<string>;

  constructor(
    private readonly invalid: RegExp,
    taken: Iterable<string> = [],
  ) {
    this.#taken = new Set(taken);
  }

  claim(wanted: string): string {
    // Compilers keep names that start with two underscores for themselves.
    const base = wanted
      .replace(/>|(?<=,) /g, '')
      .replace(this.invalid, '_')
      .replace(/^(?=\p{N}|$)|^__+/u, '_');
    let name = base;
    for (let k = 2; this.#taken.has(name); k++) name = `${base}${k}`;
    this.#taken.add(name);
    return name;
  }
}

export const indented = (lines: readonly string[]): string[] => lines.map((line) => `    ${line}`);

/** The struct to print and its name. Any other type becomes the one field of a struct, as it does in a table. */
export function rootOf(given: Schema, name: string | undefined): { schema: Schema; name: string } {
  checkHintNames(given, 'csharp', HINT_NAMES);
  const schema = storedPart(given);
  if (name !== undefined && typeof name !== 'string') {
    throw new ByteloomError('argument', `name must be text, found ${describe(name)}`);
  }
  const { type } = unwrap(schema);
  if (type.kind === 'struct') return { schema, name: name ?? type.name ?? 'Record' };
  return { schema: t.struct({ value: schema }), name: name ?? 'Record' };
}
