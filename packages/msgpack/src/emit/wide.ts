// A record of hundreds of fields. Code for each field would be too long for the engine to optimise, so a loop goes
// over lists of numbers, and has one case for each distinct type:
//
//     for (let k = 0; k < 1000; k++) { …the key…; switch (cases[k]) { case 0: …an i32… case 1: …a string… } }
import type { Schema } from '@byteloom/core';
import { viewOf, type DecodeGenerator, type EncodeGenerator } from '@byteloom/core/plugin';
import { BUDGET } from './budget.js';
import { emitSwitch } from './read-heads.js';

type Code = DecodeGenerator | EncodeGenerator;

/** Up to this many fields, code for each is faster than the loop. */
const MAX_UNROLLED = 80;
const MAX_CASES = 200;

/** A list of numbers that the function reads from. Engines make such a literal without copying it. */
export const emitNumbers = (code: Code, numbers: readonly number[], name: string): string =>
  code.hoist(`[${numbers.join(', ')}]`, name);

/** Text that is equal for schemas that are read and written alike, whatever their keys. */
function signatureOf(schema: Schema, ids: Map<unknown, number>): string {
  const idOf = (part: unknown) => ids.get(part) ?? ids.set(part, ids.size).get(part);
  return JSON.stringify(schema, (name, value) => {
    if (name === 'fields' && Array.isArray(value)) return idOf(value);
    if (value?.kind === 'lazy') return { kind: 'a lazy', hints: value.hints, id: idOf(value.target) };
    if (name !== 'hints' || typeof value !== 'object') return value;
    // JSON writes both zeros alike.
    return JSON.stringify([{ ...value.msgpack, key: 0, alias: 0 }, Object.is(value.msgpack?.default, -0)]);
  });
}

/** The fields of a wide record, grouped by type. */
export class Cases<Field extends { type: Schema }> {
  readonly #examples: Field[] = [];
  readonly #caseOfField: number[];

  private constructor(fields: readonly Field[]) {
    const [ids, cases] = [new Map<unknown, number>(), new Map<string, number>()];
    this.#caseOfField = fields.map((field) => {
      const signature = signatureOf(field.type, ids);
      if (!cases.has(signature)) cases.set(signature, this.#examples.push(field) - 1);
      return cases.get(signature)!;
    });
  }

  /** Nothing, where the record is narrow or has too many types for the loop to be shorter. */
  static of<Field extends { type: Schema }>(fields: readonly Field[]): Cases<Field> | undefined {
    const cases = fields.length > MAX_UNROLLED ? new Cases(fields) : undefined;
    return cases && cases.#examples.length <= Math.min(MAX_CASES, fields.length / 2) ? cases : undefined;
  }

  /** Writes a switch on the type of field number `k`. `body` gets a field of each type, and where to put its code. */
  emit(code: Code, k: string, body: (example: Field, placing: 'inline' | 'call') => void): void {
    const hasRoom = this.#examples.length <= BUDGET.limit;
    emitSwitch(code, `${emitNumbers(code, this.#caseOfField, 'cases')}[${k}]`, [...this.#examples.entries()], (field) =>
      body(field, hasRoom && BUDGET.weightOf(field.type) === 1 ? 'inline' : 'call'),
    );
  }
}

/** Known runs of bytes, such as keys, as words. Run `k` has `sizes[k]` bytes, in the words from `starts[k]` on. */
export function emitRuns(code: Code, runs: readonly Uint8Array[]) {
  const [starts, words]: [number[], number[]] = [[], []];
  for (const run of runs) {
    const padded = new Uint8Array(run.length + 3);
    padded.set(run);
    starts.push(words.length);
    for (let at = 0; at < run.length; at += 4) words.push(viewOf(padded).getInt32(at, true));
  }
  const sizes = runs.map(({ length }) => length);
  return {
    starts: emitNumbers(code, starts, 'starts'),
    words: emitNumbers(code, words, 'words'),
    sizes: emitNumbers(code, sizes, 'sizes'),
  };
}
