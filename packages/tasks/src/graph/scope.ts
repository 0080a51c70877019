import { Accesses } from './accesses.js';
import { Failure } from './failure.js';
import type { Job } from './job.js';
import type { Scheduler } from './scheduler.js';
import { addEdge, Barrier, type Vertex } from './vertex.js';

// A sweep visits every unfinished job, so the more there are, the more it has to free.
const SWEEP_BYTES = 2 ** 23;
const SWEEP_BYTES_A_JOB = 256;

/** The jobs of one submitter: the pool's user, or one task. Dependencies hold between these alone. */
export class Scope {
  /** How many of its jobs have not retired. */
  size = 0;
  /** Whether its jobs are refused when the pool is full or closed. */
  limited: boolean;
  /** The latest job in each lane of each serial queue. */
  lastInLane: Map<string, Job> | undefined;
  // Retired jobs are left in until they are the majority, which is cheaper than a Set.
  #jobs: Job[] = [];
  #whenIdle: (() => void)[] = [];
  /** The size of the results that have come since retired jobs were last dropped. */
  #resultBytes = 0;
  #tracked: Accesses | undefined;

  constructor(
    readonly scheduler: Scheduler,
    readonly parent?: Job,
    /** Failures that nobody is waiting for. */
    readonly failures = new Set<Failure>(),
  ) {
    this.limited = !parent;
  }

  get accesses(): Accesses {
    return (this.#tracked ??= new Accesses(this.scheduler.depend, this.scheduler.tracing));
  }

  /** The jobs that have not retired, in order of submission. */
  get unfinished(): Job[] {
    return this.#jobs.filter((job) => !job.retired);
  }

  enter(job: Job): void {
    if (this.#jobs.length > 2 * this.size + 256) this.#jobs = this.unfinished;
    this.#jobs.push(job);
    this.size++;
  }

  /** Drops retired jobs sooner when their results are large, as they keep those alive. */
  countResult(byteLength: number): void {
    this.#resultBytes += byteLength;
    if (this.#resultBytes < SWEEP_BYTES + SWEEP_BYTES_A_JOB * this.size) return;
    this.#resultBytes = 0;
    this.#jobs = this.unfinished;
    this.#tracked?.sweep();
  }

  leave(): void {
    if (--this.size > 0) return;
    this.#jobs = [];
    if (this.failures.size === 0 && !this.scheduler.failing) this.#tracked?.clear();
    if (this.#whenIdle.length > 0) for (const callback of this.#whenIdle.splice(0)) callback();
  }

  idle(): Promise<void> {
    return new Promise((resolve) => (this.size === 0 ? resolve() : this.#whenIdle.push(resolve)));
  }

  /** Throws the failures that nobody has received. */
  report(): void {
    if (this.failures.size > 0) throw Failure.combine(this.failures).deliver();
  }

  async waitForAll(): Promise<void> {
    await this.idle();
    this.report();
  }

  /** Waits for the jobs and for all that use the ranges. Throws if one of the jobs or last writers failed. */
  async waitFor(ranges: number[], jobs: Job[]): Promise<void> {
    const { writers, readers } = this.accesses.usersOf(ranges);
    const unseen = writers.filter((writer) => !writer.failure?.seen);
    await new Promise<void>((resolve) => {
      const barrier = new Barrier(resolve);
      for (const list of [writers, readers, jobs]) {
        for (const vertex of list) if (!vertex.retired) addEdge(vertex, barrier, false);
      }
      if (--barrier.pending === 0) resolve();
    });
    const failures = [...jobs, ...unseen].flatMap((vertex: Vertex) => vertex.failure ?? []);
    if (failures.length > 0) throw Failure.combine(failures).deliver();
  }
}
