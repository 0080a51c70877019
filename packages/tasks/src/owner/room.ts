import { Fifo } from '../graph/fifo.js';
import { nextTurn, soon } from '../timing.js';

/** Lets producers wait for a free place. Each that is let in has one kept for it, so several cannot overshoot. */
export class Room {
  private readonly waiting = new Fifo<() => void>();
  private promised = 0;
  private checking = false;
  private expiring = false;

  constructor(private readonly free: () => number) {}

  wait(): Promise<void> {
    return new Promise((resolve) => {
      this.waiting.push(resolve);
      this.admit();
    });
  }

  taken(): void {
    if (this.promised > 0) this.promised--;
  }

  /** Says that a place is about to become free. */
  freed(): void {
    if (this.checking || this.waiting.size === 0) return;
    this.checking = true;
    soon(() => {
      this.checking = false;
      this.admit();
    });
  }

  private admit(): void {
    for (; this.waiting.size > 0 && this.promised < this.free(); this.promised++) this.waiting.shift()!();
    if (this.promised === 0 || this.expiring) return;
    // A producer may decide not to submit after all.
    this.expiring = true;
    nextTurn(() => {
      this.expiring = false;
      this.promised = 0;
      this.admit();
    });
  }
}
