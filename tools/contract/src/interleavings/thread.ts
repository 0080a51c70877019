/** Code that yields before each step that other threads can see, and at each `await`. */
export type Steps<Result = unknown> = Generator<{ awaited: unknown } | undefined, Result, unknown>;
export type Job = () => Steps;

/** A simulated thread and its event loop. */
export class Thread {
  /** The thread whose code is running. */
  static current: Thread;

  readonly microtasks: Job[] = [];
  readonly tasks: Job[] = [];
  /** Promises that were rejected with nobody listening, and why. */
  readonly unhandled = new Map<object, unknown>();
  /** What resolves each of its `waitAsync` promises that was notified. V8 calls them all in one task. */
  readonly notified: (() => void)[] = [];
  state: 'running' | 'idle' | 'blocked' | 'dead' = 'idle';
  /** Whether its function has returned, and the promise that it gave has settled. */
  finished = false;
  readonly #steps = this.#loop();

  constructor(
    readonly id: number,
    readonly mortal: boolean,
    readonly onExit: (() => void) | undefined,
  ) {}

  get runnable(): boolean {
    return this.state === 'running' || (this.state === 'idle' && this.tasks.length > 0);
  }

  step(): void {
    Thread.current = this;
    this.state = 'running';
    this.#steps.next();
  }

  *#loop(): Steps {
    for (;;) {
      yield* this.tasks.shift()!();
      while (this.microtasks.length > 0) yield* this.microtasks.shift()!();
      for (const reason of this.unhandled.values()) throw reason;
      this.state = 'idle';
      yield;
    }
  }
}
