import { createThread, endThread } from '@byteloom/core/plugin';
import { idCounter } from '../common/ids.js';
import { now } from '../common/timing.js';
import type { Job } from '../graph/job.js';
import type { TaskSlots } from '../memory/task-slots.js';
import { BUSY, WorkerChannel, PARKED, RESERVED } from '../memory/worker-channel.js';
import { Inbox } from '../messages/inbox.js';
import { envelopeOf, type FromWorker, type ToWorker } from '../messages/protocol.js';
import type { ThreadSettings, WorkerLink } from './platform.js';

export type ThreadMessage = FromWorker | { byteloom: 'exit'; cause: unknown };

// How long a thread that was asked to exit has to do so.
const EXIT_MS = 1000;
const START_STEP_MS = 1000;

/** One worker, as its pool sees it. */
export class WorkerHandle {
  readonly channel = new WorkerChannel();
  /** Its started jobs that have left their slots, by id. */
  readonly detached = new Map<number, Job>();
  readonly exited: Promise<void>;
  /** How many of its messages have been handled. */
  handled = 0;
  ready = false;
  /** Set once the pool has told it to end. */
  stopping = false;
  lastActive = now();
  readonly #link: WorkerLink;
  readonly #setup: ToWorker;
  /** Terminates a thread that is late to call `serve`, or to exit. */
  #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #slots: TaskSlots;

  constructor(
    readonly number: number,
    readonly dedicated: boolean,
    { platform, factory, url, unbundled, startTimeout }: ThreadSettings,
    slots: TaskSlots,
    handle: (thread: WorkerHandle, message: ThreadMessage) => void,
  ) {
    this.#slots = slots;
    const identity = createThread();
    const inbox = new Inbox<ThreadMessage>(
      (message) => handle(this, message),
      () => unbundled,
    );
    let resolve: () => void;
    this.exited = new Promise((done) => (resolve = done));
    const exit = (cause: unknown) => {
      this.clearTimer();
      endThread(identity);
      inbox.push({ byteloom: 'exit', cause });
      resolve();
    };
    this.#link = platform.spawn(factory, { message: inbox.push, exit });
    const memory = { slots: slots.buffer, channel: this.channel.buffer, idCounter: idCounter() };
    const { timeOrigin } = performance;
    this.#setup = {
      byteloom: 'setup',
      number,
      identity,
      ...memory,
      timeOrigin,
      startTimeout,
      url,
      unbundled,
      dedicated,
    };
    if (factory) this.#awaitServe(startTimeout, startTimeout);
  }

  /** Sends its setup, and the names and buffers that other threads know already. */
  start(known: ToWorker[]): void {
    // All are counted before any is sent, or the thread could take a task while it has only some of them.
    this.channel.countMessages(1 + known.length);
    for (const message of [this.#setup, ...known]) this.#link.post(message);
  }

  clearTimer(): void {
    clearTimeout(this.#timer);
  }

  post(message: ToWorker): void {
    this.#link.post(message, envelopeOf(message)?.transfer);
    this.channel.countMessages(1);
  }

  /** Wakes it if it has that status. */
  wake(status: number): boolean {
    if (this.channel.swapStatus(status, BUSY) !== status) return false;
    this.post({ byteloom: 'wake' });
    return true;
  }

  /** Keeps it from taking tasks, if it has none. */
  reserve(): boolean {
    if (this.stopping || this.channel.swapStatus(PARKED, RESERVED) !== PARKED) return false;
    this.#slots.swapSpinner(this.number, 0);
    return true;
  }

  keepAlive(on: boolean): void {
    this.#link.keepAlive(on || this.stopping);
  }

  /** Lets it exit by itself, which flushes its output and runs its exit handlers. */
  stop(): void {
    if (this.stopping) return;
    if (!this.ready) return this.terminate();
    this.stopping = true;
    this.keepAlive(true);
    this.post({ byteloom: 'stop' });
    this.#timer = setTimeout(() => this.#link.terminate(), EXIT_MS);
  }

  terminate(): void {
    this.stopping = true;
    this.keepAlive(true);
    this.#link.terminate();
  }

  /** Counts down in steps, so that time which this thread spends blocked, and so deaf to the answer, is one step. */
  #awaitServe(limit: number, left: number): void {
    if (left <= 0)
      return this.#link.terminate(new Error(`it did not call serve within the startTimeout of ${limit} ms`));
    const step = Math.min(START_STEP_MS, Math.ceil(limit / 4));
    this.#timer = setTimeout(() => this.#awaitServe(limit, left - step), step);
    this.#timer.unref?.();
  }
}
