import { ByteloomError, type ByteInput, type StreamInput, type Table } from '@byteloom/core';
import { after, checkTimeout } from '../common/timing.js';
import { PoolDecoder } from '../decode/decoder.js';
import { DECODE_TASK } from '../decode/requests.js';
import { Handle } from '../graph/handle.js';
import { SETTLED, type Job } from '../graph/job.js';
import { Scheduler, type Observer } from '../graph/scheduler.js';
import { Scope } from '../graph/scope.js';
import { Backpressure } from '../submit/backpressure.js';
import { ChildRequests } from '../submit/child-requests.js';
import { chunksOf } from '../submit/chunks.js';
import { createGroup } from '../submit/group.js';
import { repeat } from '../submit/repeat.js';
import { Submitter } from '../submit/submitter.js';
import { waitIn } from '../submit/wait.js';
import { Supervisor } from '../threads/supervisor.js';
import type { DecodeOptions, DecodeStreamOptions, ParallelForOptions, PoolEvents, PoolSnapshot } from '../types.js';
import type { SubmitOptions, Task, Trace } from '../types.js';
import { Events } from './events.js';
import type { Settings } from './settings.js';
import { traceOf } from './trace.js';

// A long loop of submissions reads reports this often, which keeps workers fed and lets finished tasks die young.
const POLL_EVERY = 64;
// Where the host has no such symbol, this is the one that compiled `await using` looks for.
const ASYNC_DISPOSE = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
const NO_ARGS: never[] = [];

/** Puts the parts together. `Pool` describes its methods. */
export class TaskPool {
  readonly #settings: Settings;
  readonly #events = new Events();
  /** Absent where there is no shared memory, and tasks run on this thread. */
  readonly #supervisor: Supervisor | undefined;
  readonly #submitter: Submitter;
  readonly #scope: Scope;
  /** The series of repeating tasks. */
  readonly #timers: Scope;
  /** The tasks that decode. They stand apart, so that `wait` can be called between the batches of a stream. */
  readonly #decoding: Scope;
  readonly #decoder: PoolDecoder;
  readonly #backpressure = new Backpressure(() => this.#settings.maxQueued - this.#scope.size);
  readonly #traced: Job[] = [];
  #untilPoll = POLL_EVERY;
  #closing: Promise<void> | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
    const inlineModule = settings.loadInline?.();
    if (!inlineModule) {
      this.#supervisor = new Supervisor(
        settings,
        (thread, message) => childRequests!.receive(thread, message),
        (error) => this.#events.error(error),
      );
    }
    this.#submitter = new Submitter(settings, this.#supervisor, inlineModule);
    const childRequests = this.#supervisor && new ChildRequests(this.#submitter, this.#supervisor);
    const scheduler = new Scheduler(this.#observer(), settings.queues, settings.trace);
    this.#scope = new Scope(scheduler);
    this.#timers = new Scope(scheduler, undefined, this.#scope.failures);
    this.#decoding = Object.assign(new Scope(scheduler), { limited: false });
    this.#decoder = new PoolDecoder({
      threads: settings.max,
      url: settings.url,
      codecs: settings.codecs,
      inlineModule,
      checkOpen: () => this.#submitter.checkOpen(),
      submit: (args, options) => new Handle(this.#submitter.submit(this.#decoding, DECODE_TASK, args, options)),
      park: (parked) => this.#supervisor!.park(parked),
    });
    this.#supervisor?.workers.fill();
  }

  get shared(): boolean {
    return this.#supervisor !== undefined;
  }

  submit(name: string, args: readonly unknown[] = NO_ARGS, options?: SubmitOptions): Task {
    if (--this.#untilPoll === 0) {
      this.#untilPoll = POLL_EVERY;
      this.#supervisor?.poll(true);
    }
    this.#backpressure.taken();
    if (options?.interval === undefined) return new Handle(this.#submitter.submit(this.#scope, name, args, options));
    return new Handle(repeat(this.#submitter, [this.#scope, this.#timers], name, args, options));
  }

  parallelFor(name: string, args: readonly unknown[], options: ParallelForOptions): Task {
    const submitChunks = () =>
      chunksOf(args, options, this.#settings.max).map(
        (chunk) => new Handle(this.#submitter.submit(this.#scope, name, ...chunk, true)),
      );
    return createGroup(this.#scope, this.#submitter.ids.next(), name, submitChunks);
  }

  decodeTable(codec: string, input: ByteInput, options?: DecodeOptions): Promise<Table> {
    return this.#decoder.decodeTable(codec, input, options);
  }

  decodeStream(
    codec: string,
    chunks: StreamInput<ByteInput>,
    options?: DecodeStreamOptions,
  ): AsyncGenerator<Table, void> {
    return this.#decoder.decodeStream(codec, chunks, options);
  }

  group(tasks: readonly Task[]): Task {
    return createGroup(this.#scope, this.#submitter.ids.next(), 'group', () => tasks);
  }

  wait(items?: SubmitOptions['in']): Promise<void> {
    return waitIn(this.#scope, items);
  }

  room(): Promise<void> {
    return this.#backpressure.wait();
  }

  on<Type extends keyof PoolEvents>(type: Type, listener: (event: PoolEvents[Type]) => void): () => void {
    const update = () => {
      if (this.#supervisor) this.#supervisor.slots.watching = this.#events.watchesStarts;
    };
    const remove = this.#events.on(type, listener);
    update();
    return () => {
      remove();
      update();
    };
  }

  snapshot(): PoolSnapshot {
    this.#supervisor?.poll();
    const threads = this.#supervisor?.describeThreads() ?? [];
    const jobs = [...this.#scope.unfinished, ...this.#decoding.unfinished];
    for (const job of jobs) job.extras?.children?.unfinished.forEach((child) => jobs.push(child));
    return {
      threads,
      tasks: jobs.filter((job) => job.phase !== SETTLED && !job.driver.silent).map(({ info }) => info),
    };
  }

  trace(): Trace {
    if (this.#settings.trace) return traceOf(this.#traced);
    throw new ByteloomError('argument', 'the pool keeps no trace', { advice: 'Pass { trace: true } to createPool.' });
  }

  async close(options: { timeout?: number } = {}): Promise<void> {
    const timeout = checkTimeout(options);
    const { scheduler } = this.#scope;
    const force = () => {
      this.#decoder.cancel();
      for (const scope of [this.#scope, this.#decoding]) scheduler.cancelAll(scope, undefined, 0);
    };
    const clear = timeout === undefined ? undefined : after(timeout, force);
    const first = !this.#closing;
    await (this.#closing ??= this.#shutDown());
    clear?.();
    this.#settings.platform.beforeExit?.(this.#reportAtExit, false);
    this.#scope.report();
    const broken = this.#supervisor?.workers.broken;
    if (first && broken && !scheduler.failing) throw broken.error;
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.close();
  }

  async #shutDown(): Promise<void> {
    this.#submitter.closed = true;
    this.#scope.scheduler.cancelAll(this.#timers);
    await this.#decoder.close();
    await Promise.all([this.#scope, this.#timers, this.#decoding].map((scope) => scope.idle()));
    await this.#supervisor?.workers.close();
  }

  /** A program that ends without `wait` or `close` still hears of a failure, as an unhandled rejection. */
  readonly #reportAtExit = async (): Promise<void> => this.#scope.report();

  #observer(): Observer {
    const events = this.#events;
    const { platform, trace } = this.#settings;
    return {
      added: (job) => {
        if (!job.driver.silent) events.added(job);
      },
      started: (job) => {
        if (!job.driver.silent) events.started(job);
      },
      settled: (job) => {
        this.#backpressure.freed();
        if (job.failure && this.#scope.failures.size > 0) platform.beforeExit?.(this.#reportAtExit, true);
        if (job.driver.silent) return;
        events.settled(job);
        if (trace) this.#traced.push(job);
      },
    };
  }
}
