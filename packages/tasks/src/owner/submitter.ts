import { ByteloomError } from '@byteloom/core';
import { Failure } from '../graph/failure.js';
import { Job } from '../graph/job.js';
import type { Scope } from '../graph/scope.js';
import { checkArray, checkType, DEFAULT_LEVEL, Request } from '../request.js';
import { watchSignal } from '../signals.js';
import type { SubmitOptions } from '../types.js';
import { Ids } from '../wire/ids.js';
import { holdEach } from '../wire/memory.js';
import { ownRequest } from './handles.js';
import { LocalDriver } from './local.js';
import type { Settings } from './settings.js';
import type { Workers } from './workers.js';

export function cancelOnAbort(job: Job, signal: AbortSignal): void {
  if (signal.aborted) job.markCancelled(signal.reason);
  else job.more.cleanups.push(watchSignal(signal, (reason) => job.scope.scheduler.cancel(job, reason)));
}

/** Makes jobs out of calls to `submit`. */
export class Submitter {
  readonly ids = new Ids();
  readonly local: LocalDriver;
  closed = false;

  constructor(
    private readonly settings: Settings,
    private readonly workers: Workers,
  ) {
    this.local = new LocalDriver(settings.main, this);
  }

  /** A submission that is at fault becomes a failed job, which refuses the readers of its output like any other. */
  submit(scope: Scope, name: string, args: readonly unknown[], options?: SubmitOptions, ranged = false): Job {
    const request = new Request(scope.parent?.level ?? DEFAULT_LEVEL);
    const job = this.create(scope, this.ids.next(), name);
    try {
      if (options !== undefined) request.parse(options, job);
      ownRequest(scope, request);
      checkType('the task name', name, 'string');
      checkArray('the arguments', args);
      if (scope.limited) this.checkRoom(scope);
      if (ranged) job.more.ranged = true;
      if (options?.onProgress) job.more.onProgress = options.onProgress;
      if (options?.signal) cancelOnAbort(job, options.signal);
      if (job.driver === this.local) holdEach((job.args = [...args]), job);
      else if (!job.cancelled) this.workers.arguments.capture(job, args, options?.transfer);
    } catch (error) {
      job.failure = new Failure(error, job.id);
      request.after = [];
    }
    if (job.holds && request.writes.length > 0) job.more.writes = true;
    return this.add(job, request as Request<Job>);
  }

  create(scope: Scope, id: number, name: string): Job {
    const { main } = this.settings;
    const driver = main.size > 0 && main.has(name) ? this.local : this.workers.dispatcher;
    return new Job(id, typeof name === 'string' ? name : '', DEFAULT_LEVEL, scope, driver);
  }

  add(job: Job, request: Request<Job>): Job {
    job.level = request.level;
    if (request.label !== undefined) job.more.label = request.label;
    if (request.long) job.more.long = true;
    if (job.scope.parent?.cancelled) job.markCancelled();
    job.scope.scheduler.add(job, request);
    return job;
  }

  checkOpen(): void {
    if (this.closed) throw new ByteloomError('closed', 'the pool is closed', { advice: 'Create another.' });
  }

  private checkRoom({ size }: Scope): void {
    this.checkOpen();
    if (size < this.settings.maxQueued) return;
    const advice = 'Await pool.room() before each submit, or raise maxQueued.';
    throw new ByteloomError('limit', `the pool holds ${size} unfinished tasks, which is its limit`, { advice });
  }
}
