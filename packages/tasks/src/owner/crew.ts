import { ByteloomError } from '@byteloom/core';
import { describe } from '@byteloom/core/plugin';
import type { Board } from '../ring/board.js';
import { DOZING, PARKED, STARTING } from '../ring/desk.js';
import { now } from '../timing.js';
import type { ToWorker } from '../wire/messages.js';
import { Buffers } from './buffers.js';
import type { Settings } from './settings.js';
import { Thread, type ThreadMessage } from './thread.js';

const HOW_TO_START =
  'With a bundler, pass createPool a function that returns a Worker whose file calls serve(tasks) from ' +
  "'@byteloom/tasks/worker'.";

export function crashed(problem: string, cause: unknown, advice?: string): ByteloomError {
  const reason = cause === undefined ? '' : `: ${cause instanceof Error ? cause.message : describe(cause)}`;
  return new ByteloomError('crashed', problem + reason, { cause, advice });
}

/** A pool's threads: it starts, wakes, replaces and ends them. */
export class Crew {
  threads: Thread[] = [];
  readonly buffers = new Buffers((message) => this.broadcast(message));
  /** Why the pool can run nothing any more. */
  broken: { error: unknown } | undefined;
  /** Deaths that no task accounts for, since a task last ended. */
  strikes = 0;
  private readonly names = new Map<string, number>();
  /** Threads that take tasks from the board, and are not stopping. */
  private regular: Thread[] = [];
  private spawned = 0;
  private loaded = false;
  private alive = false;
  private closed = false;
  private shrinking: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly board: Board,
    private readonly handle: (thread: Thread, message: ThreadMessage) => void,
  ) {}

  /** The number that workers know a task's name by. */
  indexOf(name: string): number {
    const index = this.names.get(name);
    if (index !== undefined) return index;
    this.broadcast({ byteloom: 'name', name });
    return this.names.set(name, this.names.size).size - 1;
  }

  /** Returns nothing, and marks the pool broken, if a worker cannot be made. */
  spawn(dedicated: boolean): Thread | undefined {
    if (this.broken || this.closed) return undefined;
    let thread;
    try {
      thread = new Thread(++this.spawned, dedicated, this.settings, this.board, this.handle);
    } catch (error) {
      return void this.break(error);
    }
    for (const name of this.names.keys()) thread.post({ byteloom: 'name', name });
    for (const message of this.buffers.messages()) thread.post(message);
    thread.keepAlive(this.alive);
    this.threads.push(thread);
    if (!dedicated) this.regular.push(thread);
    this.shrinkLater();
    return thread;
  }

  /** Starts threads up to the minimum, and more if there is work. */
  fill(): void {
    while (this.regular.length < this.settings.min && this.spawn(false));
    this.wake();
  }

  /** Sees to it that a thread is on its way for each task on offer, as far as threads go. */
  wake(): void {
    const { board, regular } = this;
    const room = this.settings.max - regular.length;
    if (room <= 0 && !board.sleepers) return;
    // In this order, as the spinner steps down before it takes a task.
    let wanted = board.backlog();
    const { spinner } = board;
    if (spinner !== 0) wanted--;
    if (wanted <= 0) return;
    board.sleepers = false;
    for (const thread of regular) if (wanted > 0 && thread.number !== spinner && thread.rouse(PARKED)) wanted--;
    // A dozing thread may be deep in a task that it has resumed, so it counts for nothing.
    if (wanted > 0) for (const thread of regular) thread.rouse(DOZING);
    for (const { desk } of regular) {
      const { status } = desk;
      if (status === STARTING) wanted--;
      else if (status === PARKED || status === DOZING) board.sleepers = true;
    }
    for (let count = Math.min(wanted, room); count > 0; count--) this.spawn(false);
  }

  /** An idle thread, which now waits for a `run` message. */
  reserve(): Thread | undefined {
    return this.regular.find((thread) => thread.reserve());
  }

  keepAlive(on: boolean): void {
    if (on === this.alive) return;
    this.alive = on;
    for (const thread of this.threads) thread.keepAlive(on);
  }

  onReady(thread: Thread): void {
    this.loaded = thread.ready = true;
    thread.lastActive = now();
  }

  onUnloadable(thread: Thread, error: unknown): void {
    const typescript = (error as { code?: unknown } | null)?.code === 'ERR_UNKNOWN_FILE_EXTENSION';
    if (typescript && error instanceof Error) {
      error.message += `. Pass the compiled JavaScript file, or run Node with a TypeScript loader. ${HOW_TO_START}`;
    }
    this.strike(error);
    this.terminate(thread);
  }

  /** `blamed` says whether a task was running, whose failure tells of the death. Returns an error if none does. */
  onExit(thread: Thread, cause: unknown, blamed: boolean): Error | undefined {
    this.threads = this.threads.filter((other) => other !== thread);
    this.dismiss(thread);
    this.board.swapSpinner(thread.number, 0);
    if (thread.stopping || blamed) return undefined;
    const error = thread.ready
      ? crashed('a worker died while it ran no task', cause)
      : crashed('a worker died before it was ready', cause, HOW_TO_START);
    this.strike(error);
    return this.broken ? undefined : error;
  }

  terminate(thread: Thread): void {
    this.dismiss(thread);
    thread.terminate();
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.shrinking);
    for (const thread of this.threads) thread.stop();
    await Promise.all(this.threads.map(({ exited }) => exited));
  }

  private strike(error: unknown): void {
    if (!this.loaded || ++this.strikes > 2 * this.settings.max + 2) this.break(error);
  }

  private break(error: unknown): void {
    this.broken ??= { error };
    for (const thread of this.threads) this.terminate(thread);
  }

  private dismiss(thread: Thread): void {
    this.regular = this.regular.filter((other) => other !== thread);
  }

  private broadcast(message: ToWorker): void {
    for (const thread of this.threads) thread.post(message);
  }

  private shrinkLater(): void {
    const { min, idleTimeout } = this.settings;
    if (this.shrinking || this.regular.length <= min) return;
    const shrink = () => {
      this.shrinking = undefined;
      const idleSince = now() - idleTimeout;
      for (const thread of this.regular.toReversed()) {
        if (this.regular.length <= min || !thread.ready || thread.lastActive > idleSince || !thread.reserve()) continue;
        this.dismiss(thread);
        thread.stop();
      }
      this.wake();
      this.shrinkLater();
    };
    this.shrinking = setTimeout(shrink, Math.max(idleTimeout / 4, 10));
    this.shrinking.unref?.();
  }
}
