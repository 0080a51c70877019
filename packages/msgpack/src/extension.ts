import { ByteloomError, check, checkCount } from '@byteloom/core/runtime';

/** An extension value that the codec has no handler for. Under `t.any` it is read and written unchanged. */
export class Extension {
  /** From -128 to 127. */
  readonly type: number;
  readonly data: Uint8Array;

  constructor(type: number, data: Uint8Array) {
    this.type = checkCount('type', type, -128, 127);
    this.data = check.bytes(data);
  }
}

/** Reads one extension type wherever it occurs, and writes it under `t.any`. A typed field checks the value. */
export interface ExtensionHandler<Value = unknown> {
  /** From 0 to 127, or a negative type to replace a built-in one. */
  readonly type: number;
  /** Whether this handler writes the value. It is asked about every value but null, text, numbers and booleans. */
  test(value: unknown): boolean;
  encode(value: Value): Uint8Array;
  decode(data: Uint8Array): Value;
}

export function handlerFailed(type: number, verb: 'encode' | 'decode', cause: unknown): ByteloomError {
  const reason = cause instanceof Error ? cause.message : String(cause);
  const fallback = verb === 'decode' ? 'malformed' : 'mismatch';
  const code = cause instanceof ByteloomError ? cause.code : fallback;
  return new ByteloomError(code, `extension ${type} failed to ${verb}: ${reason}`, { cause });
}
