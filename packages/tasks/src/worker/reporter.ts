import type { TaskSlots } from '../memory/task-slots.js';
import { ValueWriter } from '../memory/values.js';
import {
  DETACHED,
  FIRST,
  KEY,
  KIND,
  POSTED,
  RETURNED,
  SECOND,
  VALUE,
  type WorkerChannel,
} from '../memory/worker-channel.js';
import { pack, uncloneable } from '../messages/envelope.js';
import { packError } from '../messages/errors.js';
import { envelopeOf, type FromWorker } from '../messages/protocol.js';
import type { Context } from '../task/context.js';

/** A worker's connection to the thread that owns it. */
export interface Port {
  post(message: FromWorker, transfer?: Transferable[]): void;
  listen(listener: (message: unknown) => void): void;
  /** Calls back as the thread ends, where the platform can. */
  onExit?(callback: () => void): void;
  /** Calls back if the thread has nothing left to wait for but messages. Returns a function that stops watching. */
  onStall?(callback: () => void): () => void;
  exit(): void;
}

export const keyOf = (context: Context): number => (context.slot >= 0 ? context.slot : -context.id);

/** Tells the owner what happens on this thread: through the ring where it fits, and always in order. */
export class Reporter {
  /** Tasks that have left their slots and not ended. */
  readonly detached = new Map<number, Context>();
  #posted = 0;
  // Shared memory goes back by message, as the owner may have dropped the buffer.
  readonly #writer: ValueWriter;
  readonly #port: Port;
  readonly #slots: TaskSlots;
  readonly #channel: WorkerChannel;
  /** What turns this thread's clock into the owner's. */
  readonly #clockOffset: number;

  constructor(port: Port, slots: TaskSlots, channel: WorkerChannel, clockOffset: number) {
    this.#port = port;
    this.#slots = slots;
    this.#channel = channel;
    this.#clockOffset = clockOffset;
    this.#writer = new ValueWriter(channel.doubles, () => 0);
  }

  post(message: FromWorker): void {
    this.#port.post(message, envelopeOf(message)?.transfer);
    this.#posted++;
  }

  report(kind: number, key: number, first = 0): void {
    const at = this.#channel.draft();
    this.#commit(at, at + VALUE, kind, key, first, 0);
  }

  /** Gives the task's slot back, as there may be any number of suspended tasks. It is known by its id from here on. */
  detach(context: Context): void {
    if (context.slot < 0) return;
    this.report(DETACHED, context.slot, context.startedAt + this.#clockOffset);
    this.detached.set(context.id, context);
    context.slot = -1;
  }

  /** Writes a result into the ring without publishing it. Returns where, or -1 if it has to go by message. */
  draftResult(context: Context, value: unknown): number {
    const at = this.#channel.draft();
    this.#writer.begin(at + VALUE);
    return context.transfers === undefined && this.#writer.write(value) ? at : -1;
  }

  commitResult(context: Context, at: number, end: number): void {
    const clockOffset = this.#clockOffset;
    this.#commit(at, this.#writer.at, RETURNED, keyOf(context), context.startedAt + clockOffset, end + clockOffset);
  }

  /** Sends a result or an error by message. */
  postOutcome(context: Context, succeeded: boolean, value: unknown, end: number): void {
    const clockOffset = this.#clockOffset;
    const times = { start: context.startedAt + clockOffset, end: end + clockOffset };
    const message = { byteloom: 'ended', key: keyOf(context), ...times } as const;
    if (!succeeded) return this.post({ ...message, thrown: packError(value) });
    try {
      this.post({ ...message, envelope: pack(value, context.transfers) });
    } catch (error) {
      this.post({ ...message, thrown: packError(uncloneable("the task's result", error)) });
    }
  }

  #commit(at: number, end: number, kind: number, key: number, first: number, second: number): void {
    const { doubles } = this.#channel;
    doubles[at + POSTED] = this.#posted;
    doubles[at + KIND] = kind;
    doubles[at + KEY] = key;
    doubles[at + FIRST] = first;
    doubles[at + SECOND] = second;
    if (!this.#channel.commit(at, end)) this.post({ byteloom: 'report', report: doubles.slice(at, end) });
    else if (this.#slots.takeNoticeRequest()) this.post({ byteloom: 'reported' });
  }
}
