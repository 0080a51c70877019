import { Fifo } from '../common/fifo.js';
import { after } from '../common/timing.js';
import { Failure } from '../graph/failure.js';
import { Job, READY, RUNNING, WAITING, type Driver } from '../graph/job.js';
import {
  BY_MESSAGE,
  DONE,
  FREE,
  CLAIMED,
  LEVELS,
  RANGED,
  SLOTS,
  STARTED,
  STOPPING,
  WATCHED,
  type TaskSlots,
} from '../memory/task-slots.js';
import type { Envelope } from '../messages/envelope.js';
import { SlotAllocator } from './slot-allocator.js';
import type { WorkerHandle } from './worker-handle.js';
import type { WorkerSet } from './worker-set.js';

// Jobs linked behind others may hold only so many slots, in all and in one go, which leaves room for ready ones.
const MAX_LINKED = SLOTS / 2;
const MAX_LINKS = 256;

// Threads outrun a loop that submits small tasks, and waking them for each costs the loop more than the tasks do.
// So a long burst wakes them once in so many jobs, and again when it is over.
const BURST = 512;

/** Runs jobs on workers, by putting them in the task slots. */
export class Dispatcher implements Driver {
  readonly allocator = new SlotAllocator();
  /** Jobs that the scheduler has started and that have not ended. */
  active = 0;
  /** Jobs that have a slot behind their predecessor's. */
  linked = 0;
  /** Jobs offered since the submitter last yielded. */
  #burst = 0;
  /** Ready jobs for which there is no free slot. */
  readonly #lanes = Array.from({ length: LEVELS }, () => new Fifo<Job>());
  readonly #slots: TaskSlots;
  readonly #workers: WorkerSet;
  /** Asks for the workers' reports to be read soon. */
  readonly #schedulePoll: () => void;

  constructor(slots: TaskSlots, workers: WorkerSet, schedulePoll: () => void) {
    this.#slots = slots;
    this.#workers = workers;
    this.#schedulePoll = schedulePoll;
  }

  start(job: Job): void {
    this.active++;
    this.#schedulePoll();
    if (job.slot >= 0) {
      this.linked--;
      if (!this.#slots.retract(job.slot)) return;
    }
    const lane = this.#lanes[job.level]!;
    if (lane.size > 0 || !this.#place(job)) lane.push(job);
    else if (++this.#burst < BURST || this.#burst % BURST === 0) this.#workers.wake();
  }

  link(predecessor: Job, job: Job): boolean {
    if (predecessor.slot < 0 || job.slot >= 0 || job.phase !== WAITING || job.driver !== this) return false;
    if (job.extras?.queue || job.extras?.long || this.linked >= MAX_LINKED || !this.#fill(job)) return false;
    this.linked++;
    this.#slots.link(predecessor.slot, job.slot);
    return true;
  }

  withdraw(job: Job): boolean {
    if (job.phase === RUNNING || (job.slot >= 0 && !this.#slots.retract(job.slot))) return false;
    this.#forget(job);
    this.#schedulePoll();
    return true;
  }

  interrupt(job: Job, timeout: number | undefined): boolean {
    const slots = this.#slots;
    const workers = this.#workers;
    const { slot, id } = job;
    const number = slot >= 0 ? slots.threadOf(slot) : job.thread;
    if (slot >= 0) {
      // The thread may move the slot between CLAIMED and STARTED meanwhile.
      for (let stage = slots.stage(slot); stage !== STOPPING; stage = slots.stage(slot)) {
        if (stage === DONE) return false;
        // Not read again after that: the thread may skip the task at once, and DONE would then pass for a result.
        if (slots.advance(slot, number, stage, STOPPING)) break;
      }
    }
    const thread = workers.threads.find((each) => each.number === number);
    if (!thread) return true;
    if (!job.cancelled) {
      thread.channel.logCancel(id);
      thread.post({ byteloom: 'cancel', id });
    }
    const terminate = () => {
      const running = job.slot >= 0 ? slots.stage(job.slot) === STOPPING : thread.detached.has(id);
      if (running) workers.terminate(thread);
    };
    if (timeout !== undefined) job.ensureExtras().cleanups.push(after(timeout, terminate));
    return true;
  }

  hasStarted(job: Job): boolean {
    return job.slot >= 0 && this.#slots.stage(job.slot) >= STARTED;
  }

  /** Moves waiting jobs to the task slots, as far as there is room. */
  refill(submitting: boolean): void {
    const workers = this.#workers;
    if (workers.broken) {
      for (const job of this.allocator.jobs)
        if (job?.phase === READY && this.#slots.retract(job.slot)) this.#place(job);
    }
    let placed = false;
    for (let level = LEVELS - 1; level >= 0; level--) {
      const lane = this.#lanes[level]!;
      for (let job = lane.peek(); job; job = lane.peek()) {
        if (job.phase === READY && !this.#place(job)) break;
        lane.shift();
        placed = true;
      }
    }
    if (placed || (!submitting && this.#burst >= BURST)) workers.wake();
    if (!submitting) this.#burst = 0;
  }

  /** Sends a job's arguments to the thread that holds its slot. */
  deliver(job: Job, thread: WorkerHandle): void {
    const envelope = job.args as Envelope | undefined;
    thread.post({ byteloom: 'run', slot: job.slot, envelope });
    if (envelope?.transfer.length) job.args = undefined;
  }

  /** Offers a job again that a dead thread had taken and not started. Returns false if it cannot run again. */
  requeue(job: Job): boolean {
    const slots = this.#slots;
    if (job.slot < 0 || job.phase !== READY || slots.stage(job.slot) !== CLAIMED) return false;
    if (slots.flags(job.slot) & BY_MESSAGE && job.args === undefined) return false;
    slots.assign(job.slot, FREE);
    this.#lanes[job.level]!.push(job);
    return true;
  }

  finish(job: Job, value: unknown, failure?: Failure): void {
    this.#forget(job);
    job.scope.scheduler.finish(job, value, failure);
  }

  #forget(job: Job): void {
    if (job.phase >= READY) this.active--;
    else if (job.slot >= 0) this.linked--;
    if (job.slot >= 0) this.allocator.release(job);
  }

  /** Returns false if the job has to wait for room. */
  #place(job: Job): boolean {
    const slots = this.#slots;
    const workers = this.#workers;
    if (workers.broken) {
      this.finish(job, undefined, new Failure(workers.broken.error, job.id));
      return true;
    }
    if (!slots.hasRoom(job.level) || (job.slot < 0 && !this.#fill(job))) return false;
    // Before it is offered, so that the links are there when it ends.
    this.#linkSuccessors(job);
    // Arguments go straight to a thread with nothing to do. A busy one asks for them when it gets that far.
    const direct = job.args !== undefined && slots.backlog() === 0;
    const thread = job.extras?.long ? workers.spawn(true) : direct ? workers.reserve() : undefined;
    if (!thread) slots.offer(job.slot, job.level);
    else {
      slots.assign(job.slot, CLAIMED, thread.number);
      this.deliver(job, thread);
    }
    return true;
  }

  #fill(job: Job): boolean {
    if (!this.allocator.take(job)) return false;
    const { extras } = job;
    const tokens = Array.isArray(job.args) ? (job.args as number[]) : undefined;
    const watched = extras?.queue?.timeout !== undefined;
    const flags = job.level | (tokens ? 0 : BY_MESSAGE) | (watched ? WATCHED : 0) | (extras?.ranged ? RANGED : 0);
    this.#slots.fill(job.slot, job.id, this.#workers.indexOf(job.functionName), flags, tokens);
    if (tokens) job.args = undefined;
    return true;
  }

  #linkSuccessors(first: Job): void {
    for (let predecessor = first, links = 0; predecessor.edges !== undefined && links < MAX_LINKS; links++) {
      const { to } = predecessor.edges;
      const next = predecessor.successor ?? (to.pending === 1 && to instanceof Job ? to : undefined);
      if (!next || !this.link(predecessor, next)) return;
      predecessor = next;
    }
  }
}
