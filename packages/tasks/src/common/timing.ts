import { ByteloomError } from '@byteloom/core';
import { describe } from '@byteloom/core/plugin';
import { checkKeys } from './checks.js';

/** How long a thread goes on with tasks before it lets its event loop turn. */
export const SLICE_MS = 4;

// The global is a getter in Node, and tasks read the clock three times each.
const clock = performance;
export const now = (): number => clock.now();

// setTimeout fires at once beyond this.
const MAX_MS = 2 ** 31 - 1;

export function checkTime(name: string, value: unknown): number {
  if (typeof value === 'number' && value >= 0 && value <= MAX_MS) return value;
  throw new ByteloomError('argument', `${name} must be from 0 to ${MAX_MS} milliseconds, found ${describe(value)}`);
}

/** The timeout among the options of `cancel` or `close`, which take no other. */
export function checkTimeout(options: { timeout?: number }): number | undefined {
  checkKeys(options, ['timeout']);
  return options.timeout === undefined ? undefined : checkTime('timeout', options.timeout);
}

export const toNanoseconds = (milliseconds: number): number => Math.round(milliseconds * 1e6);

export const fromNanoseconds = (nanoseconds: number | undefined): number | undefined =>
  nanoseconds === undefined ? undefined : nanoseconds / 1e6;

/** A timer that never fires early, as setTimeout may. Returns a function that clears it. */
export function after(milliseconds: number, callback: () => void): () => void {
  const due = now() + milliseconds;
  const check = () => {
    const left = due - now();
    if (left > 0) timer = setTimeout(check, Math.ceil(left));
    else callback();
  };
  let timer = setTimeout(check, milliseconds);
  return () => clearTimeout(timer);
}

const resolved = /* @__PURE__ */ Promise.resolve();

/** A microtask, without the async resource that Node's queueMicrotask makes. */
export const soon = (callback: () => void): void => void resolved.then(callback);

const turns: (() => void)[] = [];
let channel: MessageChannel | undefined;

/** Calls back on the next turn of the event loop. Browsers slow setTimeout down, so there it takes a message. */
export function nextTurn(callback: () => void): void {
  if (typeof setImmediate === 'function') return void setImmediate(callback);
  if (!channel) {
    channel = new MessageChannel();
    channel.port1.onmessage = () => turns.shift()!();
  }
  turns.push(callback);
  channel.port2.postMessage(0);
}
