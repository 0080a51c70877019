import { ByteloomError } from '../errors.js';
import { isExhausted } from '../limits.js';

let forbidden = false;

/** Runs generated source, or returns nothing where the host forbids that. Byteloom compiles code nowhere else. */
export function compile(source: string, values: readonly unknown[]): unknown {
  if (forbidden) return undefined;
  try {
    // eslint-disable-next-line no-new-func -- the one place
    return new Function('values', source)(values);
  } catch (error) {
    // Asking once is enough: a Content Security Policy reports every attempt.
    if (error instanceof EvalError) forbidden = true;
    else recover(error);
    return undefined;
  }
}

/** Passes over what bad input makes generated code throw, so that the plain path can try. A bug still surfaces. */
export function recover(error: unknown): void {
  if (!(error instanceof ByteloomError) && !isExhausted(error)) throw error;
}
