import { QOS } from '../common/levels.js';
import { checkTimeout, fromNanoseconds } from '../common/timing.js';
import type { CancelOptions, Qos, Task, TaskInfo, TaskState } from '../types.js';
import type { Job } from './job.js';
import type { Scope } from './scope.js';

const RESOLVED = /* @__PURE__ */ Promise.resolve();
const sourceOf = Function.prototype.toString;
let resolverSource: string;
void new Promise((resolve) => (resolverSource = sourceOf.call(resolve)));

/** Whether a callback is a promise's own `resolve`, which is what `await` and `Promise.all` pass to `then`. */
const isResolver = (callback: unknown): boolean =>
  typeof callback === 'function' && callback.name === '' && sourceOf.call(callback) === resolverSource;

/**
 * The user's handle on a job. Programs keep many, and copying what they keep is most of what a small task costs. So
 * once the job has succeeded, the handle takes the few values that it needs and lets the job be collected.
 */
export class Handle implements Task {
  readonly id: number;
  readonly name: string;
  readonly #scope: Scope;
  #job: Job | undefined;
  #value: unknown;
  #level = 0;
  // Whole numbers, as those are stored in place and a fraction in an object of its own.
  #waitNanoseconds: number | undefined;
  #runNanoseconds: number | undefined;

  constructor(job: Job) {
    this.id = job.id;
    this.name = job.name;
    this.#scope = job.scope;
    this.#job = job;
    job.handle = this;
    if (job.retired) Handle.onRetired(this);
  }

  /** A failure has yet to reach its readers, and a trace shows finished dependencies too, so those keep the job. */
  static onRetired(handle: Handle): void {
    const job = handle.#job!;
    if (job.failure || job.scope.scheduler.tracing) return;
    handle.#job = undefined;
    handle.#value = job.value;
    handle.#level = job.level;
    handle.#waitNanoseconds = job.waitNanoseconds;
    handle.#runNanoseconds = job.runNanoseconds;
  }

  static isIn(scope: Scope, value: unknown): value is Handle {
    return value instanceof Handle && value.#scope === scope;
  }

  /** Nothing if the job has succeeded and is gone. */
  static jobOf(handle: Handle): Job | undefined {
    return handle.#job;
  }

  static resultOf(handle: Handle): unknown {
    return handle.#job ? handle.#job.value : handle.#value;
  }

  get qos(): Qos {
    return QOS[this.#job?.level ?? this.#level]!;
  }

  get state(): TaskState {
    return this.#job?.state ?? 'succeeded';
  }

  get waitTime(): number | undefined {
    return this.#job ? this.#job.waitTime : fromNanoseconds(this.#waitNanoseconds);
  }

  get runTime(): number | undefined {
    return this.#job ? this.#job.runTime : fromNanoseconds(this.#runNanoseconds);
  }

  get [Symbol.toStringTag](): string {
    return 'Promise';
  }

  cancel(options: CancelOptions = {}): boolean {
    const timeout = checkTimeout(options);
    return this.#job !== undefined && this.#scope.scheduler.cancel(this.#job, undefined, timeout);
  }

  then<A = unknown, B = never>(
    fulfilled?: ((value: unknown) => A | PromiseLike<A>) | null,
    rejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    if (this.#job) return this.#job.promise().then(fulfilled, rejected);
    if (!rejected || !isResolver(fulfilled)) return Promise.resolve(this.#value).then(fulfilled, rejected);
    // It only schedules its own promise's callbacks, so calling it now is safe, and saves two promises and a microtask.
    fulfilled!(this.#value);
    return RESOLVED as Promise<A>;
  }

  catch<B = never>(rejected?: ((reason: unknown) => B | PromiseLike<B>) | null): Promise<unknown> {
    return this.then(undefined, rejected);
  }

  finally(callback?: (() => void) | null): Promise<unknown> {
    return this.then().finally(callback);
  }

  [Symbol.for('nodejs.util.inspect.custom')](): TaskInfo {
    return infoOf(this);
  }
}

/** A plain copy, which does not change as the task goes on. */
export const infoOf = ({ id, name, qos, state, waitTime, runTime }: TaskInfo): TaskInfo => ({
  id,
  name,
  qos,
  state,
  waitTime,
  runTime,
});
