/// <reference lib="esnext.disposable" preserve="true" />
import type { ByteInput, Schema, StreamInput, Table } from '@byteloom/core';
import type { ColumnName, Projection, Shareable } from '@byteloom/core/plugin';

/** Quality of service, from the least urgent to the most. */
export type Qos = 'background' | 'utility' | 'default' | 'user-initiated' | 'deadline-request' | 'user-interactive';

/** A task's rank in its queue, from the least urgent to the most. */
export type Priority = 'idle' | 'low' | 'high' | 'immediate';

/** A task is `waiting` for its dependencies, delay or queue, and then `queued` for a thread. */
export type TaskState = 'waiting' | 'queued' | 'running' | 'succeeded' | 'failed' | 'cancelled';

/** Memory that tasks can depend on: a buffer, a view, a WebAssembly memory, a table, a column or a bit vector. */
export type TaskData = ArrayBufferView | ArrayBufferLike | { readonly buffer: ArrayBufferLike } | Shareable;

/** The tasks of a module whose type is not given. */
export type AnyTasks = Record<string, (...args: unknown[]) => unknown>;

type AnyFunction = (...args: never) => unknown;
export type TaskName<Tasks> = { [Name in keyof Tasks]: Tasks[Name] extends AnyFunction ? Name : never }[keyof Tasks] &
  string;
export type ArgsOf<F> = F extends (...args: infer Args) => unknown ? Args : never;
export type ResultOf<F> = F extends (...args: never) => infer Result ? Awaited<Result> : never;
/** What a task passes to `this.send`, as the type of its `this` says. */
export type ProgressOf<F> = ThisParameterType<F> extends { send(value: infer Progress): void } ? Progress : unknown;
export type SubmitArgs<F, Options> =
  [] extends ArgsOf<F>
    ? [args?: Readonly<ArgsOf<F>>, options?: Options]
    : [args: Readonly<ArgsOf<F>>, options?: Options];

/** The names of the codecs that a task module exports. */
export type CodecName<Tasks> = string extends keyof Tasks
  ? string
  : { [Name in keyof Tasks]: Tasks[Name] extends { decodeTable: AnyFunction } ? Name : never }[keyof Tasks] & string;
type RowSchema<Tasks, Name> = Tasks[Name & keyof Tasks] extends { schema: infer S extends Schema } ? S : Schema;

/** The options of `pool.decodeTable`. */
export interface DecodeOptions<Name extends string = string> {
  /** Read only these columns, in this order. */
  columns?: readonly Name[];
  /** Stops the decoding when aborted. */
  signal?: AbortSignal;
  /** The columns are shared whenever `pool.shared` is true. */
  shared?: true;
}

/** The options of `pool.decodeStream`. */
export interface DecodeStreamOptions<Name extends string = string> extends DecodeOptions<Name> {
  /** The most rows in one batch. Default 65,536. */
  batchRows?: number;
}

/** The options of one task. */
export interface SubmitOptions<Progress = unknown> {
  /** Data that the task reads, and tasks that must succeed first. */
  in?: readonly (TaskData | TaskHandle)[];
  /** Shared data that the task writes. */
  out?: readonly TaskData[];
  /** What events, snapshots and traces call the task. The default is the function's name. */
  name?: string;
  /** The default is `inherit`: the parent's level inside a task, and otherwise `default`. */
  qos?: Qos | 'inherit';
  /** Milliseconds before the task may start. */
  delay?: number;
  /** Runs the task again every so many milliseconds, until it is cancelled or fails. */
  interval?: number;
  /** The name of a queue. It is serial unless the pool's `queues` option says otherwise. */
  queue?: string;
  /** The task's rank in its queue. The default is `low`. */
  priority?: Priority;
  /** Runs the task on an extra thread of its own. */
  long?: boolean;
  /** Cancels the task when aborted. */
  signal?: AbortSignal;
  /** Whole ArrayBuffers, ports and the like among the arguments, to move instead of copying. */
  transfer?: readonly object[];
  /** Receives what the task passes to `this.send`. */
  onProgress?(value: Progress): void;
}

/** The options of a handle's `cancel`. */
export interface CancelOptions {
  /** Milliseconds that a running task has to return, after which its thread is terminated. */
  timeout?: number;
}

/** A submitted task. Await it for its result. Those that `submit` returns can also be passed as a Promise. */
export interface TaskHandle<Result = unknown> extends Pick<Promise<Result>, 'then' | 'catch' | 'finally'> {
  readonly id: number;
  /** Makes the task reject with code `cancelled`. Returns false if it is too late for that. */
  cancel(options?: CancelOptions): boolean;
}

/** How a task is doing. */
export interface TaskInfo {
  readonly id: number;
  readonly name: string;
  readonly qos: Qos;
  readonly state: TaskState;
  /** Milliseconds from submission to the start, once known. */
  readonly waitTime: number | undefined;
  /** Milliseconds from the start to the end, once known. */
  readonly runTime: number | undefined;
}

/** The handle that a pool returns, which also tells how the task is doing. */
export interface Task<Result = unknown> extends TaskHandle<Result>, Promise<Result>, TaskInfo {}

/** The handle that a task gets on its child. */
export interface ChildTask<Result = unknown> extends TaskHandle<Result>, Promise<Result> {}

/** A task's `this`. `Tasks` types its children, and `Progress` both `send` and the submitter's `onProgress`. */
export interface TaskContext<Tasks = AnyTasks, Progress = unknown> {
  readonly id: number;
  /** Setting it changes what children inherit, and which tasks `yield` lets pass. */
  qos: Qos;
  /** Whether the task was asked to stop. It can change in the middle of a synchronous loop. */
  readonly cancelled: boolean;
  /** Aborts when the task is asked to stop. Pass it to `fetch` and the like. */
  readonly signal: AbortSignal;
  /** Under `parallelFor`, where this chunk lies in the whole. */
  readonly range: { readonly start: number; readonly end: number } | undefined;
  /** Passes a value to the submitter's `onProgress`. */
  send(value: Progress, options?: { transfer?: readonly object[] }): void;
  /** Moves these whole buffers with the task's result instead of copying them. */
  transfer(...items: object[]): void;
  /** Submits a child. The task does not count as finished until its children are. */
  submit<Name extends TaskName<Tasks>>(
    name: Name,
    ...rest: SubmitArgs<Tasks[Name], Omit<SubmitOptions<ProgressOf<Tasks[Name]>>, 'interval'>>
  ): ChildTask<ResultOf<Tasks[Name]>>;
  /** Waits for all children, or for the given children and those that use the given data. */
  wait(items?: readonly (TaskData | TaskHandle)[]): Promise<void>;
  /** Frees the thread for a while. Rejects as soon as the task is cancelled. */
  sleep(milliseconds: number): Promise<void>;
  /** Lets a waiting task run, and any that are more urgent. */
  yield(): Promise<void>;
}

/** The settings of one named queue. */
export interface QueueOptions {
  /** Most tasks that run at once. The default is 1, a serial queue. */
  concurrency?: number;
  /** Milliseconds of running after which a task is reported in a `timeout` event. It is not stopped. */
  timeout?: number;
}

/** The options of `createPool`. */
export interface PoolOptions<Tasks = AnyTasks> {
  /** A fixed number of threads. */
  threads?: number;
  /** Threads kept when there is no work. The default is 1. */
  minThreads?: number;
  /** Threads that the pool grows to. The default is one for each core. */
  maxThreads?: number;
  /** Milliseconds without work after which a thread above the minimum ends. The default is 10,000. */
  idleTimeout?: number;
  /**
   * Milliseconds that a worker from a factory has to call `serve`, and that a task module may go on loading with no
   * timer or I/O pending. The default is 60,000.
   */
  startTimeout?: number;
  /** Most unfinished tasks, beyond which `submit` rejects. The default is 2,000,000. */
  maxQueued?: number;
  /** Settings of queues, by name. */
  queues?: Readonly<Record<string, QueueOptions>>;
  /**
   * Tasks that run on the thread that created the pool, where they can reach the page and the program's state.
   * A codec given here decodes small inputs on that thread.
   */
  main?: Partial<Tasks>;
  /**
   * Where there is no SharedArrayBuffer, runs the tasks on the calling thread instead of throwing `unsupported`.
   * `true` imports the module that the pool was given. With a Worker factory, give the tasks or a function that loads them.
   */
  fallback?: boolean | object;
  /** Records every task for `pool.trace()`. */
  trace?: boolean;
}

/** The options of `pool.parallelFor`. */
export interface ParallelForOptions<Progress = unknown> extends Omit<SubmitOptions<Progress>, 'interval' | 'transfer'> {
  /** The arguments to cut into chunks: tables, columns, bit vectors, TypedArrays or arrays of one length. */
  split: readonly { readonly length: number }[];
  /** Rows in a chunk. Chunks grow where they would otherwise share a byte of a bitmap. */
  batchRows?: number;
}

/** A pool's threads and tasks at one moment. */
export interface PoolSnapshot {
  /** `tasks` holds the ids of the tasks that have started on the thread and not ended. */
  threads: { id: number; state: 'starting' | 'idle' | 'busy' | 'stopping'; tasks: number[] }[];
  /** Every unfinished task, children included. */
  tasks: TaskInfo[];
}

/** What each event carries. */
export interface PoolEvents {
  queued: TaskInfo;
  started: TaskInfo;
  succeeded: TaskInfo;
  /** Also for cancelled tasks. */
  failed: TaskInfo & { readonly error: unknown };
  /** A task has run for longer than its queue's `timeout`. */
  timeout: TaskInfo;
  /** A thread died while it ran no task. */
  error: Error;
}

/** Chrome's Trace Event Format. Save it as JSON and open it in Perfetto or chrome://tracing. */
export interface Trace {
  traceEvents: Record<string, unknown>[];
}

/** A Node Worker or a Web Worker whose file calls `serve`. */
export type WorkerFactory = () => { postMessage(message: never): void; terminate(): unknown };

/** Threads that run a graph of tasks. `await using` closes it. */
export interface Pool<Tasks = AnyTasks> extends AsyncDisposable {
  /** Whether there is shared memory. It is false only under `fallback`, when tasks run on the calling thread. */
  readonly shared: boolean;
  /** Runs a function of the task module. It never throws: any fault rejects the handle. */
  submit<Name extends TaskName<Tasks>>(
    name: Name,
    ...rest: SubmitArgs<Tasks[Name], SubmitOptions<ProgressOf<Tasks[Name]>>>
  ): Task<ResultOf<Tasks[Name]>>;
  /** Runs a task on each chunk of the arguments listed under `split`, and gathers the results in order. */
  parallelFor<Name extends TaskName<Tasks>>(
    name: Name,
    args: Readonly<ArgsOf<Tasks[Name]>>,
    options: ParallelForOptions<ProgressOf<Tasks[Name]>>,
  ): Task<ResultOf<Tasks[Name]>[]>;
  /**
   * Decodes a table into shared columns on all threads, with a codec that the task module exports. Rows and errors are
   * those of the codec's own `decodeTable`. Leave the input unchanged until the promise settles.
   */
  decodeTable<Name extends CodecName<Tasks>, const Column extends string = string>(
    codec: Name,
    input: ByteInput,
    options?: DecodeOptions<Column & ColumnName<RowSchema<Tasks, Name>>> & { columns?: readonly Column[] },
  ): Promise<Table<Projection<RowSchema<Tasks, Name>, Column>>>;
  /** As the codec's own `decodeStream`, in order and in shared columns, but on all threads. It reads a little ahead. */
  decodeStream<Name extends CodecName<Tasks>, const Column extends string = string>(
    codec: Name,
    chunks: StreamInput<ByteInput>,
    options?: DecodeStreamOptions<Column & ColumnName<RowSchema<Tasks, Name>>> & { columns?: readonly Column[] },
  ): AsyncGenerator<Table<Projection<RowSchema<Tasks, Name>, Column>>, void>;
  /** One handle for many tasks. It settles when all have, with their results in order, and cancels them all. */
  group<const Members extends readonly Task[]>(
    tasks: Members,
  ): Task<{ -readonly [Index in keyof Members]: Awaited<Members[Index]> }>;
  /** Waits for everything, or for the given tasks and those that use the given data. */
  wait(items?: readonly (TaskData | TaskHandle)[]): Promise<void>;
  /** Waits until one more task fits under `maxQueued`. */
  room(): Promise<void>;
  /** Adds a listener, and returns a function that removes it. */
  on<Type extends keyof PoolEvents>(type: Type, listener: (event: PoolEvents[Type]) => void): () => void;
  snapshot(): PoolSnapshot;
  /** The tasks that have ended so far. It needs the option `trace`. */
  trace(): Trace;
  /** Finishes the submitted work and ends the threads. After `timeout` milliseconds the rest is stopped by force. */
  close(options?: { timeout?: number }): Promise<void>;
}
