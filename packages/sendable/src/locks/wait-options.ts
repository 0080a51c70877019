import { ByteloomError } from '@byteloom/core';
import { checkOptionNames, describe } from '@byteloom/core/plugin';
import { IDENTITY, type SyncParts } from './memory.js';

/** Limits on a wait for a lock or a condition. */
export interface WaitOptions {
  /** The longest wait, in milliseconds. Default: no limit. */
  timeout?: number;
  /** Ends the wait with the error `cancelled`. A blocked thread can only see it before it starts to wait. */
  signal?: AbortSignal;
}

/** The default for a wait's options, which needs no check. */
export const NO_OPTIONS = {};
/** With the `holder` of a lock's options, so that one pass checks them all. */
export const WAIT_OPTION_NAMES = ['timeout', 'signal', 'holder'];
/** Timers fire at once when given more. */
const MAX_TIMEOUT = 2 ** 31 - 1;
let mayBlock = false;

export const cancelled = (label: string, { reason }: AbortSignal) =>
  new ByteloomError('cancelled', `the wait for ${label} was aborted`, { cause: reason });

/** Refuses a wait that should not start. */
export function checkWait({ label, words }: SyncParts, options: WaitOptions, blocking: boolean): void {
  if (options !== NO_OPTIONS) checkOptionNames(options, WAIT_OPTION_NAMES);
  const { timeout, signal } = options;
  const finite = typeof timeout === 'number' && timeout >= 0 && timeout <= MAX_TIMEOUT;
  if (timeout !== undefined && timeout !== Infinity && !finite) {
    const problem = `timeout must be from 0 to ${MAX_TIMEOUT} ms, or Infinity, found ${describe(timeout)}`;
    throw new ByteloomError('argument', problem);
  }
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw new ByteloomError('argument', `signal must be an AbortSignal, found ${describe(signal)}`);
  }
  if (signal?.aborted) throw cancelled(label, signal);
  if (!blocking || mayBlock) return;
  try {
    Atomics.wait(words, IDENTITY, 0, 0);
    mayBlock = true;
  } catch (cause) {
    const advice = 'Use the method without Sync, or call this one in a worker.';
    throw new ByteloomError('unsupported', 'this thread may not block', { advice, cause });
  }
}
