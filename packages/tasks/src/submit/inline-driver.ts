import { after, nextTurn, now, soon } from '../common/timing.js';
import { Failure } from '../graph/failure.js';
import { READY, RUNNING, type Driver, type Job } from '../graph/job.js';
import type { Scope } from '../graph/scope.js';
import { Context, type ContextHost } from '../task/context.js';
import type { SubmitOptions, TaskHandle } from '../types.js';
import { waitIn } from './wait.js';

export type InlineTasks = ReadonlyMap<string, (this: Context, ...args: unknown[]) => unknown>;
type Submit = (scope: Scope, name: string, args: readonly unknown[], options: SubmitOptions | undefined) => Job;

/** Runs the tasks given under `main` on the pool's own thread, each on a turn of the event loop. */
export class InlineDriver implements Driver, ContextHost {
  readonly #jobs = new WeakMap<Context, Job>();
  readonly #contexts = new WeakMap<Job, Context>();
  readonly #tasks: InlineTasks;
  readonly #submit: Submit;

  constructor(tasks: InlineTasks, submit: Submit) {
    this.#tasks = tasks;
    this.#submit = submit;
  }

  start(job: Job): void {
    nextTurn(() => void (job.phase === READY && this.#run(job)));
  }

  withdraw(job: Job): boolean {
    return job.phase < RUNNING;
  }

  interrupt(job: Job, timeout: number | undefined): boolean {
    this.#contexts.get(job)!.interrupt();
    // This thread cannot be terminated, so the task is given up on.
    if (timeout !== undefined) job.ensureExtras().cleanups.push(after(timeout, () => this.#end(job)));
    return true;
  }

  isCancelled(context: Context): boolean {
    return this.#jobs.get(context)!.cancelled;
  }

  levelChanged(context: Context): void {
    this.#jobs.get(context)!.level = context.level;
  }

  send(context: Context, value: unknown): void {
    const onProgress = this.#jobs.get(context)!.extras?.onProgress;
    if (onProgress) soon(() => onProgress(value));
  }

  submit(context: Context, name: string, args: readonly unknown[], options: SubmitOptions | undefined): TaskHandle {
    return this.#submit(this.#childrenOf(context), name, args, options);
  }

  wait(context: Context, items: SubmitOptions['in']): Promise<void> {
    return waitIn(this.#childrenOf(context), items);
  }

  yield(): Promise<void> {
    return new Promise(nextTurn);
  }

  #childrenOf(context: Context): Scope {
    const job = this.#jobs.get(context)!;
    return job.scope.scheduler.childrenOf(job);
  }

  async #run(job: Job): Promise<void> {
    const context = new Context(this, job.id, job.level);
    const args = job.args as unknown[];
    this.#jobs.set(context, job);
    this.#contexts.set(job, context);
    if (job.extras?.ranged) context.takeRange(args);
    job.scope.scheduler.started(job, now());
    try {
      this.#end(job, await this.#tasks.get(job.functionName)!.apply(context, args));
    } catch (error) {
      this.#end(job, undefined, new Failure(error, job.id));
    }
  }

  #end(job: Job, value?: unknown, failure?: Failure): void {
    if (job.phase !== RUNNING) return;
    this.#contexts.get(job)!.ended = true;
    job.endedAt = now();
    job.scope.scheduler.finish(job, value, failure);
  }
}
