import { soon } from '../common/timing.js';
import { Failure } from '../graph/failure.js';
import type { Job } from '../graph/job.js';
import { TaskSlots } from '../memory/task-slots.js';
import { ValueReader } from '../memory/values.js';
import { DETACHED, FETCH, FIRST, KEY, KIND, RETURNED, SECOND, SKIPPED, VALUE } from '../memory/worker-channel.js';
import { unpack, type Envelope } from '../messages/envelope.js';
import { unpackError } from '../messages/errors.js';
import type { ChildMessage, Outcome } from '../messages/protocol.js';
import type { PoolSnapshot } from '../types.js';
import { Arguments } from './arguments.js';
import { Dispatcher } from './dispatcher.js';
import type { ThreadSettings } from './platform.js';
import { ReportPoller, type ReportSource } from './report-poller.js';
import type { WorkerHandle, ThreadMessage } from './worker-handle.js';
import { crashed, WorkerSet } from './worker-set.js';

/** A value that only passes through this thread, and so stays in its envelope. */
export class Relayed {
  constructor(readonly envelope: Envelope) {}
}

const open = (job: Job, envelope: Envelope) => (job.extras?.relayed ? new Relayed(envelope) : unpack(envelope));

/** A pool's side of its worker threads. It turns their reports and messages into calls to the scheduler. */
export class Supervisor implements ReportSource {
  readonly slots = new TaskSlots();
  readonly workers: WorkerSet;
  readonly dispatcher: Dispatcher;
  readonly arguments: Arguments;
  /** Tasks that wait for this thread, and so do not keep the process alive. */
  #parked = 0;
  readonly #poller = new ReportPoller(this.slots, this);
  readonly #reader = new ValueReader();
  readonly #onChild: (thread: WorkerHandle, message: ChildMessage) => void;
  readonly #onError: (error: Error) => void;

  constructor(
    settings: ThreadSettings,
    onChild: (thread: WorkerHandle, message: ChildMessage) => void,
    onError: (error: Error) => void,
  ) {
    this.#onChild = onChild;
    this.#onError = onError;
    this.workers = new WorkerSet(settings, this.slots, (thread, message) => this.#receive(thread, message));
    this.dispatcher = new Dispatcher(this.slots, this.workers, this.#poller.schedulePoll);
    this.arguments = new Arguments(this.workers.buffers);
  }

  poll(submitting = false): boolean {
    let progressed = false;
    for (const thread of this.workers.threads) if (this.#drain(thread)) progressed = true;
    this.dispatcher.refill(submitting);
    return progressed;
  }

  inFlight(): number {
    return this.dispatcher.active + this.dispatcher.linked - this.#parked;
  }

  park(parked: boolean): void {
    this.#parked += parked ? 1 : -1;
    this.#poller.schedulePoll();
  }

  keepAlive(on: boolean): void {
    this.workers.keepAlive(on);
  }

  describeThreads(): PoolSnapshot['threads'] {
    return this.workers.threads.map((thread) => {
      const tasks = this.#jobsOf(thread).map(({ id }) => id);
      const state = thread.stopping ? 'stopping' : tasks.length > 0 ? 'busy' : thread.ready ? 'idle' : 'starting';
      return { id: thread.number, state, tasks };
    });
  }

  /** The jobs that the thread has taken and not finished. */
  #jobsOf(thread: WorkerHandle): Job[] {
    const owned = (job: Job | undefined): job is Job => !!job && this.slots.threadOf(job.slot) === thread.number;
    return [...thread.detached.values(), ...this.dispatcher.allocator.jobs.filter(owned)];
  }

  #drain(thread: WorkerHandle): boolean {
    const { channel } = thread;
    if (!channel.refresh()) return false;
    let progressed = false;
    for (let at = channel.take(thread.handled); at >= 0; at = channel.take(thread.handled)) {
      this.#report(thread, channel.doubles, at);
      progressed = true;
    }
    channel.free();
    return progressed;
  }

  #report(thread: WorkerHandle, report: Float64Array, at: number): void {
    const key = report[at + KEY]!;
    const first = report[at + FIRST]!;
    const job = this.#jobAt(thread, key);
    switch (report[at + KIND]) {
      case RETURNED:
        return this.#end(thread, job, first, report[at + SECOND]!, this.#reader.read(report, at + VALUE));
      case DETACHED:
        this.dispatcher.allocator.release(job);
        thread.detached.set(job.id, job);
        job.thread = thread.number;
        return job.scope.scheduler.started(job, first);
      case FETCH:
        return this.dispatcher.deliver(job, thread);
      case SKIPPED:
        return this.#finish(thread, job, undefined);
      default:
        job.level = first | 0;
    }
  }

  #jobAt(thread: WorkerHandle, key: number): Job {
    return (key >= 0 ? this.dispatcher.allocator.jobs[key] : thread.detached.get(-key))!;
  }

  #end(thread: WorkerHandle, job: Job, start: number, end: number, value: unknown, failure?: Failure): void {
    if (job.slot < 0) thread.detached.delete(job.id);
    job.thread = thread.number;
    job.scope.scheduler.started(job, start);
    thread.lastActive = job.endedAt = end;
    this.#finish(thread, job, value, failure);
  }

  #finish(thread: WorkerHandle, job: Job, value: unknown, failure?: Failure): void {
    this.workers.unexplainedDeaths = 0;
    this.dispatcher.finish(job, value, failure);
    if (thread.dedicated) thread.stop();
  }

  #endByMessage(thread: WorkerHandle, message: { key: number; start: number; end: number } & Outcome): void {
    const job = this.#jobAt(thread, message.key);
    let value: unknown;
    let failure: Failure | undefined;
    try {
      if (message.thrown) throw unpackError(message.thrown);
      job.scope.countResult(message.envelope!.byteLength);
      value = open(job, message.envelope!);
    } catch (error) {
      failure = new Failure(error, job.id);
    }
    this.#end(thread, job, message.start, message.end, value, failure);
  }

  #receive(thread: WorkerHandle, message: ThreadMessage): void {
    this.#drain(thread);
    switch (message.byteloom) {
      case 'reported':
        break;
      case 'serving':
        thread.clearTimer();
        break;
      case 'ready':
        this.workers.onReady(thread);
        break;
      case 'unloadable':
        this.workers.onUnloadable(thread, unpackError(message.thrown));
        break;
      case 'report':
        this.#report(thread, message.report, 0);
        break;
      case 'ended':
        this.#endByMessage(thread, message);
        break;
      case 'progress': {
        const job = thread.detached.get(message.id)!;
        const onProgress = job.extras?.onProgress;
        if (onProgress) soon(() => onProgress(open(job, message.envelope)));
        break;
      }
      case 'exit':
        this.#onExit(thread, message.cause);
        break;
      default:
        this.#onChild(thread, message);
    }
    thread.handled++;
    this.#poller.schedulePoll();
  }

  #onExit(thread: WorkerHandle, cause: unknown): void {
    const { workers, dispatcher } = this;
    const lost = this.#jobsOf(thread).filter((job) => !dispatcher.requeue(job));
    const unexplained = workers.onExit(thread, cause, thread.ready && lost.length > 0);
    if (unexplained) this.#onError(unexplained);
    thread.detached.clear();
    for (const job of lost) {
      const error = thread.stopping
        ? crashed("the task's thread was terminated, to stop another task on it", undefined)
        : crashed('the thread died while it ran the task', cause);
      const children = job.extras?.children;
      dispatcher.finish(job, undefined, new Failure(workers.broken ? workers.broken.error : error, job.id));
      if (children) job.scope.scheduler.cancelAll(children, error);
    }
    workers.fill();
  }
}
