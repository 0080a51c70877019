// Code for each field of a very wide record is too long for the engine to optimise, or to be written at all. A loop
// over the fields needs only one case for each distinct type.
import type { Schema } from '../schema/types.js';
import { schemaToJSON } from '../schema/json.js';
import type { Code } from './code.js';

/** At twice this many nullable fields, compiling code for each takes the engine seconds and hundreds of megabytes. */
const MAX_UNROLLED = 128;
const MAX_CASES = 64;

/** Writes a switch on the type of the field whose number is `k`. `body` gets the number of one field of each type. */
export type TypeSwitch = (code: Code, k: string, body: (example: number) => void) => void;

/** The switch for a record with fields of these types. Nothing if it is narrow, or has too many distinct types. */
export function typeSwitch(types: readonly Schema[]): TypeSwitch | undefined {
  if (types.length <= MAX_UNROLLED) return undefined;
  const examples = new Map<string, number>();
  const cases = types.map((type, k) => {
    const text = schemaToJSON(type);
    return examples.get(text) ?? examples.set(text, k).get(text)!;
  });
  if (examples.size > MAX_CASES) return undefined;
  return (code, k, body) =>
    code.block(`switch (${code.hoist(`[${cases.join(', ')}]`, 'cases')}[${k}])`, () => {
      for (const example of examples.values()) {
        code.block(`case ${example}:`, () => {
          body(example);
          code.line('break;');
        });
      }
    });
}
