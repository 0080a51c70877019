import { Fifo } from '../common/fifo.js';
import { MAX_PASSED_OVER, QOS } from '../common/levels.js';
import { after, nextTurn, now, soon } from '../common/timing.js';
import { Failure } from '../graph/failure.js';
import { Handle } from '../graph/handle.js';
import { READY, RUNNING, type Driver, type Job } from '../graph/job.js';
import type { Scope } from '../graph/scope.js';
import { packError, unpackError } from '../messages/errors.js';
import { Context, type ContextHost } from '../task/context.js';
import type { TaskFunction, TaskModule } from '../task/module.js';
import type { ChildTask, SubmitOptions } from '../types.js';
import { snapshot } from './snapshot.js';
import { waitIn } from './wait.js';

export type InlineTasks = ReadonlyMap<string, TaskFunction>;
type Submit = (scope: Scope, name: string, args: readonly unknown[], options: SubmitOptions | undefined) => Job;

/**
 * Runs tasks on the pool's own thread, one for each turn of the event loop: those given under `main`, and all the
 * others too where there is no shared memory.
 */
export class InlineDriver implements Driver, ContextHost {
  readonly #jobs = new WeakMap<Context, Job>();
  readonly #contexts = new WeakMap<Job, Context>();
  readonly #main: InlineTasks;
  readonly #submit: Submit;
  /** The ready jobs of each level, and how often in a row it has been passed over. */
  readonly #lanes = QOS.map(() => ({ jobs: new Fifo<Job>(), passedOver: 0 }));
  /** Finds any other task, or throws why it cannot. */
  #find: ((name: string) => TaskFunction) | undefined;
  /** Whether a turn is on its way, or the module still is. */
  #scheduled = false;

  constructor(main: InlineTasks, module: Promise<TaskModule> | undefined, submit: Submit) {
    this.#main = main;
    this.#submit = submit;
    if (module) void this.#load(module);
  }

  start(job: Job): void {
    this.#lanes[job.level]!.jobs.push(job);
    this.#schedule();
  }

  withdraw(job: Job): boolean {
    return job.phase < RUNNING;
  }

  interrupt(job: Job, timeout: number | undefined): boolean {
    // Later, as listeners on its signal must not run inside the scheduler.
    soon(() => this.#contexts.get(job)!.interrupt());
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
    const job = this.#jobs.get(context)!;
    const onProgress = job.extras?.onProgress;
    if (!onProgress) return;
    const sent = this.#main.has(job.functionName) ? value : snapshot('the progress value', value);
    soon(() => onProgress(sent));
  }

  submit(context: Context, name: string, args: readonly unknown[], options: SubmitOptions | undefined): ChildTask {
    return new Handle(this.#submit(this.#childrenOf(context), name, args, options));
  }

  wait(context: Context, items: SubmitOptions['in']): Promise<void> {
    return waitIn(this.#childrenOf(context), items);
  }

  async yield({ level }: Context): Promise<void> {
    for (let turns = 0; turns < MAX_PASSED_OVER; turns++) {
      await new Promise<void>(nextTurn);
      if (this.#topLevel() <= level) return;
    }
  }

  async #load(loading: Promise<TaskModule>): Promise<void> {
    this.#scheduled = true;
    try {
      const module = await loading;
      this.#find = (name) => module.task(name);
    } catch (error) {
      this.#find = () => {
        throw error;
      };
    }
    this.#scheduled = false;
    this.#schedule();
  }

  #schedule(): void {
    if (this.#scheduled || this.#topLevel() < 0) return;
    this.#scheduled = true;
    nextTurn(() => {
      const job = this.#take();
      this.#scheduled = false;
      // First, so that a task which yields comes after the next one.
      this.#schedule();
      if (job) void this.#run(job);
    });
  }

  /** The most urgent level with work, or -1. Jobs that were cancelled while they waited are dropped here. */
  #topLevel(): number {
    for (const { jobs } of this.#lanes) while (jobs.size > 0 && jobs.peek()!.phase !== READY) jobs.shift();
    return this.#lanes.findLastIndex(({ jobs }) => jobs.size > 0);
  }

  #take(): Job | undefined {
    const top = this.#lanes[this.#topLevel()];
    if (!top) return undefined;
    const waiting = this.#lanes.filter((lane) => lane !== top && lane.jobs.size > 0);
    for (const lane of waiting) lane.passedOver++;
    const chosen = waiting.findLast(({ passedOver }) => passedOver > MAX_PASSED_OVER) ?? top;
    chosen.passedOver = 0;
    return chosen.jobs.shift();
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
    const main = this.#main.get(job.functionName);
    // What a worker would have sent is copied, so that a program gets the same with threads and without.
    try {
      const result = await (main ?? this.#find!(job.functionName)).apply(context, args);
      this.#end(job, main ? result : snapshot("the task's result", result));
    } catch (error) {
      this.#end(job, undefined, new Failure(main ? error : unpackError(packError(error)), job.id));
    }
  }

  #end(job: Job, value?: unknown, failure?: Failure): void {
    if (job.phase !== RUNNING) return;
    this.#contexts.get(job)!.ended = true;
    job.endedAt = now();
    job.scope.scheduler.finish(job, value, failure);
  }
}
