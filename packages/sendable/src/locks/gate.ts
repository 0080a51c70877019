import { ByteloomError } from '@byteloom/core';
import type { Hold } from './hold.js';
import { Line, TICK, type Waiter, type WaitOptions } from './line.js';
import { DEAD, FIRST_SEAT, isEarlier, OVERTAKES, READS, SEAT, THREAD, TICKET, WAITING, WRITER } from './seats.js';

/** A lock at one moment. */
export interface LockState {
  /** How it is held. A mutex is held for `'write'`. */
  mode: 'free' | 'read' | 'write';
  /** The ids of the threads that hold it, as `currentThread().id` gives them. */
  holders: number[];
  /** How many callers wait for it, on all threads. */
  waiting: number;
}

/** Strict turns would cost a wake-up for every acquisition, so a running writer may pass a sleeper this often. */
const MAX_OVERTAKES = 64;
/** How long a free lock is kept for a thread that does not come for it, being busy or blocked on another. */
const PATIENCE = 250 / TICK;

/** The one lock mechanism: shared and exclusive access, in order of arrival. */
export class Gate extends Line {
  /** The hold whose callback is on the stack now. */
  running: Hold | undefined;
  private idleTicks = 0;
  /** The earliest ticket at the last tick. */
  private front = 0;

  /** Takes the lock if that needs no waiting. */
  tryTake(write: boolean): boolean {
    if (this.length > 0) return false;
    const dead = Atomics.load(this.words, DEAD);
    if (this.take(write, 0)) return true;
    this.sweep();
    const error = this.deathSince(dead);
    if (error) throw error;
    return this.take(write, 0);
  }

  async takeLater(write: boolean, options: WaitOptions): Promise<void> {
    if (!(await this.wait(this.queue(false, write), options))) throw this.timedOut(options);
  }

  takeBlocking(write: boolean, options: WaitOptions): void {
    if (this.tryTake(write)) return;
    const reading = this.seat !== 0 && Atomics.load(this.words, this.seat + READS) > 0;
    if (Atomics.load(this.words, WRITER) === this.thread.id || (reading && write)) {
      throw new ByteloomError('conflict', `this thread holds ${this.label}, so blocking on it would never end`, {
        advice: 'Wait asynchronously, or make the lock recursive and pass the hold as `holder`.',
      });
    }
    // A writer in line waits for this thread, which therefore cannot wait for the writer.
    if (reading) Atomics.add(this.words, this.seat + READS, 1);
    else if (!this.block(this.queue(true, write), options)) throw this.timedOut(options);
  }

  release(write: boolean): void {
    this.drop(write);
    this.serve();
  }

  private queue(blocking: boolean, write: boolean): Waiter {
    return this.enter(blocking, !write, Atomics.load(this.words, DEAD));
  }

  protected admit({ ticket, dead }: Waiter): boolean | ByteloomError {
    this.showTicket();
    const taken = this.take(ticket > 0, ticket);
    // Asked afterwards: a death is recorded before the lock is freed, so no waiter can slip in unaware.
    const error = this.deathSince(dead);
    if (taken && error) this.drop(ticket > 0);
    if (taken || error) this.countDown(this.seat);
    return error ?? taken;
  }

  /** Readers and writers announce themselves and then look for each other, so at least one sees the other. */
  private take(write: boolean, ticket: number): boolean {
    const { words } = this;
    const behind = this.isBehind(write, ticket);
    if (write) {
      if ((behind && Atomics.load(words, OVERTAKES) >= MAX_OVERTAKES) || this.total(READS) > 0) return false;
      if (Atomics.compareExchange(words, WRITER, 0, this.thread.id) !== 0) return false;
    } else {
      if (behind || Atomics.load(words, WRITER) !== 0) return false;
      Atomics.add(words, this.sit() + READS, 1);
    }
    if (write ? this.total(READS) > 0 : Atomics.load(words, WRITER) !== 0) {
      this.drop(write);
      return false;
    }
    if (behind) Atomics.add(words, OVERTAKES, 1);
    else if (ticket !== 0) Atomics.store(words, OVERTAKES, 0);
    return true;
  }

  /** Whether another thread came first for access that excludes this one. Ticket 0 has only just arrived. */
  private isBehind(write: boolean, ticket: number): boolean {
    for (let seat = FIRST_SEAT, { end } = this; seat < end; seat += SEAT) {
      const other = seat === this.seat ? 0 : Atomics.load(this.words, seat + TICKET);
      if ((write ? other !== 0 : other > 0) && (ticket === 0 || isEarlier(other, ticket))) return true;
    }
    return false;
  }

  /** Gives the lock up without serving this thread's waiters. */
  drop(write: boolean): void {
    if (write) Atomics.store(this.words, WRITER, 0);
    else {
      Atomics.sub(this.words, this.seat + READS, 1);
      this.standIfIdle();
    }
    if (this.total(WAITING) > 0) this.signal();
  }

  protected override sweep(): void {
    super.sweep();
    const writer = Atomics.load(this.words, WRITER);
    if (!this.hasEnded(writer)) return;
    Atomics.store(this.words, DEAD, writer);
    Atomics.compareExchange(this.words, WRITER, writer, 0);
    this.signal();
  }

  protected tick(): void {
    const { words } = this;
    this.sweep();
    Atomics.store(words, OVERTAKES, MAX_OVERTAKES);
    const seats = this.seatsWith(TICKET);
    const tickets = seats.map((seat) => Atomics.load(words, seat + TICKET));
    // Only the first in line counts: those behind it may come and go while the lock stays unused.
    const front = tickets.reduce((a, b) => (isEarlier(b, a) ? b : a), tickets[0] ?? 0);
    const idle = front === this.front && Atomics.load(words, WRITER) === 0 && this.total(READS) === 0;
    this.front = front;
    this.idleTicks = idle ? this.idleTicks + 1 : 0;
    // Each thread shows its ticket again as soon as it runs.
    if (this.idleTicks >= PATIENCE) for (const seat of seats) Atomics.store(words, seat + TICKET, 0);
  }

  get state(): LockState {
    const writer = Atomics.load(this.words, WRITER);
    const { waiting } = this;
    if (writer !== 0 && !this.hasEnded(writer)) return { mode: 'write', holders: [writer], waiting };
    const holders = this.seatsWith(READS).flatMap((seat) => Atomics.load(this.words, seat + THREAD) || []);
    return { mode: holders.length > 0 ? 'read' : 'free', holders, waiting };
  }

  private deathSince(dead: number): ByteloomError | undefined {
    const id = Atomics.load(this.words, DEAD);
    if (id === dead) return undefined;
    return new ByteloomError('crashed', `thread ${id} ended while it held ${this.label}`, {
      advice: 'The lock can be taken again, but what it guards may be half changed.',
    });
  }

  private timedOut({ timeout }: WaitOptions): ByteloomError {
    const { mode, holders, waiting } = this.state;
    const names = holders.map((id) => `thread ${id}${id === this.thread.id ? ' (this thread)' : ''}`).join(', ');
    const held = mode === 'free' ? 'it is between holders' : `it is ${mode === 'read' ? 'read' : 'held'} by ${names}`;
    const advice = holders.includes(this.thread.id)
      ? 'If this call is nested in the holder, make the lock recursive and pass the hold as `holder`.'
      : undefined;
    const problem = `gave up on ${this.label} after ${timeout} ms: ${held}, with ${waiting} more waiting`;
    return new ByteloomError('timeout', problem, { advice });
  }
}
