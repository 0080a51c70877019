import { ByteloomError, Table, toBytes, toShared } from '@byteloom/core';
import type { ByteInput, Codec, StreamInput } from '@byteloom/core';
import { batchRowsOf, checkChoice, isShared, PendingBytes, TableJoiner, watchSignal } from '@byteloom/core/plugin';
import type { StreamPlace } from '@byteloom/core/plugin';
import { cancelled, checkKeys, checkType, expected } from '../common/checks.js';
import { hold, releaseHolds, type Holder } from '../memory/buffers.js';
import { importModule, TaskModule } from '../task/module.js';
import type { DecodeOptions, DecodeStreamOptions, SubmitOptions, TaskHandle } from '../types.js';
import { Blocks, PART_BYTES } from './blocks.js';
import { DecodeCall } from './call.js';
import { PartedInput } from './parted-input.js';
import type { Head } from './requests.js';
import { streamSerially } from './serial-stream.js';

/** Up to this size, handing input to other threads costs more than they save. */
const SMALL_INPUT = 1 << 18;
/** A stream's parts are smaller than a table's, as they are all the memory that it needs. */
const STREAM_PART_BYTES = PART_BYTES / 4;
/** An input whose rows have not begun by now is read in one piece. */
const MAX_HEAD = 1 << 23;
const MIN_PART_BYTES = 1 << 18;
/** Room beyond what the rows so far predict, and a cap for a start that is unlike the rest. */
const HEADROOM = 1.15;
const MAX_GROWTH = 1024;

const DATA_FAULTS = ['truncated', 'malformed', 'mismatch', 'range', 'limit', 'unsupported'];
const OPTIONS = ['columns', 'signal', 'shared'];
const STREAM_OPTIONS = [...OPTIONS, 'batchRows'];

/** What decoding needs of a pool. */
export interface DecodeHost {
  readonly threads: number;
  /** The task module's URL, if the pool was given one. */
  readonly url: string | undefined;
  /** The codecs given under `main`. */
  readonly codecs: ReadonlyMap<string, Codec>;
  /** Set if there are no threads, and this one decodes everything. */
  readonly inlineModule: Promise<TaskModule> | undefined;
  checkOpen(): void;
  submit(args: unknown[], options: SubmitOptions): TaskHandle;
  park(parked: boolean): void;
}

/** Reads the start of the input until a worker can tell whether and where its rows can be cut. */
async function open(call: DecodeCall): Promise<{ head: Head; first: StreamPlace | false }> {
  const pending = new PendingBytes();
  for (let looks = 0, seen = 0; ;) {
    const chunk = await call.read();
    if (chunk) pending.add(chunk);
    pending.keep();
    const { length } = pending.bytes;
    // Each look starts over, so after the first few they wait for the head to grow by a share.
    if (chunk && ++looks > 16 && length < 1.25 * seen) continue;
    seen = length;
    const head = [toShared(pending.bytes), !chunk] as const;
    const first = await call.request('open', head);
    if (first !== undefined || length > MAX_HEAD) return { head, first: first ?? false };
  }
}

/** Serves `pool.decodeTable` and `pool.decodeStream`. */
export class PoolDecoder {
  /** Calls that are under way, and for each table a promise of its end. */
  readonly #calls = new Map<DecodeCall, Promise<unknown> | undefined>();
  readonly #blocks = new Blocks();
  #module: TaskModule | undefined;
  readonly #host: DecodeHost;

  constructor(host: DecodeHost) {
    this.#host = host;
  }

  async decodeTable(name: string, input: ByteInput, options: DecodeOptions = {}): Promise<Table> {
    this.#check(name, options, OPTIONS);
    const bytes = toBytes(input);
    const { columns } = options;
    const local = bytes.length <= SMALL_INPUT && this.#localCodec(name);
    if (local) return local.decodeTable(bytes, { columns, shared: !this.#host.inlineModule });
    const [call, end] = this.#begin(name, [bytes], options);
    const holder: Holder = { holds: undefined };
    hold(bytes.buffer, holder);
    const decoding = this.#host.inlineModule
      ? this.#inlineCodec(call, name).then((codec) => codec.decodeTable(bytes, { columns }))
      : this.#tableOf(call, bytes);
    const table = decoding.finally(() => end().then(() => releaseHolds(holder)));
    this.#calls.set(call, table);
    return table;
  }

  async *decodeStream(name: string, chunks: StreamInput<ByteInput>, options: DecodeStreamOptions = {}) {
    this.#check(name, options, STREAM_OPTIONS);
    const batchRows = batchRowsOf(options);
    const [call, end] = this.#begin(name, chunks, options);
    try {
      if (this.#host.inlineModule) {
        const codec = await this.#inlineCodec(call, name);
        for await (const table of codec.decodeStream(call.chunks(), { columns: options.columns, batchRows })) {
          call.check();
          yield table;
        }
        return;
      }
      const { head, first } = await open(call);
      if (!first) return yield* streamSerially(call, head, batchRows, this.#host.park);
      for await (const table of this.#parted(call, head, first, () => STREAM_PART_BYTES).tables()) {
        for (let at = 0; at < table.length; at += batchRows) {
          call.check();
          yield Table.concat([table.slice(at, at + batchRows)], { shared: true });
        }
      }
    } finally {
      await end();
    }
  }

  /** Stops the streams, which may never end, and waits for the tables. */
  async close(): Promise<void> {
    const closed = new ByteloomError('closed', 'the pool was closed before the stream ended');
    for (const [call, table] of this.#calls) if (!table) call.stop(closed);
    await Promise.allSettled(this.#calls.values());
  }

  /** Stops every call. */
  cancel(): void {
    for (const call of this.#calls.keys()) call.stop(cancelled());
  }

  async #tableOf(call: DecodeCall, bytes: Uint8Array): Promise<Table> {
    const joiner = new TableJoiner();
    let table: Table | undefined;
    try {
      const { head, first } = bytes.length > SMALL_INPUT ? await open(call) : { first: false as const };
      if (first) {
        // Parts shrink towards the end, so that the threads finish together.
        const share = (offset: number) => 8 * Math.ceil((bytes.length - offset) / (16 * this.#host.threads));
        const sizeAt = (offset: number) => Math.min(Math.max(share(offset), MIN_PART_BYTES), PART_BYTES);
        const input = this.#parted(call, head!, first, sizeAt);
        for await (const part of input.tables()) {
          const { offset } = input.place;
          joiner.append(part, offset < bytes.length ? Math.min((HEADROOM * bytes.length) / offset, MAX_GROWTH) : 1);
        }
        table = joiner.finish();
      }
    } catch (error) {
      // A stream words some faults otherwise than a whole table does, so those are met again.
      if (!(error instanceof ByteloomError && DATA_FAULTS.includes(error.code))) throw error;
    }
    return table ?? call.request('table', isShared(bytes.buffer) ? bytes : toShared(bytes));
  }

  #parted(call: DecodeCall, head: Head, first: StreamPlace, sizeAt: (offset: number) => number): PartedInput {
    // Spare parts, so that no thread waits while this one copies.
    return new PartedInput(call, head, first, this.#blocks, sizeAt, this.#host.threads + 2);
  }

  #check(name: string, options: DecodeOptions, known: string[]): void {
    this.#host.checkOpen();
    checkType("the codec's name", name, 'string');
    checkKeys(options, known);
    checkChoice('shared', options.shared ?? true, [true]);
    const { signal } = options;
    if (signal !== undefined && typeof signal?.aborted !== 'boolean')
      throw expected('signal', 'an AbortSignal', signal);
    if (signal?.aborted) throw cancelled(signal.reason);
  }

  #begin(codec: string, chunks: StreamInput<ByteInput>, { columns, signal }: DecodeOptions) {
    const call = new DecodeCall({ codec, columns }, chunks, this.#host.submit);
    const unwatch = signal && watchSignal(signal, (reason) => call.stop(cancelled(reason)));
    this.#calls.set(call, undefined);
    const end = async () => {
      unwatch?.();
      await call.end();
      this.#calls.delete(call);
      this.#blocks.dropSoon();
    };
    return [call, end] as const;
  }

  async #inlineCodec(call: DecodeCall, name: string): Promise<Codec> {
    return this.#host.codecs.get(name) ?? (await call.unlessStopped(this.#host.inlineModule!)).codec(name);
  }

  /** The codec, if this thread has it by now. */
  #localCodec(name: string): Codec | undefined {
    const { codecs, url } = this.#host;
    if (!this.#module && !codecs.has(name) && url) {
      this.#module = new TaskModule({});
      // Not awaited: the module may be the program itself, and waiting for this call. Workers serve until it is there.
      importModule(url).then(
        (module) => (this.#module = new TaskModule(module)),
        () => {},
      );
    }
    return codecs.get(name) ?? this.#module?.codecs.get(name);
  }
}
