import { ByteloomError } from '@byteloom/core';
import { describe } from '@byteloom/core/plugin';
import { now } from '../common/timing.js';
import type { TaskSlots } from '../memory/task-slots.js';
import { AWAITING, PARKED, STARTING } from '../memory/worker-channel.js';
import type { ToWorker } from '../messages/protocol.js';
import { BufferRegistry } from './buffer-registry.js';
import { HOW_TO_START, type ThreadSettings } from './platform.js';
import { WorkerHandle, type ThreadMessage } from './worker-handle.js';

export function crashed(problem: string, cause: unknown, advice?: string): ByteloomError {
  const reason = cause === undefined ? '' : `: ${cause instanceof Error ? cause.message : describe(cause)}`;
  return new ByteloomError('crashed', problem + reason, { cause, advice });
}

/** A pool's threads: it starts, wakes, replaces and ends them. */
export class WorkerSet {
  threads: WorkerHandle[] = [];
  readonly buffers = new BufferRegistry((message) => this.#broadcast(message));
  /** Why the pool can run nothing any more. */
  broken: { error: unknown } | undefined;
  /** Deaths that no task accounts for, since a task last ended. */
  unexplainedDeaths = 0;
  readonly #names = new Map<string, number>();
  /** Threads that take tasks from the ready rings, and are not stopping. */
  #regular: WorkerHandle[] = [];
  #spawned = 0;
  #loaded = false;
  #alive = false;
  #closed = false;
  #shrinking: ReturnType<typeof setTimeout> | undefined;
  readonly #settings: ThreadSettings;
  readonly #slots: TaskSlots;
  readonly #handle: (thread: WorkerHandle, message: ThreadMessage) => void;

  constructor(
    settings: ThreadSettings,
    slots: TaskSlots,
    handle: (thread: WorkerHandle, message: ThreadMessage) => void,
  ) {
    this.#settings = settings;
    this.#slots = slots;
    this.#handle = handle;
  }

  /** The number that workers know a task's name by. */
  indexOf(name: string): number {
    const index = this.#names.get(name);
    if (index !== undefined) return index;
    this.#broadcast({ byteloom: 'name', name });
    this.#names.set(name, this.#names.size);
    return this.#names.size - 1;
  }

  /** Returns nothing, and marks the pool broken, if a worker cannot be made. */
  spawn(dedicated: boolean): WorkerHandle | undefined {
    if (this.broken || this.#closed) return undefined;
    let thread;
    try {
      thread = new WorkerHandle(++this.#spawned, dedicated, this.#settings, this.#slots, this.#handle);
    } catch (error) {
      this.#break(error);
      return undefined;
    }
    const names = [...this.#names.keys()].map((name): ToWorker => ({ byteloom: 'name', name }));
    thread.start([...names, ...this.buffers.messages()]);
    thread.keepAlive(this.#alive);
    this.threads.push(thread);
    if (!dedicated) this.#regular.push(thread);
    this.#shrinkLater();
    return thread;
  }

  /** Starts threads up to the minimum, and more if there is work. */
  fill(): void {
    while (this.#regular.length < this.#settings.min) if (!this.spawn(false)) break;
    this.wake();
  }

  /** Sees to it that a thread is on its way for each task on offer, as far as threads go. */
  wake(): void {
    const slots = this.#slots;
    const regular = this.#regular;
    const room = this.#settings.max - regular.length;
    if (room <= 0 && !slots.sleepers) return;
    // In this order, as the spinner steps down before it takes a task.
    let wanted = slots.backlog();
    const { spinner } = slots;
    if (spinner !== 0) wanted--;
    if (wanted <= 0) return;
    slots.sleepers = false;
    for (const thread of regular) if (wanted > 0 && thread.number !== spinner && thread.wake(PARKED)) wanted--;
    // A thread with suspended tasks may be deep in a task that it has resumed, so it counts for nothing.
    if (wanted > 0) for (const thread of regular) thread.wake(AWAITING);
    for (const { channel } of regular) {
      const { status } = channel;
      if (status === STARTING) wanted--;
      else if (status === PARKED || status === AWAITING) slots.sleepers = true;
    }
    for (let count = Math.min(wanted, room); count > 0; count--) this.spawn(false);
  }

  /** An idle thread, which now waits for a `run` message. */
  reserve(): WorkerHandle | undefined {
    return this.#regular.find((thread) => thread.reserve());
  }

  keepAlive(on: boolean): void {
    if (on === this.#alive) return;
    this.#alive = on;
    for (const thread of this.threads) thread.keepAlive(on);
  }

  onReady(thread: WorkerHandle): void {
    this.#loaded = thread.ready = true;
    thread.lastActive = now();
  }

  onUnloadable(thread: WorkerHandle, error: unknown): void {
    const typescript = (error as { code?: unknown } | null)?.code === 'ERR_UNKNOWN_FILE_EXTENSION';
    if (typescript && error instanceof Error) {
      error.message += `. Pass the compiled JavaScript file, or run Node with a TypeScript loader. ${HOW_TO_START}`;
    }
    this.#countDeath(error);
    this.terminate(thread);
  }

  /** `blamed` says whether a task was running, whose failure tells of the death. Returns an error if none does. */
  onExit(thread: WorkerHandle, cause: unknown, blamed: boolean): Error | undefined {
    this.threads = this.threads.filter((other) => other !== thread);
    this.#dismiss(thread);
    this.#slots.swapSpinner(thread.number, 0);
    if (thread.stopping || blamed) return undefined;
    const error = thread.ready
      ? crashed('a worker died while it ran no task', cause)
      : crashed('a worker died before it was ready', cause, HOW_TO_START);
    this.#countDeath(error);
    return this.broken ? undefined : error;
  }

  terminate(thread: WorkerHandle): void {
    this.#dismiss(thread);
    thread.terminate();
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#shrinking);
    for (const thread of this.threads) thread.stop();
    await Promise.all(this.threads.map(({ exited }) => exited));
  }

  #countDeath(error: unknown): void {
    if (!this.#loaded || ++this.unexplainedDeaths > 2 * this.#settings.max + 2) this.#break(error);
  }

  #break(error: unknown): void {
    this.broken ??= { error };
    for (const thread of this.threads) this.terminate(thread);
  }

  #dismiss(thread: WorkerHandle): void {
    this.#regular = this.#regular.filter((other) => other !== thread);
  }

  #broadcast(message: ToWorker): void {
    for (const thread of this.threads) thread.post(message);
  }

  #shrinkLater(): void {
    const { min, idleTimeout } = this.#settings;
    if (this.#shrinking || this.#regular.length <= min) return;
    const shrink = () => {
      this.#shrinking = undefined;
      const idleSince = now() - idleTimeout;
      for (const thread of this.#regular.toReversed()) {
        if (this.#regular.length <= min || !thread.ready || thread.lastActive > idleSince || !thread.reserve())
          continue;
        this.#dismiss(thread);
        thread.stop();
      }
      this.wake();
      this.#shrinkLater();
    };
    this.#shrinking = setTimeout(shrink, Math.max(idleTimeout / 4, 10));
    this.#shrinking.unref?.();
  }
}
