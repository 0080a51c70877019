import { ByteloomError } from '@byteloom/core';
import { describe } from '@byteloom/core/plugin';
import { Context, isThenable, type Host } from '../context.js';
import { DECODE_TASK, isCodec } from '../decode/requests.js';
import { decodeTask } from '../decode/task.js';
import { BY_MESSAGE, DONE, RANGED, STARTED, WATCHED, type Board } from '../ring/board.js';
import { LEVEL, type Desk } from '../ring/desk.js';
import { ValueReader } from '../ring/values.js';
import { now } from '../timing.js';
import type { SubmitOptions, TaskHandle } from '../types.js';
import { pack, uncloneable, unpack, type Parcel } from '../wire/parcel.js';
import { Children } from './children.js';
import { keyOf, type Reporter } from './reporter.js';

type TaskFunction = (this: Context, ...args: unknown[]) => unknown;

/** What the runner needs from the loop that feeds it. */
export interface Feeder {
  /** Takes the task linked behind one that has just succeeded, if it should run next. */
  follow(leader: number): void;
  yield(context: Context): Promise<void>;
  /** A task that was suspended has ended. */
  resumeLater(): void;
}

/** Calls task functions on a worker, and serves their contexts. */
export class Runner implements Host {
  readonly buffers = new Map<number, SharedArrayBuffer>();
  readonly names: string[] = [];
  readonly children: Children;
  /** When the last task ended or was suspended. */
  time = 0;
  private tasks = new Map<string, TaskFunction>();
  private decode: TaskFunction | undefined;
  private readonly functions: (TaskFunction | undefined)[] = [];
  private readonly reader = new ValueReader(this.buffers);
  private readonly cancels = new WeakSet<Context>();
  private current: Context | undefined;

  constructor(
    private readonly thread: number,
    private readonly board: Board,
    private readonly desk: Desk,
    private readonly reporter: Reporter,
    private readonly feeder: Feeder,
  ) {
    this.children = new Children(reporter);
  }

  load(module: object): void {
    // Node finds only some names of a CommonJS module, and puts all of them on `default`.
    const { default: fallback } = module as { default?: unknown };
    const entries = [...Object.entries(typeof fallback === 'object' ? { ...fallback } : {}), ...Object.entries(module)];
    this.tasks = new Map(entries.filter(([, value]) => typeof value === 'function'));
    this.decode = decodeTask(new Map(entries.filter(([, value]) => isCodec(value)))) as TaskFunction;
  }

  /** Runs the task in a slot, up to its first await. Returns its context if it is suspended there. */
  run(slot: number, parcel?: Parcel): Context | undefined {
    const { board, reporter } = this;
    const flags = board.flags(slot);
    const context = (this.current = new Context(this, board.id(slot), flags & 7));
    context.slot = slot;
    context.startedAt = now();
    let result: unknown;
    try {
      const index = board.functionOf(slot);
      const task = (this.functions[index] ??= this.find(this.names[index]!));
      const args = (flags & BY_MESSAGE ? unpack(parcel!) : this.reader.read(board.doubles, board.argsAt(slot))) as [];
      if (flags & RANGED) context.takeRange(args);
      if (flags & WATCHED || board.watching) reporter.detach(context);
      result = task.apply(context, args);
      if (!isThenable(result)) return this.end(context, true, result);
    } catch (error) {
      return this.end(context, false, error);
    }
    reporter.detach(context);
    const ender = (succeeded: boolean) => (value: unknown) => {
      this.end(context, succeeded, value);
      this.feeder.resumeLater();
    };
    Promise.resolve(result).then(ender(true), ender(false));
    this.time = now();
    return context;
  }

  cancel(id: number): void {
    const context = this.current?.id === id ? this.current : this.reporter.detached.get(id);
    if (!context) return;
    this.cancels.add(context);
    context.interrupt();
  }

  isCancelled(context: Context): boolean {
    for (let id; (id = this.desk.nextCancel()) !== 0;) this.cancel(id);
    return this.cancels.has(context);
  }

  levelChanged(context: Context): void {
    this.reporter.report(LEVEL, keyOf(context), context.level);
  }

  send(context: Context, value: unknown, transfer: readonly object[] | undefined): void {
    this.reporter.detach(context);
    try {
      this.reporter.post({ byteloom: 'progress', id: context.id, parcel: pack(value, transfer) });
    } catch (error) {
      throw uncloneable('the progress value', error);
    }
  }

  submit(context: Context, name: string, args: readonly unknown[], options: SubmitOptions | undefined): TaskHandle {
    return this.children.submit(context, name, args, options);
  }

  wait(context: Context, items: SubmitOptions['in']): Promise<void> {
    return this.children.wait(context, items);
  }

  yield(context: Context): Promise<void> {
    return this.feeder.yield(context);
  }

  private find(name: string): TaskFunction {
    const task = name === DECODE_TASK ? this.decode : this.tasks.get(name);
    if (task) return task;
    const known = [...this.tasks.keys()].sort().join(', ');
    const advice = known ? `The tasks are: ${known}.` : 'The task module exports no functions.';
    throw new ByteloomError('argument', `there is no task ${describe(name)}`, { advice });
  }

  private end(context: Context, succeeded: boolean, value: unknown): undefined {
    const { reporter } = this;
    const { slot } = context;
    const time = (this.time = now());
    context.ended = true;
    let at = -1;
    try {
      if (succeeded) at = reporter.draftResult(context, value);
    } catch (error) {
      [succeeded, value] = [false, error];
    }
    if (slot < 0) reporter.detached.delete(context.id);
    // The follower is taken before the report, as the owner may then reuse this slot. A result that goes by
    // message may yet fail to clone, so the owner decides about its follower.
    else if (!this.board.advance(slot, this.thread, STARTED, DONE)) this.board.assign(slot, DONE, this.thread);
    else if (at >= 0) this.feeder.follow(slot);
    if (at >= 0) reporter.commitResult(context, at, time);
    else reporter.postOutcome(context, succeeded, value, time);
    return undefined;
  }
}
