import { Fifo } from '../common/fifo.js';
import { nextTurn, soon } from '../common/timing.js';

/** Lets producers wait for a free place. Each that is let in has one kept for it, so several cannot overshoot. */
export class Backpressure {
  readonly #waiting = new Fifo<() => void>();
  #reserved = 0;
  #checking = false;
  #expiring = false;
  readonly #free: () => number;

  constructor(free: () => number) {
    this.#free = free;
  }

  wait(): Promise<void> {
    return new Promise((resolve) => {
      this.#waiting.push(resolve);
      this.#admit();
    });
  }

  taken(): void {
    if (this.#reserved > 0) this.#reserved--;
  }

  /** Says that a place is about to become free. */
  freed(): void {
    if (this.#checking || this.#waiting.size === 0) return;
    this.#checking = true;
    soon(() => {
      this.#checking = false;
      this.#admit();
    });
  }

  #admit(): void {
    while (this.#waiting.size > 0 && this.#reserved < this.#free()) {
      this.#reserved++;
      this.#waiting.shift()!();
    }
    if (this.#reserved === 0 || this.#expiring) return;
    // A producer may decide not to submit after all.
    this.#expiring = true;
    nextTurn(() => {
      this.#expiring = false;
      this.#reserved = 0;
      this.#admit();
    });
  }
}
