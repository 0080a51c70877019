import { ByteloomError } from '@byteloom/core';
import { checkOptionNames, describe } from '@byteloom/core/plugin';
import { identityOf, READS, Seats, SIGNAL, TICKET, TICKETS, WAITING, type SeatParts } from './seats.js';

export interface WaitOptions {
  /** The longest wait, in milliseconds. Default: no limit. */
  timeout?: number;
  /** Ends the wait with the error `cancelled`. A blocked thread can only see it before it starts to wait. */
  signal?: AbortSignal;
}

/** A caller in one thread's queue. */
export interface Waiter {
  /** Its place among all threads, negative for a reader. */
  readonly ticket: number;
  /** The lock's last dead holder when the caller arrived. */
  readonly dead: number;
  previous?: Waiter;
  next?: Waiter;
  settle?(outcome: boolean | ByteloomError): void;
}

/** Nothing wakes a waiter when a holder dies, so it looks this often, in milliseconds. */
export const TICK = 25;
/** Timers fire at once when given more. */
const MAX_TIMEOUT = 2 ** 31 - 1;

const cancelled = (label: string, { reason }: AbortSignal) =>
  new ByteloomError('cancelled', `the wait for ${label} was aborted`, { cause: reason });

let mayBlock = false;

/** The default for a wait's options, which needs no check. */
export const NO_OPTIONS = {};

/** With the `holder` of a lock's options, so that one pass checks them all. */
export const WAIT_OPTION_NAMES = ['timeout', 'signal', 'holder'];

/** Refuses a wait that should not start. */
export function checkWait({ label, words }: Seats, options: WaitOptions, blocking: boolean): void {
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
    Atomics.wait(words, SIGNAL, -1, 0);
    mayBlock = true;
  } catch (cause) {
    const advice = 'Use the method without Sync, or call this one in a worker.';
    throw new ByteloomError('unsupported', 'this thread may not block', { advice, cause });
  }
}

const lines = new Map<string, WeakRef<Line>>();
const forget = new FinalizationRegistry<string>((key) => lines.get(key)?.deref() ?? lines.delete(key));

/** This thread's one line for an object, however many clones of it arrive. */
export function lineOf<T extends Line>(parts: SeatParts, Class: new (parts: SeatParts) => T): T {
  const key = identityOf(parts);
  let line = lines.get(key)?.deref();
  if (!line) {
    lines.set(key, new WeakRef((line = new Class(parts))));
    forget.register(line, key);
  }
  return line as T;
}

/** The callers on this thread that wait for one object. Only the first competes with other threads. */
export abstract class Line extends Seats {
  protected length = 0;
  private first: Waiter | undefined;
  private last: Waiter | undefined;
  private ticker: ReturnType<typeof setInterval> | undefined;
  private listening = false;

  /** Whether the first waiter may go on, or the error that it gets. Either takes it off the seat's count. */
  protected abstract admit(waiter: Waiter): boolean | ByteloomError;

  /** Runs every TICK while this thread waits. */
  protected abstract tick(): void;

  /** Joins the queue. A caller that will block goes first, as those before it could not move. */
  enter(blocking: boolean, reader = false, dead = 0): Waiter {
    const seat = this.sit();
    const ticket = (Atomics.add(this.words, TICKETS, 1) & 0x3fffffff) + 1;
    const previous = blocking ? undefined : this.last;
    const next = blocking ? this.first : undefined;
    const waiter: Waiter = { ticket: reader ? -ticket : ticket, dead, previous, next, settle: undefined };
    this.link(previous, waiter);
    this.link(waiter, next);
    this.length++;
    this.showTicket();
    Atomics.add(this.words, seat + WAITING, 1);
    return waiter;
  }

  private link(previous: Waiter | undefined, next: Waiter | undefined): void {
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
  }

  protected showTicket(): void {
    Atomics.store(this.words, this.seat + TICKET, this.first?.ticket ?? 0);
  }

  private leave(waiter: Waiter): void {
    this.link(waiter.previous, waiter.next);
    this.length--;
    this.showTicket();
    if (this.length > 0) return;
    clearInterval(this.ticker);
    this.ticker = undefined;
    this.standIfIdle();
    // A pending waitAsync would keep this object from being collected.
    if (this.listening) Atomics.notify(this.words, SIGNAL);
  }

  protected standIfIdle(): void {
    if (this.length === 0 && Atomics.load(this.words, this.seat + READS) === 0) this.stand();
  }

  /** Leaves early. True if a notification came first: it must not be lost. */
  private giveUp(waiter: Waiter): boolean {
    const notified = !this.countDown(this.seat);
    this.leave(waiter);
    this.signal();
    return notified;
  }

  /** Lets through the asynchronous waiters that may go on, and listens for the rest. */
  serve(): void {
    while (this.first) {
      const waiter = this.first;
      const seen = Atomics.load(this.words, SIGNAL);
      const outcome = this.admit(waiter);
      if (outcome) {
        this.leave(waiter);
        waiter.settle!(outcome);
        // Its ticket may have been all that held back a thread that could share the lock, or now take it.
        if (outcome !== true || waiter.ticket < 0) this.signal();
      } else if (this.listen(seen)) return;
    }
  }

  /** False if there is news already. */
  private listen(seen: number): boolean {
    // This timer is also what keeps a Node process alive, which waitAsync does not.
    this.ticker ??= setInterval(() => {
      this.tick();
      this.serve();
    }, TICK);
    // Without waitAsync the timer has to do.
    if (this.listening || !Atomics.waitAsync) return true;
    const { async, value } = Atomics.waitAsync(this.words, SIGNAL, seen);
    if (!async) return false;
    void value.then(() => {
      this.listening = false;
      this.serve();
    });
    return (this.listening = true);
  }

  /** Waits for a waiter's turn. False after a timeout. */
  wait(waiter: Waiter, { timeout = Infinity, signal }: WaitOptions): Promise<boolean> {
    return new Promise((resolve, reject) => {
      const stop = (outcome: false | ByteloomError) => waiter.settle!(this.giveUp(waiter) || outcome);
      const abort = () => stop(cancelled(this.label, signal!));
      const timer = timeout === Infinity ? undefined : setTimeout(stop, timeout, false);
      signal?.addEventListener('abort', abort);
      waiter.settle = (outcome) => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', abort);
        if (typeof outcome === 'boolean') resolve(outcome);
        else reject(outcome);
      };
      if (waiter === this.first) this.serve();
    });
  }

  /** Blocks until a waiter's turn. False after a timeout. */
  block(waiter: Waiter, { timeout = Infinity }: WaitOptions): boolean {
    const start = performance.now();
    for (let nextTick = TICK; ;) {
      const seen = Atomics.load(this.words, SIGNAL);
      const outcome = this.admit(waiter);
      if (outcome) {
        this.leave(waiter);
        if (outcome !== true || waiter.ticket < 0 || this.length > 0) this.signal();
        if (outcome === true) return true;
        throw outcome;
      }
      const waited = performance.now() - start;
      if (waited >= timeout) return this.giveUp(waiter);
      if (waited < nextTick) Atomics.wait(this.words, SIGNAL, seen, Math.min(nextTick, timeout) - waited);
      else {
        nextTick = waited + TICK;
        this.tick();
      }
    }
  }
}
