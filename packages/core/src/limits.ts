import { ByteloomError, checkCount } from './errors.js';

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

export const tooDeep = (maxDepth: number, offset?: number): ByteloomError =>
  new ByteloomError('limit', `nesting is deeper than ${maxDepth} levels`, {
    offset,
    advice: 'Raise maxDepth if the data is meant to be this deep.',
  });

/** Engines signal a full stack or a refused allocation with their own errors; callers get ours. */
export function asLimit(error: unknown): unknown {
  const exhausted = error instanceof RangeError || (error instanceof Error && error.name === 'InternalError');
  if (!exhausted) return error;
  return new ByteloomError('limit', `the value is too large or too deep for this engine: ${error.message}`, {
    cause: error,
  });
}
