import type { Program } from './code.js';
import { allowCompiling } from './compiled.js';
import { recover } from './support.js';

let forbidden = false;

/** False once the host has refused. */
export const canCompile = (): boolean => !forbidden;

/** Runs generated source, or returns nothing where the host forbids that. Byteloom compiles code nowhere else. */
export function compile(program: Program | undefined): unknown {
  if (forbidden || !program) return undefined;
  const captured = Array.from(program.captured.values(), (name, index) => `const ${name} = values[${index}];`);
  const source = ["'use strict';", ...captured, program.body].join('\n');
  try {
    // eslint-disable-next-line no-new-func -- the one place
    const result: unknown = new Function('values', source)([...program.captured.keys()]);
    allowCompiling(compile);
    return result;
  } catch (error) {
    // Asking once is enough: a Content Security Policy reports every attempt.
    if (error instanceof EvalError) forbidden = true;
    else recover(error);
    return undefined;
  }
}
