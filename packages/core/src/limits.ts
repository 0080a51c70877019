import { ByteloomError, checkCount } from './errors.js';

/** The bounds that every codec keeps on its input. `Infinity` turns one off. */
export interface Limits {
  /** Deepest nesting of records, lists and maps. Default 512. */
  maxDepth: number;
  /** Most bytes a stream may hold while it waits for the end of one value. Default 256 MiB. */
  maxValueBytes: number;
  /** Most bytes that compressed input may expand to. Default 1 GiB. */
  maxDecompressedBytes: number;
}

export const DEFAULT_LIMITS: Limits = { maxDepth: 512, maxValueBytes: 2 ** 28, maxDecompressedBytes: 2 ** 30 };

/** The limits in `options`, checked, with defaults for the rest. */
export function limitsOf(options: Partial<Limits> = {}): Limits {
  const limit = (name: keyof Limits) =>
    options[name] === Infinity ? Infinity : checkCount(name, options[name] ?? DEFAULT_LIMITS[name], 1);
  return {
    maxDepth: limit('maxDepth'),
    maxValueBytes: limit('maxValueBytes'),
    maxDecompressedBytes: limit('maxDecompressedBytes'),
  };
}

/** The `limit` error for nesting beyond `maxDepth`. */
export const tooDeep = (maxDepth: number, offset?: number): ByteloomError =>
  new ByteloomError('limit', `nesting is deeper than ${maxDepth} levels`, {
    offset,
    advice: 'Raise maxDepth if the data is meant to be this deep.',
  });

/** Whether this is how an engine signals a full stack or a refused allocation. */
export const isExhausted = (error: unknown): error is Error =>
  error instanceof RangeError || (error instanceof Error && error.name === 'InternalError');

/** Turns the engine's own error for a full stack or a refused allocation into ours. */
export function asLimit(error: unknown): unknown {
  if (!isExhausted(error)) return error;
  return new ByteloomError('limit', `the value is too large or too deep for this engine: ${error.message}`, {
    cause: error,
  });
}

/** Runs a step that recurses through a schema or a value, which may be deeper than the stack. */
export function limited<T>(step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw asLimit(error);
  }
}
