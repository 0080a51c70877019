import { checkChoice } from '@byteloom/core/plugin';
import { checkType } from '../common/checks.js';
import { after, now, soon } from '../common/timing.js';
import type { Job } from '../graph/job.js';
import type { PoolEvents } from '../types.js';

type Type = keyof PoolEvents;

/** Tells listeners what becomes of jobs. They are called in a microtask, never from inside the scheduler. */
export class Events {
  readonly #listeners: { [T in Type]: ((event: PoolEvents[T]) => void)[] } = {
    queued: [],
    started: [],
    succeeded: [],
    failed: [],
    timeout: [],
    error: [],
  };

  get watchesStarts(): boolean {
    return this.#listeners.started.length > 0;
  }

  on<T extends Type>(type: T, listener: (event: PoolEvents[T]) => void): () => void {
    const list = this.#listeners[checkChoice('the event', type, Object.keys(this.#listeners)) as T];
    checkType('the listener', listener, 'function');
    const entry = (event: PoolEvents[T]) => listener(event);
    list.push(entry);
    return () => {
      if (list.includes(entry)) list.splice(list.indexOf(entry), 1);
    };
  }

  added(job: Job): void {
    if (this.#listeners.queued.length > 0) this.#emit('queued', job.info);
  }

  started(job: Job): void {
    if (this.watchesStarts) this.#emit('started', job.info);
    const timeout = job.extras?.queue?.timeout;
    if (timeout !== undefined) this.#watchTime(job, timeout);
  }

  settled(job: Job): void {
    const { succeeded, failed } = this.#listeners;
    if (!job.failure && succeeded.length > 0) this.#emit('succeeded', job.info);
    if (job.failure && failed.length > 0) this.#emit('failed', { ...job.info, error: job.failure.error });
  }

  error(error: Error): void {
    if (!this.#emit('error', error)) console.error(error);
  }

  #watchTime(job: Job, timeout: number): void {
    let reported = false;
    const check = () => {
      if (reported || (job.endedAt ?? now()) - job.startedAt! < timeout) return;
      reported = true;
      if (this.#emit('timeout', job.info)) return;
      console.warn(
        `Task ${job.name} has run for more than the ${timeout} ms that queue ${job.ensureExtras().queue!.name} allows.`,
      );
    };
    // Again at the end, as this thread may have been too busy for the timer.
    job.ensureExtras().cleanups.push(after(Math.max(0, job.startedAt! + timeout - now()), check), check);
  }

  #emit<T extends Type>(type: T, event: PoolEvents[T]): boolean {
    for (const listener of this.#listeners[type]) soon(() => listener(event));
    return this.#listeners[type].length > 0;
  }
}
