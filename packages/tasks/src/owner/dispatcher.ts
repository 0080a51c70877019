import { Failure } from '../graph/failure.js';
import { Fifo } from '../graph/fifo.js';
import { Job, READY, RUNNING, WAITING, type Driver } from '../graph/job.js';
import {
  BY_MESSAGE,
  DONE,
  FREE,
  HELD,
  LEVELS,
  RANGED,
  SLOTS,
  STARTED,
  STOPPING,
  WATCHED,
  type Board,
} from '../ring/board.js';
import { after } from '../timing.js';
import type { Parcel } from '../wire/parcel.js';
import type { Crew } from './crew.js';
import { Slots } from './slots.js';
import type { Thread } from './thread.js';

// Jobs linked behind others may hold only so many slots, in all and in one go, which leaves room for ready ones.
const [MAX_FOLLOWING, MAX_LINKS] = [SLOTS / 2, 256];

// Threads outrun a loop that submits small tasks, and waking them for each costs the loop more than the tasks do.
// So a long burst wakes them once in so many jobs, and again when it is over.
const BURST = 512;

/** Runs jobs on workers, by putting them on the board. */
export class Dispatcher implements Driver {
  readonly slots = new Slots();
  /** Jobs that the scheduler has started and that have not ended. */
  active = 0;
  /** Jobs that have a slot behind their predecessor's. */
  following = 0;
  /** Jobs offered since the submitter last yielded. */
  private burst = 0;
  /** Ready jobs for which the board has no room. */
  private readonly lanes = Array.from({ length: LEVELS }, () => new Fifo<Job>());

  constructor(
    private readonly board: Board,
    private readonly crew: Crew,
    /** Asks for the workers' reports to be read soon. */
    private readonly kick: () => void,
  ) {}

  start(job: Job): void {
    this.active++;
    this.kick();
    if (job.slot >= 0) {
      this.following--;
      if (!this.board.retract(job.slot)) return;
    }
    const lane = this.lanes[job.level]!;
    if (lane.size > 0 || !this.place(job)) lane.push(job);
    else if (++this.burst < BURST || this.burst % BURST === 0) this.crew.wake();
  }

  follow(leader: Job, job: Job): boolean {
    if (leader.slot < 0 || job.slot >= 0 || job.phase !== WAITING || job.driver !== this) return false;
    if (job.extras?.queue || job.extras?.long || this.following >= MAX_FOLLOWING || !this.fill(job)) return false;
    this.following++;
    this.board.link(leader.slot, job.slot);
    return true;
  }

  withdraw(job: Job): boolean {
    if (job.phase === RUNNING || (job.slot >= 0 && !this.board.retract(job.slot))) return false;
    this.forget(job);
    this.kick();
    return true;
  }

  interrupt(job: Job, timeout: number | undefined): boolean {
    const { board, crew } = this;
    const { slot, id } = job;
    const number = slot >= 0 ? board.owner(slot) : job.thread;
    if (slot >= 0) {
      // The thread may move the slot between HELD and STARTED meanwhile.
      for (let stage; (stage = board.stage(slot)) !== STOPPING; board.advance(slot, number, stage, STOPPING)) {
        if (stage === DONE) return false;
      }
    }
    const thread = crew.threads.find((each) => each.number === number);
    if (!thread) return true;
    if (!job.cancelled) {
      thread.desk.logCancel(id);
      thread.post({ byteloom: 'cancel', id });
    }
    const terminate = () => {
      const running = job.slot >= 0 ? board.stage(job.slot) === STOPPING : thread.detached.has(id);
      if (running) crew.terminate(thread);
    };
    if (timeout !== undefined) job.more.cleanups.push(after(timeout, terminate));
    return true;
  }

  hasStarted(job: Job): boolean {
    return job.slot >= 0 && this.board.stage(job.slot) >= STARTED;
  }

  /** Moves waiting jobs to the board, as far as there is room. */
  refill(submitting: boolean): void {
    const { crew } = this;
    if (crew.broken) {
      for (const job of this.slots.jobs) if (job?.phase === READY && this.board.retract(job.slot)) this.place(job);
    }
    let placed = false;
    for (let level = LEVELS - 1; level >= 0; level--) {
      const lane = this.lanes[level]!;
      for (let job; (job = lane.peek()) && (job.phase !== READY || this.place(job)); placed = true) lane.shift();
    }
    if (placed || (!submitting && this.burst >= BURST)) crew.wake();
    if (!submitting) this.burst = 0;
  }

  /** Sends a job's arguments to the thread that holds its slot. */
  deliver(job: Job, thread: Thread): void {
    const parcel = job.args as Parcel | undefined;
    thread.post({ byteloom: 'run', slot: job.slot, parcel });
    if (parcel?.transfer.length) job.args = undefined;
  }

  /** Offers a job again that a dead thread had taken and not started. Returns false if it cannot run again. */
  requeue(job: Job): boolean {
    const { board } = this;
    if (job.slot < 0 || job.phase !== READY || board.stage(job.slot) !== HELD) return false;
    if (board.flags(job.slot) & BY_MESSAGE && job.args === undefined) return false;
    board.assign(job.slot, FREE);
    this.lanes[job.level]!.push(job);
    return true;
  }

  finish(job: Job, value: unknown, failure?: Failure): void {
    this.forget(job);
    job.scope.scheduler.finish(job, value, failure);
  }

  private forget(job: Job): void {
    if (job.phase >= READY) this.active--;
    else if (job.slot >= 0) this.following--;
    if (job.slot >= 0) this.slots.release(job);
  }

  /** Returns false if the job has to wait for room. */
  private place(job: Job): boolean {
    const { board, crew } = this;
    if (crew.broken) {
      this.finish(job, undefined, new Failure(crew.broken.error, job.id));
      return true;
    }
    if (!board.hasRoom(job.level) || (job.slot < 0 && !this.fill(job))) return false;
    // Before it is offered, so that the links are there when it ends.
    this.linkSuccessors(job);
    // Arguments go straight to a thread with nothing to do. A busy one asks for them when it gets that far.
    const direct = job.args !== undefined && board.backlog() === 0;
    const thread = job.extras?.long ? crew.spawn(true) : direct ? crew.reserve() : undefined;
    if (!thread) board.offer(job.slot, job.level);
    else {
      board.assign(job.slot, HELD, thread.number);
      this.deliver(job, thread);
    }
    return true;
  }

  private fill(job: Job): boolean {
    if (!this.slots.take(job)) return false;
    const { extras } = job;
    const tokens = Array.isArray(job.args) ? (job.args as number[]) : undefined;
    const watched = extras?.queue?.timeout !== undefined;
    const flags = job.level | (tokens ? 0 : BY_MESSAGE) | (watched ? WATCHED : 0) | (extras?.ranged ? RANGED : 0);
    this.board.fill(job.slot, job.id, this.crew.indexOf(job.functionName), flags, tokens);
    if (tokens) job.args = undefined;
    return true;
  }

  private linkSuccessors(first: Job): void {
    for (let leader = first, links = 0; leader.edges !== undefined && links < MAX_LINKS; links++) {
      const { to } = leader.edges;
      const next = leader.heir ?? (to.pending === 1 && to instanceof Job ? to : undefined);
      if (!next || !this.follow(leader, next)) return;
      leader = next;
    }
  }
}
