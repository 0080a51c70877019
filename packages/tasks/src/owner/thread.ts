import { createThread, endThread } from '@byteloom/core/plugin';
import type { Job } from '../graph/job.js';
import type { Board } from '../ring/board.js';
import { BUSY, Desk, PARKED, RESERVED } from '../ring/desk.js';
import { now } from '../timing.js';
import { idCounter } from '../wire/ids.js';
import { Inbox } from '../wire/inbox.js';
import { parcelOf, type FromWorker, type ToWorker } from '../wire/messages.js';
import type { WorkerLink } from './platform.js';
import type { Settings } from './settings.js';

export type ThreadMessage = FromWorker | { byteloom: 'exit'; cause: unknown };

// How long a thread that was asked to exit has to do so.
const EXIT_MS = 1000;

/** One worker, as its pool sees it. */
export class Thread {
  readonly desk = new Desk();
  /** Its started jobs that have left their slots, by id. */
  readonly detached = new Map<number, Job>();
  readonly exited: Promise<void>;
  /** How many of its messages have been handled. */
  handled = 0;
  ready = false;
  /** Set once the pool has told it to end. */
  stopping = false;
  lastActive = now();
  private readonly link: WorkerLink;
  private fallback: ReturnType<typeof setTimeout> | undefined;

  constructor(
    readonly number: number,
    readonly dedicated: boolean,
    { platform, factory, url, unbundled }: Settings,
    private readonly board: Board,
    handle: (thread: Thread, message: ThreadMessage) => void,
  ) {
    const identity = createThread();
    const inbox = new Inbox<ThreadMessage>(
      (message) => handle(this, message),
      () => unbundled,
    );
    let resolve: () => void;
    this.exited = new Promise((done) => (resolve = done));
    const exit = (cause: unknown) => {
      clearTimeout(this.fallback);
      endThread(identity);
      inbox.push({ byteloom: 'exit', cause });
      resolve();
    };
    this.link = platform.spawn(factory, { message: inbox.push, exit });
    const memory = { board: board.buffer, desk: this.desk.buffer, idCounter: idCounter() };
    const { timeOrigin } = performance;
    this.post({ byteloom: 'setup', number, identity, ...memory, timeOrigin, url, unbundled, dedicated });
  }

  post(message: ToWorker): void {
    this.link.post(message, parcelOf(message)?.transfer);
    this.desk.countMail();
  }

  /** Wakes it if it has that status. */
  rouse(status: number): boolean {
    if (this.desk.swapStatus(status, BUSY) !== status) return false;
    this.post({ byteloom: 'wake' });
    return true;
  }

  /** Keeps it from taking tasks, if it has none. */
  reserve(): boolean {
    if (this.stopping || this.desk.swapStatus(PARKED, RESERVED) !== PARKED) return false;
    this.board.swapSpinner(this.number, 0);
    return true;
  }

  keepAlive(on: boolean): void {
    this.link.keepAlive(on || this.stopping);
  }

  /** Lets it exit by itself, which flushes its output and runs its exit handlers. */
  stop(): void {
    if (this.stopping) return;
    if (!this.ready) return this.terminate();
    this.stopping = true;
    this.keepAlive(true);
    this.post({ byteloom: 'stop' });
    this.fallback = setTimeout(() => this.link.terminate(), EXIT_MS);
  }

  terminate(): void {
    this.stopping = true;
    this.keepAlive(true);
    this.link.terminate();
  }
}
