import { toBytes, toShared, type ByteInput, type StreamInput } from '@byteloom/core';
import { chunksOf } from '@byteloom/core/plugin';
import { Ids } from '../common/ids.js';
import { after } from '../common/timing.js';
import type { SubmitOptions, TaskHandle } from '../types.js';
import type { Requests, DecodeTarget } from './requests.js';

/** Chunks are cut to this size, so that a large one is neither copied whole nor keeps the event loop waiting. */
const MAX_CHUNK = 1 << 17;

/** How long a source that is being read is given to stop. One that has paused would otherwise never let a call end. */
const STOP_MS = 100;

async function* smallChunksOf(source: StreamInput<ByteInput>): AsyncGenerator<Uint8Array, void> {
  for await (const chunk of chunksOf(source)) {
    for (let at = 0, { length } = chunk; at < length; at += MAX_CHUNK)
      yield toBytes(chunk).subarray(at, at + MAX_CHUNK);
  }
}

const ids = /* @__PURE__ */ new Ids();

/** One call of `decodeTable` or `decodeStream`: its input and its tasks, which can all be stopped. */
export class DecodeCall {
  #stopped: { reason: unknown } | undefined;
  #reader: ReadableStreamDefaultReader | undefined;
  readonly #id = ids.next();
  #json: Uint8Array | undefined;
  readonly #chunks: AsyncGenerator<Uint8Array, void>;
  readonly #tasks = new Set<TaskHandle>();
  readonly #waiters = new Set<(reason: unknown) => void>();
  readonly #target: DecodeTarget;
  readonly #source: StreamInput<ByteInput>;
  readonly #submit: (args: unknown[], options: SubmitOptions) => TaskHandle;

  constructor(
    target: DecodeTarget,
    source: StreamInput<ByteInput>,
    submit: (args: unknown[], options: SubmitOptions) => TaskHandle,
  ) {
    this.#target = target;
    this.#source = source;
    this.#submit = submit;
    const web = source as Partial<ReadableStream<ByteInput>> | null | undefined;
    // The reader is kept, as only it can end a read that is waiting.
    const getReader = web?.getReader && (() => (this.#reader = web.getReader!() as ReadableStreamDefaultReader));
    this.#chunks = smallChunksOf(getReader ? { getReader } : source);
  }

  get stopped(): boolean {
    return this.#stopped !== undefined;
  }

  /** Throws the reason if the call was stopped. */
  check(): void {
    if (this.#stopped) throw this.#stopped.reason;
  }

  /** The next chunk, which is valid until the one after, or nothing at the end. */
  async read(): Promise<Uint8Array | undefined> {
    this.check();
    return (await this.unlessStopped(this.#chunks.next())).value ?? undefined;
  }

  /** The rest of the input. */
  async *chunks(): AsyncGenerator<Uint8Array, void> {
    for (let chunk = await this.read(); chunk; chunk = await this.read()) yield chunk;
  }

  /** Has a worker serve a request. The result need not be awaited. */
  request<Kind extends keyof Requests>(
    kind: Kind,
    ...request: Parameters<Requests[Kind]>
  ): Promise<Awaited<ReturnType<Requests[Kind]>>> {
    this.check();
    this.#json ??= toShared(new TextEncoder().encode(JSON.stringify(this.#target)));
    const transfer = kind === 'stream' ? [request[0]] : undefined;
    const task = this.#submit([this.#id, this.#json, kind, ...request], {
      name: `decode ${this.#target.codec}`,
      transfer,
    });
    this.#tasks.add(task);
    const result = this.unlessStopped(task.finally(() => this.#tasks.delete(task)));
    result.catch(() => {});
    return result as never;
  }

  unlessStopped<T>(promise: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      promise.then(resolve, reject).then(() => this.#waiters.delete(reject));
      if (this.#stopped) reject(this.#stopped.reason);
      else this.#waiters.add(reject);
    });
  }

  /** Cancels the tasks, and makes all that waits for them or for the input throw `reason`. */
  stop(reason: unknown): void {
    if (this.#stopped) return;
    this.#stopped = { reason };
    for (const reject of this.#waiters) reject(reason);
    for (const task of this.#tasks) task.cancel();
  }

  /** Stops, closes the input and waits until no task is left. */
  async end(): Promise<void> {
    this.stop(undefined);
    // It refuses if the stream is over already.
    this.#reader?.cancel().catch(() => {});
    const closed = new Promise<void>((resolve) => {
      // A Node stream can be ended in the middle of a read. An iterator is closed once that read is over.
      const clear = after(STOP_MS, () => resolve(void (this.#source as { destroy?(): void }).destroy?.()));
      const done = () => resolve(clear());
      this.#chunks.return().then(done, done);
    });
    await Promise.allSettled([closed, ...this.#tasks]);
  }
}
