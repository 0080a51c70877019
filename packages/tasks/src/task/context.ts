import { ByteloomError } from '@byteloom/core';
import { checkOptionNames } from '@byteloom/core/plugin';
import { cancelled } from '../common/checks.js';
import { levelOf, QOS } from '../common/levels.js';
import { after, checkTime } from '../common/timing.js';
import type { ChildTask, Qos, SubmitOptions, TaskContext } from '../types.js';

/** What a running task needs from the thread it is on. */
export interface ContextHost {
  isCancelled(context: Context): boolean;
  levelChanged(context: Context): void;
  send(context: Context, value: unknown, transfer: readonly object[] | undefined): void;
  submit(context: Context, name: string, args: readonly unknown[], options: SubmitOptions | undefined): ChildTask;
  wait(context: Context, items: SubmitOptions['in']): Promise<void>;
  yield(context: Context): Promise<void>;
}

const SEND_OPTIONS = ['transfer'];

/** A task's `this`. */
export class Context implements TaskContext {
  readonly id: number;
  readonly host: ContextHost;
  level: number;
  /** The task's slot, for as long as it runs in one synchronous piece and sends nothing. */
  slot = -1;
  startedAt = 0;
  ended = false;
  range: TaskContext['range'] = undefined;
  transfers: object[] | undefined = undefined;
  #sleepers: Set<() => void> | undefined;
  #controller: AbortController | undefined;
  #interrupted = false;

  constructor(host: ContextHost, id: number, level: number) {
    this.id = id;
    this.host = host;
    this.level = level;
  }

  get qos(): Qos {
    return QOS[this.level]!;
  }

  set qos(qos: Qos) {
    this.level = levelOf(qos);
    if (!this.ended) this.host.levelChanged(this);
  }

  get cancelled(): boolean {
    return this.host.isCancelled(this);
  }

  get signal(): AbortSignal {
    this.#controller ??= this.#createController();
    this.#abortIfCancelled();
    return this.#controller.signal;
  }

  send(value: unknown, options?: { transfer?: readonly object[] }): void {
    if (options) checkOptionNames(options, SEND_OPTIONS);
    if (!this.ended) this.host.send(this, value, options?.transfer);
  }

  transfer(...items: object[]): void {
    (this.transfers ??= []).push(...items);
  }

  submit(name: string, args: readonly unknown[] = [], options?: SubmitOptions): ChildTask {
    return this.host.submit(this.#running(), name, args, options);
  }

  async wait(items?: SubmitOptions['in']): Promise<void> {
    return this.host.wait(this.#running(), items);
  }

  sleep(milliseconds: number): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.cancelled) throw cancelled();
      const sleepers = (this.#sleepers ??= new Set());
      const clear = after(checkTime('the time to sleep', milliseconds), () => {
        sleepers.delete(interrupt);
        resolve();
      });
      const interrupt = () => {
        clear();
        reject(cancelled());
      };
      sleepers.add(interrupt);
    });
  }

  yield(): Promise<void> {
    return this.host.yield(this);
  }

  /** Takes a chunk's start and end off the end of the arguments. */
  takeRange(args: unknown[]): void {
    const [start, end] = args.splice(-2) as [number, number];
    this.range = { start, end };
  }

  /** Ends every sleep and aborts the signal, as the task was cancelled. */
  interrupt(): void {
    if (this.#interrupted) return;
    this.#interrupted = true;
    this.#sleepers?.forEach((interrupt) => interrupt());
    this.#controller?.abort(cancelled());
  }

  /** No message reaches a task in a synchronous loop, so its signal looks for itself whenever it is asked. */
  #createController(): AbortController {
    const controller = new AbortController();
    if (this.#interrupted) controller.abort(cancelled());
    const { signal } = controller;
    for (const name of ['aborted', 'reason', 'throwIfAborted']) {
      const get = () => {
        this.#abortIfCancelled();
        return Reflect.get(Object.getPrototypeOf(signal), name, signal);
      };
      Object.defineProperty(signal, name, { get, configurable: true });
    }
    return controller;
  }

  #abortIfCancelled(): void {
    if (!this.#interrupted && this.cancelled) this.interrupt();
  }

  #running(): this {
    if (!this.ended) return this;
    const advice = 'Await the work that uses it before returning.';
    throw new ByteloomError('closed', 'the task that this context belongs to has returned', { advice });
  }
}

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof value === 'object' && value !== null && typeof (value as PromiseLike<unknown>).then === 'function';
