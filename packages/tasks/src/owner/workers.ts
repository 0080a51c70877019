import { Failure } from '../graph/failure.js';
import type { Job } from '../graph/job.js';
import { Board } from '../ring/board.js';
import { DETACHED, FETCH, FIRST, KEY, KIND, RETURNED, SECOND, SKIPPED, VALUE } from '../ring/desk.js';
import { ValueReader } from '../ring/values.js';
import { soon } from '../timing.js';
import { unpackError } from '../wire/errors.js';
import type { ChildMessage, Outcome } from '../wire/messages.js';
import { unpack, type Parcel } from '../wire/parcel.js';
import { Arguments } from './arguments.js';
import { crashed, Crew } from './crew.js';
import { Dispatcher } from './dispatcher.js';
import { Pump, type Source } from './pump.js';
import type { Settings } from './settings.js';
import type { Thread, ThreadMessage } from './thread.js';

/** A value that only passes through this thread, and so stays in its parcel. */
export class Relayed {
  constructor(readonly parcel: Parcel) {}
}

const open = (job: Job, parcel: Parcel) => (job.extras?.relayed ? new Relayed(parcel) : unpack(parcel));

/** A pool's side of its worker threads. It turns their reports and messages into calls to the scheduler. */
export class Workers implements Source {
  readonly board = new Board();
  readonly crew: Crew;
  readonly dispatcher: Dispatcher;
  readonly arguments: Arguments;
  /** Tasks that wait for this thread, and so do not keep the process alive. */
  private parked = 0;
  private readonly pump = new Pump(this.board, this);
  private readonly reader = new ValueReader();

  constructor(
    settings: Settings,
    private readonly onChild: (thread: Thread, message: ChildMessage) => void,
    private readonly onError: (error: Error) => void,
  ) {
    this.crew = new Crew(settings, this.board, (thread, message) => this.receive(thread, message));
    this.dispatcher = new Dispatcher(this.board, this.crew, this.pump.kick);
    this.arguments = new Arguments(this.crew.buffers);
  }

  poll(submitting = false): boolean {
    let progressed = false;
    for (const thread of this.crew.threads) if (this.drain(thread)) progressed = true;
    this.dispatcher.refill(submitting);
    return progressed;
  }

  inFlight(): number {
    return this.dispatcher.active + this.dispatcher.following - this.parked;
  }

  park(parked: boolean): void {
    this.parked += parked ? 1 : -1;
    this.pump.kick();
  }

  keepAlive(on: boolean): void {
    this.crew.keepAlive(on);
  }

  /** The jobs that the thread has taken and not finished. */
  jobsOf(thread: Thread): Job[] {
    const owned = (job: Job | undefined): job is Job => !!job && this.board.owner(job.slot) === thread.number;
    return [...thread.detached.values(), ...this.dispatcher.slots.jobs.filter(owned)];
  }

  private drain(thread: Thread): boolean {
    const { desk } = thread;
    if (!desk.refresh()) return false;
    let progressed = false;
    for (let at; (at = desk.take(thread.handled)) >= 0; progressed = true) this.report(thread, desk.doubles, at);
    desk.free();
    return progressed;
  }

  private report(thread: Thread, report: Float64Array, at: number): void {
    const key = report[at + KEY]!;
    const first = report[at + FIRST]!;
    const job = this.jobAt(thread, key);
    switch (report[at + KIND]) {
      case RETURNED:
        return this.end(thread, job, first, report[at + SECOND]!, this.reader.read(report, at + VALUE));
      case DETACHED:
        this.dispatcher.slots.release(job);
        thread.detached.set(job.id, job);
        job.thread = thread.number;
        return job.scope.scheduler.started(job, first);
      case FETCH:
        return this.dispatcher.deliver(job, thread);
      case SKIPPED:
        return this.finish(thread, job, undefined);
      default:
        job.level = first | 0;
    }
  }

  private jobAt(thread: Thread, key: number): Job {
    return (key >= 0 ? this.dispatcher.slots.jobs[key] : thread.detached.get(-key))!;
  }

  private end(thread: Thread, job: Job, start: number, end: number, value: unknown, failure?: Failure): void {
    if (job.slot < 0) thread.detached.delete(job.id);
    job.thread = thread.number;
    job.scope.scheduler.started(job, start);
    thread.lastActive = job.endedAt = end;
    this.finish(thread, job, value, failure);
  }

  private finish(thread: Thread, job: Job, value: unknown, failure?: Failure): void {
    this.crew.strikes = 0;
    this.dispatcher.finish(job, value, failure);
    if (thread.dedicated) thread.stop();
  }

  private endByMessage(thread: Thread, message: { key: number; start: number; end: number } & Outcome): void {
    const job = this.jobAt(thread, message.key);
    let [value, failure]: [unknown?, Failure?] = [];
    try {
      if (message.thrown) throw unpackError(message.thrown);
      job.scope.countResult(message.parcel!.byteLength);
      value = open(job, message.parcel!);
    } catch (error) {
      failure = new Failure(error, job.id);
    }
    this.end(thread, job, message.start, message.end, value, failure);
  }

  private receive(thread: Thread, message: ThreadMessage): void {
    this.drain(thread);
    switch (message.byteloom) {
      case 'bell':
        break;
      case 'ready':
        this.crew.onReady(thread);
        break;
      case 'unloadable':
        this.crew.onUnloadable(thread, unpackError(message.thrown));
        break;
      case 'report':
        this.report(thread, message.report, 0);
        break;
      case 'ended':
        this.endByMessage(thread, message);
        break;
      case 'progress': {
        const job = thread.detached.get(message.id)!;
        const onProgress = job.extras?.onProgress;
        if (onProgress) soon(() => onProgress(open(job, message.parcel)));
        break;
      }
      case 'exit':
        this.bury(thread, message.cause);
        break;
      default:
        this.onChild(thread, message);
    }
    thread.handled++;
    this.pump.kick();
  }

  private bury(thread: Thread, cause: unknown): void {
    const { crew, dispatcher } = this;
    const lost = this.jobsOf(thread).filter((job) => !dispatcher.requeue(job));
    const unexplained = crew.onExit(thread, cause, thread.ready && lost.length > 0);
    if (unexplained) this.onError(unexplained);
    thread.detached.clear();
    for (const job of lost) {
      const error = thread.stopping
        ? crashed("the task's thread was terminated, to stop another task on it", undefined)
        : crashed('the thread died while it ran the task', cause);
      const children = job.extras?.children;
      dispatcher.finish(job, undefined, new Failure(crew.broken ? crew.broken.error : error, job.id));
      if (children) job.scope.scheduler.cancelAll(children, error);
    }
    crew.fill();
  }
}
