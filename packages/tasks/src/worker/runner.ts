import { now } from '../common/timing.js';
import { DECODE_TASK } from '../decode/requests.js';
import { decodeTask } from '../decode/task.js';
import { BY_MESSAGE, LEVEL_MASK, DONE, RANGED, STARTED, WATCHED, type TaskSlots } from '../memory/task-slots.js';
import { ValueReader } from '../memory/values.js';
import { LEVEL, type WorkerChannel } from '../memory/worker-channel.js';
import { pack, uncloneable, unpack, type Envelope } from '../messages/envelope.js';
import { Context, isThenable, type ContextHost } from '../task/context.js';
import type { TaskFunction, TaskModule } from '../task/module.js';
import type { ChildTask, SubmitOptions } from '../types.js';
import { Children } from './children.js';
import { keyOf, type Reporter } from './reporter.js';

/** What the runner needs from the loop that feeds it. */
export interface RunnerLoop {
  /** Takes the task linked behind one that has just succeeded, if it should run next. */
  claimSuccessor(predecessor: number): void;
  yield(context: Context): Promise<void>;
  /** A task that was suspended has ended. */
  resumeLater(): void;
}

/** Calls task functions on a worker, and serves their contexts. */
export class Runner implements ContextHost {
  readonly buffers = new Map<number, SharedArrayBuffer>();
  readonly names: string[] = [];
  readonly children: Children;
  /** When the last task ended or was suspended. */
  time = 0;
  #module!: TaskModule;
  readonly #functions: (TaskFunction | undefined)[] = [];
  readonly #reader = new ValueReader(this.buffers);
  readonly #cancels = new WeakSet<Context>();
  #current: Context | undefined;
  readonly #thread: number;
  readonly #slots: TaskSlots;
  readonly #channel: WorkerChannel;
  readonly #reporter: Reporter;
  readonly #loop: RunnerLoop;

  constructor(thread: number, slots: TaskSlots, channel: WorkerChannel, reporter: Reporter, loop: RunnerLoop) {
    this.#thread = thread;
    this.#slots = slots;
    this.#channel = channel;
    this.#reporter = reporter;
    this.#loop = loop;
    this.children = new Children(reporter);
  }

  load(module: TaskModule): void {
    this.#module = module;
  }

  /** Runs the task in a slot, up to its first await. Returns its context if it is suspended there. */
  run(slot: number, envelope?: Envelope): Context | undefined {
    const slots = this.#slots;
    const reporter = this.#reporter;
    const flags = slots.flags(slot);
    const context = new Context(this, slots.id(slot), flags & LEVEL_MASK);
    this.#current = context;
    context.slot = slot;
    context.startedAt = now();
    let result: unknown;
    try {
      const index = slots.functionOf(slot);
      const task = (this.#functions[index] ??= this.#find(this.names[index]!));
      const args = (
        flags & BY_MESSAGE ? unpack(envelope!) : this.#reader.read(slots.doubles, slots.argsAt(slot))
      ) as [];
      if (flags & RANGED) context.takeRange(args);
      if (flags & WATCHED || slots.watching) reporter.detach(context);
      result = task.apply(context, args);
      if (!isThenable(result)) return this.#end(context, true, result);
    } catch (error) {
      return this.#end(context, false, error);
    }
    reporter.detach(context);
    const ender = (succeeded: boolean) => (value: unknown) => {
      this.#end(context, succeeded, value);
      this.#loop.resumeLater();
    };
    Promise.resolve(result).then(ender(true), ender(false));
    this.time = now();
    return context;
  }

  cancel(id: number): void {
    const context = this.#current?.id === id ? this.#current : this.#reporter.detached.get(id);
    if (!context) return;
    this.#cancels.add(context);
    context.interrupt();
  }

  isCancelled(context: Context): boolean {
    for (let id = this.#channel.nextCancel(); id !== 0; id = this.#channel.nextCancel()) this.cancel(id);
    return this.#cancels.has(context);
  }

  levelChanged(context: Context): void {
    this.#reporter.report(LEVEL, keyOf(context), context.level);
  }

  send(context: Context, value: unknown, transfer: readonly object[] | undefined): void {
    this.#reporter.detach(context);
    try {
      this.#reporter.post({ byteloom: 'progress', id: context.id, envelope: pack(value, transfer) });
    } catch (error) {
      throw uncloneable('the progress value', error);
    }
  }

  submit(context: Context, name: string, args: readonly unknown[], options: SubmitOptions | undefined): ChildTask {
    return this.children.submit(context, name, args, options);
  }

  wait(context: Context, items: SubmitOptions['in']): Promise<void> {
    return this.children.wait(context, items);
  }

  yield(context: Context): Promise<void> {
    return this.#loop.yield(context);
  }

  #find(name: string): TaskFunction {
    return name === DECODE_TASK ? (decodeTask(this.#module) as TaskFunction) : this.#module.task(name);
  }

  #end(context: Context, succeeded: boolean, value: unknown): undefined {
    const reporter = this.#reporter;
    const { slot } = context;
    const time = now();
    this.time = time;
    context.ended = true;
    let at = -1;
    try {
      if (succeeded) at = reporter.draftResult(context, value);
    } catch (error) {
      succeeded = false;
      value = error;
    }
    if (slot < 0) reporter.detached.delete(context.id);
    // The successor is taken before the report, as the owner may then reuse this slot. A result that goes by
    // message may yet fail to clone, so the owner decides about its successor.
    else if (!this.#slots.advance(slot, this.#thread, STARTED, DONE)) this.#slots.assign(slot, DONE, this.#thread);
    else if (at >= 0) this.#loop.claimSuccessor(slot);
    if (at >= 0) reporter.commitResult(context, at, time);
    else reporter.postOutcome(context, succeeded, value, time);
    return undefined;
  }
}
