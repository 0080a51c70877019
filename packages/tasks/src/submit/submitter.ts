import { ByteloomError } from '@byteloom/core';
import { watchSignal } from '@byteloom/core/plugin';
import { checkArray, checkType } from '../common/checks.js';
import { Ids } from '../common/ids.js';
import { DEFAULT_LEVEL, QOS } from '../common/levels.js';
import { Failure } from '../graph/failure.js';
import { Job } from '../graph/job.js';
import type { Scope } from '../graph/scope.js';
import { holdEach } from '../memory/buffers.js';
import type { TaskModule } from '../task/module.js';
import { Request } from '../task/request.js';
import type { Supervisor } from '../threads/supervisor.js';
import type { SubmitOptions } from '../types.js';
import { InlineDriver, type InlineTasks } from './inline-driver.js';
import { snapshot } from './snapshot.js';
import { jobsOf } from './wait.js';

/** For each level, the request of every task that has no options. */
const PLAIN_REQUESTS = /* @__PURE__ */ QOS.map((_, level) => new Request<unknown>(level));

export function cancelOnAbort(job: Job, signal: AbortSignal): void {
  if (signal.aborted) job.markCancelled(signal.reason);
  else job.ensureExtras().cleanups.push(watchSignal(signal, (reason) => job.scope.scheduler.cancel(job, reason)));
}

interface Settings {
  readonly main: InlineTasks;
  readonly maxQueued: number;
}

/** Makes jobs out of calls to `submit`. */
export class Submitter {
  readonly ids = new Ids();
  readonly inline: InlineDriver;
  closed = false;
  readonly #settings: Settings;
  readonly #supervisor: Supervisor | undefined;

  /** It takes either the threads that run tasks, or else the module to run on this one. */
  constructor(settings: Settings, supervisor: Supervisor | undefined, module?: Promise<TaskModule>) {
    this.#settings = settings;
    this.#supervisor = supervisor;
    this.inline = new InlineDriver(settings.main, module, (scope, ...submission) => this.submit(scope, ...submission));
  }

  /** A submission that is at fault becomes a failed job, which refuses the readers of its output like any other. */
  submit(scope: Scope, name: string, args: readonly unknown[], options?: SubmitOptions, ranged = false): Job {
    const level = scope.parent?.level ?? DEFAULT_LEVEL;
    const request = options === undefined ? PLAIN_REQUESTS[level]! : new Request<unknown>(level);
    const job = this.create(scope, this.ids.next(), name);
    try {
      if (options !== undefined) request.parse(options, job);
      if (request.after.length > 0) request.after = jobsOf(scope, request.after);
      checkType('the task name', name, 'string');
      checkArray('the arguments', args);
      if (scope.limited) this.#checkRoom(scope);
      if (ranged) job.ensureExtras().ranged = true;
      if (options?.onProgress) job.ensureExtras().onProgress = options.onProgress;
      if (options?.signal) cancelOnAbort(job, options.signal);
      if (job.driver === this.inline) {
        job.args = this.#settings.main.has(name) ? [...args] : snapshot('the arguments', args);
        holdEach(args, job);
      } else if (!job.cancelled) this.#supervisor!.arguments.capture(job, args, options?.transfer);
    } catch (error) {
      job.failure = new Failure(error, job.id);
      if (request.after.length > 0) request.after = [];
    }
    if (job.holds && request.writes.length > 0) job.ensureExtras().writes = true;
    return this.add(job, request as Request<Job>);
  }

  create(scope: Scope, id: number, name: string): Job {
    const { main } = this.#settings;
    const driver = !this.#supervisor || (main.size > 0 && main.has(name)) ? this.inline : this.#supervisor.dispatcher;
    return new Job(id, typeof name === 'string' ? name : '', DEFAULT_LEVEL, scope, driver);
  }

  add(job: Job, request: Request<Job>): Job {
    job.level = request.level;
    if (request.label !== undefined) job.ensureExtras().label = request.label;
    if (request.long) job.ensureExtras().long = true;
    if (job.scope.parent?.cancelled) job.markCancelled();
    job.scope.scheduler.add(job, request);
    return job;
  }

  checkOpen(): void {
    if (this.closed) throw new ByteloomError('closed', 'the pool is closed', { advice: 'Create another.' });
  }

  #checkRoom({ size }: Scope): void {
    this.checkOpen();
    if (size < this.#settings.maxQueued) return;
    const advice = 'Await pool.room() before each submit, or raise maxQueued.';
    throw new ByteloomError('limit', `the pool holds ${size} unfinished tasks, which is its limit`, { advice });
  }
}
