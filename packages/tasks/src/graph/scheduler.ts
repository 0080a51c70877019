import { after } from '../common/timing.js';
import { releaseHolds } from '../memory/buffers.js';
import type { Request } from '../task/request.js';
import type { QueueOptions } from '../types.js';
import type { Depend } from './accesses.js';
import { Failure } from './failure.js';
import { Handle } from './handle.js';
import { ADMITTED, ENDED, Job, READY, RUNNING, SETTLED, WAITING } from './job.js';
import { Queue } from './queue.js';
import { Scope } from './scope.js';
import { addEdge, Barrier, takeEdges, type Vertex } from './vertex.js';

export interface Observer {
  added(job: Job): void;
  started(job: Job): void;
  settled(job: Job): void;
}

/** Decides when each job may run and what becomes of it. It knows nothing of threads: drivers run the jobs. */
export class Scheduler {
  /** Whether any job has failed, so that finished writers may still matter. */
  failing = false;
  readonly #queues = new Map<string, Queue>();
  /** Work that a retirement leads to. A list rather than recursion, as chains can be any length. */
  readonly #retiring: Vertex[] = [];
  readonly #freed: Queue[] = [];
  #busy = false;
  /** While a job is being added: its latest unfinished predecessor, and whether all of them are in one chain. */
  #predecessor: Job | undefined;
  #inOneChain = true;
  readonly #observer: Observer;
  readonly #queueOptions: Map<string, QueueOptions>;

  constructor(
    observer: Observer,
    queueOptions = new Map<string, QueueOptions>(),
    readonly tracing = false,
  ) {
    this.#observer = observer;
    this.#queueOptions = queueOptions;
  }

  readonly depend: Depend = (to, from, needs) => {
    if (this.tracing) (to.causes ??= []).push(from);
    if (needs && from.failure) to.failure ??= to instanceof Job ? from.failure.ofDependent : from.failure;
    if (from.retired) return;
    addEdge(from, to, needs);
    if (!(from instanceof Job) || (this.#predecessor && this.#predecessor.chain !== from.chain))
      this.#inOneChain = false;
    else if (!this.#predecessor || from.id > this.#predecessor.id) this.#predecessor = from;
  };

  /** Puts a job in the graph. One that has a failure already keeps its place in the order, and does not run. */
  add(job: Job, request: Request<Job>, needsAfter = true): void {
    const { scope } = job;
    const { reads, writes, after: predecessors } = request;
    scope.enter(job);
    if (scope.parent) scope.parent.pending++;
    this.#predecessor = undefined;
    this.#inOneChain = true;
    for (const predecessor of predecessors) this.depend(job, predecessor, needsAfter);
    if (reads.length > 0 || writes.length > 0) scope.accesses.add(job, reads, writes);
    if (request.queue !== undefined) this.#enqueue(job, request.queue, request.priority, request.delay > 0);
    const predecessor = this.#inOneChain ? (this.#predecessor as Job | undefined) : undefined;
    this.#predecessor = undefined;
    this.#observer.added(job);
    if (job.failure) this.#end(job);
    else if (request.delay > 0) this.#delay(job, request.delay);
    else if (predecessor && !predecessor.successor) {
      predecessor.successor = job;
      job.chain = predecessor.chain;
      job.driver.link?.(predecessor, job);
    }
    this.#release(job);
    this.#flush();
  }

  childrenOf(job: Job): Scope {
    return (job.ensureExtras().children ??= new Scope(this, job));
  }

  /** Called by a driver, at the latest just before `finish`. */
  started(job: Job, time: number): void {
    if (job.phase >= RUNNING) return;
    job.phase = RUNNING;
    job.startedAt = time;
    this.#observer.started(job);
  }

  /** Called by a driver when the job's function is over. It settles once its children have. */
  finish(job: Job, value: unknown, failure?: Failure): void {
    job.value = value;
    job.failure ??= failure;
    this.#end(job);
    this.#flush();
  }

  cancel(job: Job, reason?: unknown, timeout?: number): boolean {
    return job.phase !== SETTLED && this.#together(() => this.#stop(job, reason, timeout));
  }

  cancelAll(scope: Scope, reason?: unknown, timeout?: number): void {
    this.#together(() => scope.unfinished.forEach((job) => this.cancel(job, reason, timeout)));
  }

  #stop(job: Job, reason: unknown, timeout: number | undefined): boolean {
    const withdrawn = job.phase < ENDED && job.driver.withdraw(job);
    if (!withdrawn && job.phase < ENDED && !job.driver.interrupt(job, timeout)) return false;
    job.markCancelled(reason);
    if (withdrawn) this.#end(job);
    if (job.extras?.children) this.cancelAll(job.extras.children, reason, timeout);
    return job.cancelled;
  }

  /** Holds consequences back, so that no job is released or refused just before it is cancelled itself. */
  #together<T>(action: () => T): T {
    const busy = this.#busy;
    this.#busy = true;
    const result = action();
    this.#busy = busy;
    this.#flush();
    return result;
  }

  #delay(job: Job, milliseconds: number): void {
    const timer = new Barrier(() => {});
    const open = () => {
      if (timer.pending > 0) this.#release(timer);
    };
    addEdge(timer, job, false);
    const clear = after(milliseconds, () => {
      open();
      this.#flush();
    });
    job.ensureExtras().cleanups.push(clear, open);
  }

  #enqueue(job: Job, name: string, priority: number, delayed: boolean): void {
    if (!this.#queues.has(name)) this.#queues.set(name, new Queue(name, this.#queueOptions.get(name)));
    const queue = this.#queues.get(name)!;
    const extras = job.ensureExtras();
    extras.queue = queue;
    extras.priority = priority;
    queue.members++;
    if (queue.concurrency > 1 || delayed) return;
    // An edge keeps a serial queue in order even when an earlier job has to wait for its data.
    const lanes = (job.scope.lastInLane ??= new Map<string, Job>());
    const lane = priority + name;
    if (lanes.has(lane)) this.depend(job, lanes.get(lane)!, false);
    lanes.set(lane, job);
  }

  /** Removes one of the things that a vertex waits for. */
  #release(vertex: Vertex): void {
    if (--vertex.pending > 0) return;
    if (!(vertex instanceof Job) || vertex.phase >= ENDED) this.#retiring.push(vertex);
    else if (vertex.phase !== WAITING) return;
    else if (vertex.extras?.queue) {
      vertex.phase = ADMITTED;
      vertex.extras.queue.push(vertex);
      this.#freed.push(vertex.extras.queue);
    } else this.#start(vertex);
  }

  #start(job: Job): void {
    job.phase = READY;
    job.driver.start(job);
  }

  /** Marks a job whose function is over, or will never run. */
  #end(job: Job): void {
    const { extras } = job;
    const ran = job.phase === RUNNING;
    job.phase = ENDED;
    job.args = job.pins = undefined;
    if (extras?.holdsPlace) {
      extras.queue!.running--;
      this.#freed.push(extras.queue!);
    }
    if (job.pending === 0) this.#retiring.push(job);
    else if (!ran) this.#settle(job);
  }

  #flush(): void {
    if (this.#busy) return;
    this.#busy = true;
    const retiring = this.#retiring;
    const freed = this.#freed;
    // Queues come last, so that they choose among all the jobs that have become ready.
    while (retiring.length > 0 || freed.length > 0) {
      if (retiring.length > 0) this.#retire(retiring.pop()!);
      else this.#startQueued(freed.pop()!);
    }
    this.#busy = false;
  }

  #startQueued(queue: Queue): void {
    for (let job = queue.take(); job; job = queue.take()) this.#start(job);
  }

  #retire(vertex: Vertex): void {
    const job = vertex instanceof Job ? vertex : undefined;
    if (job && job.phase !== SETTLED) this.#settle(job);
    vertex.retired = true;
    const { failure } = vertex;
    const edges = takeEdges(vertex);
    // All are refused before any is released, as a thread goes down a chain without asking.
    if (failure) for (let edge = edges; edge; edge = edge.next) if (edge.needs) this.#refuse(edge.to, failure);
    for (let edge = edges; edge; edge = edge.next) this.#release(edge.to);
    if (vertex instanceof Barrier) vertex.passed();
    if (!job) return;
    const { scope, extras } = job;
    job.successor = undefined;
    if (job.handle) Handle.onRetired(job.handle);
    if (extras?.queue) {
      const lane = extras.priority + extras.queue.name;
      if (scope.lastInLane?.get(lane) === job) scope.lastInLane.delete(lane);
      if (--extras.queue.members === 0) this.#queues.delete(extras.queue.name);
    }
    scope.leave();
    if (scope.parent) this.#release(scope.parent);
  }

  #refuse(vertex: Vertex, failure: Failure): void {
    if (!(vertex instanceof Job)) vertex.failure ??= failure;
    else if (vertex.phase === WAITING && vertex.driver.withdraw(vertex)) {
      vertex.failure = failure.ofDependent;
      this.#end(vertex);
    }
  }

  #settle(job: Job): void {
    const { extras, scope } = job;
    job.phase = SETTLED;
    const orphans = extras?.children?.failures;
    if (orphans?.size) {
      const failure = Failure.combine(orphans);
      if (job.failure) failure.listIn(scope.failures);
      else job.failure = failure;
    }
    if (job.failure) {
      this.failing = true;
      job.value = undefined;
      if (job.handled) job.failure.claim();
      else job.failure.listIn(scope.failures);
    }
    // A failed writer's output refuses readers, which must not pass to another table with the memory.
    if (job.holds && !(job.tainted && extras?.writes)) releaseHolds(job);
    this.#observer.settled(job);
    job.announce();
    if (!extras) return;
    for (const cleanup of extras.cleanups.splice(0)) cleanup();
    extras.onSettled?.();
    extras.children = extras.onProgress = extras.onSettled = undefined;
  }
}
