/** The kind of a `ByteloomError`. Unlike its message, it stays the same from release to release. */
export type ErrorCode =
  | 'truncated'
  | 'malformed'
  | 'mismatch'
  | 'range'
  | 'limit'
  | 'schema'
  | 'argument'
  | 'detached'
  | 'unsupported'
  | 'io'
  | 'dependency'
  | 'cancelled'
  | 'timeout'
  | 'crashed'
  | 'closed'
  | 'conflict';

export interface ErrorDetails {
  /** Where in the input the fault lies, in bytes. */
  offset?: number;
  /** The line of text that holds `offset`, from 1. */
  line?: number;
  /** Where in the value the fault lies, such as `rows[1207].origin`. */
  path?: string;
  /** The way out, as a sentence. */
  advice?: string;
  cause?: unknown;
}

const shorten = (text: string, max: number) =>
  text.length > max ? `${text.slice(0, max / 2)}…${text.slice(-max / 2)}` : text;

/** The one error type. Tell faults apart by `code`; the message is for people and may change. */
export class ByteloomError extends Error {
  override readonly name = 'ByteloomError';
  readonly code: ErrorCode;
  readonly offset: number | undefined;
  readonly path: string | undefined;
  /** The line that holds `offset`, in a text format that counts lines. */
  declare readonly line?: number;
  /** @internal */
  declare readonly parts: { problem: string; details: ErrorDetails };

  constructor(code: ErrorCode, problem: string, details: ErrorDetails = {}) {
    const { offset, line, path, advice, cause } = details;
    const place = path ? `${shorten(path, 160)}: ` : '';
    const byte = offset === undefined ? '' : ` (${line ? `line ${line}, ` : ''}byte ${offset})`;
    const stop = byte || !/[.?!]$/.test(problem) ? '.' : '';
    super(`${place}${problem}${byte}${stop}${advice ? ` ${advice}` : ''}`, cause === undefined ? undefined : { cause });
    this.code = code;
    this.offset = offset;
    this.path = path;
    if (line) this.line = line;
    Object.defineProperty(this, 'parts', { value: { problem, details } });
  }
}

// A new error each time, because a stack trace keeps the message it was born with.
function amend(error: unknown, change: (error: ByteloomError) => ErrorDetails): unknown {
  if (!(error instanceof ByteloomError)) return error;
  return new ByteloomError(error.code, error.parts.problem, { ...error.parts.details, ...change(error) });
}

/** The error as seen from one level up: inside the given field name or item index. */
export function within(error: unknown, step: string | number): unknown {
  const plain = typeof step === 'string' && /^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(step);
  const head = plain ? step : `[${JSON.stringify(step)}]`;
  return amend(error, ({ path = '' }) => ({ path: head + (path && path[0] !== '[' ? '.' : '') + path }));
}

/** The error as seen from a table: inside `rows[index]`. */
export const withinRow = (error: unknown, index: number): unknown => within(within(error, index), 'rows');

/** Gives the error a byte offset, unless it already has one. */
export const atOffset = (error: unknown, offset: number): unknown =>
  error instanceof ByteloomError && error.offset === undefined ? amend(error, () => ({ offset })) : error;

/** Gives the error the line of its offset. `breaksBefore` counts the line breaks before an offset. */
export const atLine = (error: unknown, breaksBefore: (offset: number) => number): unknown =>
  amend(error, ({ offset }) => ({ line: offset === undefined ? undefined : 1 + breaksBefore(offset) }));

/** The error with another way out, for a caller that knows more about the cause. */
export const withAdvice = (error: unknown, advice: string): unknown => amend(error, () => ({ advice }));

/** Moves the error's offset, for bytes that were cut from a longer input at `base`. */
export const shiftOffset = (error: unknown, base: number): unknown =>
  amend(error, ({ offset }) => ({ offset: offset === undefined ? undefined : offset + base }));

/** A short description of any value, for the "found" part of a message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(shorten(value, 60));
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : shorten(String(value), 60);
  const type = Object.prototype.toString.call(value).slice(8, -1);
  if (type === 'Date' && Number.isNaN(Number(value))) return 'an invalid Date';
  return `${/^[AEIO]/.test(type) ? 'an' : 'a'} ${type === 'Object' || type === 'Array' ? type.toLowerCase() : type}`;
}

/** Refuses an argument that is not a whole number from `min` to `max`. */
export function checkCount(name: string, value: number, min = 0, max = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new ByteloomError('argument', `${name} must be a whole number ${range}, found ${describe(value)}`);
}

/** Refuses an option that is not one of `choices`. */
export function checkChoice<T>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const known = choices.map(describe).join(', ');
  throw new ByteloomError('argument', `${name} must be one of ${known}, found ${describe(value)}`);
}
