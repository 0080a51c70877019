// One run of a scenario: its threads, their clock, and the built-ins that they see.
import { calls, invoke, replacements, type Callback } from './calls.js';
import { SimulatedPromise } from './promise.js';
import { Thread, type Steps } from './thread.js';

/** What a scenario can ask of the scheduler. */
export interface World {
  /** The id of the calling thread. */
  self(): number;
  /**
   * Starts a thread with its own instance of every module, which calls the same scenario with `args`. The scheduler may
   * kill a `mortal` one at any step. `onExit` is a task of the calling thread, some time after the other has died.
   */
  spawn(args: unknown[], options?: { mortal?: boolean; onExit?: () => void }): number;
  /** Stops a thread where it is. No `finally` runs. */
  kill(id: number): void;
  isDead(id: number): boolean;
  /** How many threads are dead. */
  deaths(): number;
  /** Whether a thread's death has been made known, which is a step of its own. */
  hasEnded(id: number): boolean;
  /** Queues a task on a thread. */
  post(id: number, task: () => void): void;
  /** Lets other threads run here. */
  step(): void;
  /** Blocks the calling thread, out of sight of the code under test, until the condition holds. */
  blockUntil(condition: () => boolean): void;
}

export type Scenario = (world: World, ...args: never[]) => unknown;

export interface Limits {
  /** How many milliseconds all threads may sleep while none has died. More means that a wake-up was lost. Default 0. */
  sleepMs?: number;
  /** How far the clock moves each time that it is read, which ends loops that spin. Default 0. */
  tickMs?: number;
}

/** What can happen next. The first is to go on with the same thread, if it can run, and otherwise with the next. */
export interface Move {
  kind: 'run' | 'kill' | 'timer';
  make(): void;
}

/** Picks a move. `forced` says that the thread which ran last cannot go on. */
export type Choose = (moves: Move[], forced: boolean) => number;

/** After a death, polls may take this long to put things right. */
const RECOVERY_MS = 2000;
const MAX_STEPS = 50_000;

interface Timer {
  due: number;
  thread: Thread;
  fire(): void;
}

let execution: Execution;

export class Execution {
  steps = 0;
  /** Whether the scheduler has killed a thread. */
  killed = false;
  now = 0;
  readonly timers = new Set<Timer>();
  readonly sleepers = new Set<{ words: Int32Array; index: number; thread: Thread; wake(): void }>();
  readonly conditions = new Map<Thread, () => boolean>();
  readonly threads: Thread[] = [];
  readonly ended = new Set<number>();
  /** What each thread did that others could see, in order. */
  readonly trace: [thread: number, operation: string, args: unknown[], result?: unknown][] = [];
  /** Deaths that have not been made known yet. */
  readonly #unreported = new Set<Thread>();
  #slept = 0;

  constructor(
    readonly load: () => Scenario,
    readonly limits: Limits,
  ) {}

  /** Runs until every thread has finished or died. Throws what a thread throws, and if they never would. */
  run(choose: Choose): void {
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    execution = this;
    let last = this.spawn([], false);
    while (this.threads.some(({ finished, state }) => !finished && state !== 'dead')) {
      if (++this.steps > MAX_STEPS) throw new Error(`livelock: no end after ${MAX_STEPS} steps`);
      for (const [thread, holds] of this.conditions) if (holds()) this.#unblock(thread);
      const moves: Move[] = [];
      for (let offset = 0; offset < this.threads.length; offset++) {
        const thread = this.threads[(last.id - 1 + offset) % this.threads.length]!;
        if (thread.runnable) moves.push({ kind: 'run', make: () => (last = thread).step() });
      }
      for (const thread of this.#unreported) moves.push({ kind: 'run', make: () => this.#report(thread) });
      if (moves.length === 0) {
        this.#sleep();
        continue;
      }
      // Stopping a thread between two of its own steps is the same wherever the others are, until one of them looks.
      if (!this.killed && last.mortal && last.state !== 'dead')
        moves.push({ kind: 'kill', make: () => this.#killAtWill(last) });
      if (this.timers.size > 0) moves.push({ kind: 'timer', make: () => this.#fireNextTimer() });
      moves[moves.length === 1 ? 0 : choose(moves, !last.runnable)]!.make();
    }
  }

  spawn(args: unknown[], mortal: boolean, onExit?: () => void): Thread {
    const thread = new Thread(this.threads.length + 1, mortal, onExit);
    const { load } = this;
    thread.tasks.push(function* () {
      const result = yield* invoke(load() as Callback, [world, ...args]);
      SimulatedPromise.resolve(result).then(() => (thread.finished = true));
    });
    this.threads.push(thread);
    return thread;
  }

  kill(thread: Thread): void {
    if (thread.state === 'dead') return;
    thread.state = 'dead';
    this.trace.push([thread.id, 'dies', []]);
    this.#unreported.add(thread);
    this.conditions.delete(thread);
    for (const set of [this.timers, this.sleepers]) {
      for (const each of set) if (each.thread === thread) set.delete(each as never);
    }
  }

  #killAtWill(thread: Thread): void {
    this.killed = true;
    this.kill(thread);
  }

  #report(thread: Thread): void {
    this.#unreported.delete(thread);
    this.ended.add(thread.id);
    thread.onExit?.();
  }

  #unblock(thread: Thread): void {
    this.conditions.delete(thread);
    thread.state = 'running';
  }

  #sleep(): void {
    const stuck = this.threads.filter(({ finished, state }) => !finished && state !== 'dead').map(({ id }) => id);
    const { now } = this;
    if (this.timers.size === 0) throw new Error(`deadlock: threads ${stuck} wait for ever`);
    this.#fireNextTimer();
    this.#slept += this.now - now;
    if (this.#slept <= (this.limits.sleepMs ?? 0) + (this.killed ? RECOVERY_MS : 0)) return;
    throw new Error(`deadlock or lost wake-up: threads ${stuck} sleep, and only a timer could wake them`);
  }

  #fireNextTimer(): void {
    const timer = [...this.timers].reduce((a, b) => (b.due < a.due ? b : a));
    this.timers.delete(timer);
    this.trace.push([timer.thread.id, 'timer', [timer.due]]);
    this.now = Math.max(this.now, timer.due);
    timer.fire();
  }
}

/** A function that compiled code calls as these steps. Any other caller gets them all at once. */
function stepped(body: (...args: never[]) => Steps): Callback {
  const fn = (...args: unknown[]) => calls.run(undefined, args, body as never);
  replacements.set(fn, body as never);
  return fn;
}

const threadOf = (id: number) => execution.threads[id - 1]!;
const post = (thread: Thread, task: () => void) => void thread.tasks.push(() => invoke(task));

export const world: World = {
  self: () => Thread.current.id,
  spawn(args, { mortal = false, onExit } = {}) {
    const owner = Thread.current;
    return execution.spawn(args, mortal, onExit && (() => post(owner, onExit))).id;
  },
  kill: stepped(function* (id: number) {
    execution.kill(threadOf(id));
    yield;
  }),
  isDead: (id) => threadOf(id).state === 'dead',
  deaths: () => execution.threads.filter(({ state }) => state === 'dead').length,
  hasEnded: (id) => execution.ended.has(id),
  post: stepped(function* (id: number, task: () => void) {
    yield;
    execution.trace.push([Thread.current.id, 'post', [id]]);
    post(threadOf(id), task);
  }),
  step: stepped(function* () {
    yield;
  }),
  blockUntil: stepped(function* (condition: () => boolean) {
    execution.conditions.set(Thread.current, condition);
    Thread.current.state = 'blocked';
    yield;
  }),
};

/** How many atomic operations all runs have made. */
export const counts = { atomics: 0 };

const atomics: Record<string, Callback> = {
  wait: stepped(function* (words: Int32Array, index: number, expected: number, timeout = Infinity) {
    yield;
    execution.trace.push([Thread.current.id, 'wait', [index, expected], words[index]]);
    if (words[index] !== expected) return 'not-equal';
    if (timeout <= 0) return 'timed-out';
    const { current: thread } = Thread;
    let result;
    const end = (why: string) => () => {
      execution.sleepers.delete(sleeper);
      execution.timers.delete(timer);
      thread.state = 'running';
      result = why;
    };
    const sleeper = { words, index, thread, wake: end('ok') };
    const timer = { due: execution.now + timeout, thread, fire: end('timed-out') };
    execution.sleepers.add(sleeper);
    if (timeout < Infinity) execution.timers.add(timer);
    thread.state = 'blocked';
    yield;
    return result;
  }),
  waitAsync: stepped(function* (words: Int32Array, index: number, expected: number) {
    yield;
    execution.trace.push([Thread.current.id, 'waitAsync', [index, expected], words[index]]);
    if (words[index] !== expected) return { async: false, value: 'not-equal' };
    const { current: thread } = Thread;
    const resolveAll = () => thread.notified.splice(0).forEach((resolve) => resolve());
    const value = new SimulatedPromise((resolve) => {
      const wake = () => thread.notified.push(() => resolve('ok')) === 1 && post(thread, resolveAll);
      execution.sleepers.add({ words, index, thread, wake });
    });
    return { async: true, value };
  }),
  notify: stepped(function* (words: Int32Array, index: number, count = Infinity) {
    yield;
    const here = [...execution.sleepers].filter((each) => each.words.buffer === words.buffer && each.index === index);
    execution.trace.push([Thread.current.id, 'notify', [index], here.length]);
    for (const sleeper of here.slice(0, count)) {
      execution.sleepers.delete(sleeper);
      sleeper.wake();
    }
    return Math.min(here.length, count);
  }),
};
for (const name of ['load', 'store', 'add', 'sub', 'and', 'or', 'xor', 'exchange', 'compareExchange'] as const) {
  atomics[name] = stepped(function* (...args) {
    yield;
    counts.atomics++;
    const result: unknown = Reflect.apply(Atomics[name], Atomics, args);
    execution.trace.push([Thread.current.id, name, args.slice(1), result]);
    return result;
  });
}

function startTimer(repeats: boolean, callback: Callback, delay = 0, ...args: unknown[]) {
  const { current: thread } = Thread;
  const run = () => {
    timer.due = execution.now + delay;
    if (repeats && !timer.cleared) execution.timers.add(timer);
    return invoke(timer.cleared ? () => {} : callback, args);
  };
  const timer = { due: execution.now + delay, thread, cleared: false, fire: () => thread.tasks.push(run), unref() {} };
  execution.timers.add(timer);
  return timer;
}

function clearTimer(timer: ReturnType<typeof startTimer> | undefined): void {
  if (!timer) return;
  timer.cleared = true;
  execution.timers.delete(timer);
}

/** What compiled code sees in place of the real ones. */
export const globals = {
  $: Object.assign(calls, { runAsync: SimulatedPromise.runAsync }),
  Atomics: atomics,
  Promise: SimulatedPromise,
  Date: class extends Date {
    static override now = () => Math.floor(execution.now);
  },
  performance: { timeOrigin: 0, now: () => (execution.now += execution.limits.tickMs ?? 0) },
  setTimeout: startTimer.bind(null, false),
  setInterval: startTimer.bind(null, true),
  clearTimeout: clearTimer,
  clearInterval: clearTimer,
  setImmediate: (task: () => void) => post(Thread.current, task),
  queueMicrotask: (task: () => void) => void Thread.current.microtasks.push(() => invoke(task)),
  // The real ones would keep every run's objects until the search is over.
  WeakRef: function (target: object) {
    return { deref: () => target };
  },
  FinalizationRegistry: function () {
    return { register() {}, unregister() {} };
  },
};
