import { cancelled } from '../common/checks.js';
import { QOS } from '../common/levels.js';
import { fromNanoseconds, now, toNanoseconds } from '../common/timing.js';
import type { Qos, TaskInfo, TaskState } from '../types.js';
import { Failure } from './failure.js';
import { infoOf, type Handle } from './handle.js';
import type { Queue } from './queue.js';
import type { Scope } from './scope.js';
import { Vertex } from './vertex.js';

/** Runs jobs of one kind, and calls the scheduler's `finish` for each that it started and did not withdraw. */
export interface Driver {
  /** Whether its jobs only gather others, and so have no events of their own. */
  readonly silent?: boolean;
  start(job: Job): void;
  /** Says that `job` waits for nothing that `predecessor` does not, so it may start as soon as `predecessor` succeeds. */
  link?(predecessor: Job, job: Job): void;
  /** Takes the job back if it has not started. */
  withdraw(job: Job): boolean;
  /** Asks a started job to stop. Returns false if it has ended already. */
  interrupt(job: Job, timeout: number | undefined): boolean;
  /** Whether the job has started, where the scheduler is not told at once. */
  hasStarted?(job: Job): boolean;
}

// A job's phases, in order.
/** For its dependencies or its delay. */
export const WAITING = 0;
/** In its queue, for a place. */
export const ADMITTED = 1;
/** With its driver. */
export const READY = 2;
export const RUNNING = 3;
/** Its function is over or will never run, but its children may not be. */
export const ENDED = 4;
export const SETTLED = 5;

/** What few jobs have, kept apart so that the others stay small. */
export class Extras {
  label: string | undefined;
  queue: Queue | undefined;
  priority = 0;
  holdsPlace = false;
  long = false;
  /** Whether its result and progress only pass through this thread, on their way to a parent on a worker. */
  relayed = false;
  /** Whether its last two arguments are the start and end of a chunk. */
  ranged = false;
  /** Whether it holds a table's memory and has an `out`. */
  writes = false;
  children: Scope | undefined;
  onProgress: ((value: unknown) => void) | undefined;
  /** Called when the job has settled. */
  onSettled: (() => void) | undefined;
  /** Timers and listeners to remove when it settles. */
  cleanups: (() => void)[] = [];
}

let captured: (value: unknown) => void;
const capture = (resolve: (value: unknown) => void) => void (captured = resolve);

/** A task as the scheduler sees it. It has no promise until someone awaits it. */
export class Job extends Vertex implements TaskInfo {
  phase = WAITING;
  /** Whether someone waits on the handle, and so will receive a failure. */
  handled = false;
  cancelled = false;
  /** Jobs that run strictly one after another share a chain: the id of the first. */
  chain: number;
  /** The next job in the chain. */
  successor: Job | undefined = undefined;
  /** The driver's: the arguments, the buffers they keep alive and the slot they were put in. */
  args: unknown = undefined;
  pins: unknown[] | undefined = undefined;
  /** Keeps the memory that it names from being reused. */
  holds: (() => void)[] | undefined = undefined;
  slot = -1;
  value: unknown = undefined;
  readonly submittedAt = now();
  startedAt: number | undefined = undefined;
  endedAt: number | undefined = undefined;
  /** The number of the thread that ran it. The pool's own is 0. */
  thread = 0;
  extras: Extras | undefined = undefined;
  handle: Handle | undefined = undefined;
  #promise: Promise<unknown> | undefined = undefined;
  #resolve: ((value: unknown) => void) | undefined = undefined;

  constructor(
    readonly id: number,
    readonly functionName: string,
    public level: number,
    readonly scope: Scope,
    readonly driver: Driver,
  ) {
    super();
    this.chain = id;
  }

  ensureExtras(): Extras {
    return (this.extras ??= new Extras());
  }

  get name(): string {
    return this.extras?.label ?? this.functionName;
  }

  get qos(): Qos {
    return QOS[this.level]!;
  }

  get state(): TaskState {
    if (this.phase === SETTLED) return this.cancelled ? 'cancelled' : this.failure ? 'failed' : 'succeeded';
    if (this.phase >= RUNNING || this.driver.hasStarted?.(this)) return 'running';
    return this.phase === READY ? 'queued' : 'waiting';
  }

  get waitNanoseconds(): number | undefined {
    // The clocks of two threads can disagree by a little.
    return this.startedAt === undefined ? undefined : toNanoseconds(Math.max(0, this.startedAt - this.submittedAt));
  }

  get runNanoseconds(): number | undefined {
    return this.endedAt === undefined ? undefined : toNanoseconds(this.endedAt - this.startedAt!);
  }

  get waitTime(): number | undefined {
    return fromNanoseconds(this.waitNanoseconds);
  }

  get runTime(): number | undefined {
    return fromNanoseconds(this.runNanoseconds);
  }

  get info(): TaskInfo {
    return infoOf(this);
  }

  /** The outcome. Whoever asks for it takes on the failure, which `wait` then leaves out. */
  promise(): Promise<unknown> {
    if (this.#promise) return this.#promise;
    this.markHandled();
    if (this.phase === SETTLED) this.#promise = Promise.resolve(this.#outcome());
    else {
      this.#promise = new Promise(capture);
      this.#resolve = captured;
    }
    return this.#promise;
  }

  /** Whoever cancels knows of it, so the failure counts as received. */
  markCancelled(reason?: unknown): void {
    if (this.failure) return;
    this.cancelled = true;
    this.failure = new Failure(cancelled(reason), this.id);
    this.failure.deliver();
  }

  markHandled(): void {
    this.handled = true;
    if (this.phase === SETTLED) this.failure?.claim();
  }

  /** Passes the outcome to whoever awaits it. */
  announce(): void {
    this.#resolve?.(this.#outcome());
    this.#resolve = undefined;
  }

  #outcome(): unknown {
    const { failure } = this;
    // Not at once: tasks submitted before the user can have seen the failure must still be refused.
    return failure ? Promise.resolve().then(() => Promise.reject(failure.deliver())) : this.value;
  }
}
