// Decoding an input in parts. Workers guess where the rows of each start. A guess counts only if the rows before it end
// right there, and whatever lies between the two is read as the codec's own stream would, which also words the errors.
import { toBytes, type Table } from '@byteloom/core';
import type { StreamPlace } from '@byteloom/core/plugin';
import { after } from '../common/timing.js';
import { unpackError } from '../messages/errors.js';
import type { Blocks } from './blocks.js';
import type { DecodeCall } from './call.js';
import { OVERLAP, type Head, type Requests } from './requests.js';

/** How long rows wait for their part to fill while there is nothing else to deliver. */
const LINGER_MS = 10;

interface Part {
  /** Where it starts in the input. */
  readonly base: number;
  readonly block: Uint8Array;
  /** How much of the block is filled. */
  length: number;
  rows?: Promise<ReturnType<Requests['guessed']>>;
}

export class PartedInput {
  /** The end of the rows that have been delivered. */
  place: StreamPlace;
  /** The parts that hold bytes from `place` on. The first `#taken` of them have had their turn. */
  readonly #parts: Part[] = [];
  #taken = 0;
  /** How many bytes have arrived, and how many of them an exact read has seen. */
  #arrived: number;
  #seen: number;
  #ended: { failed: boolean; error?: unknown } | undefined;
  #onChange: (() => void)[] = [];
  readonly #call: DecodeCall;
  readonly #head: Head;
  readonly #blocks: Blocks;
  /** The size of the part at an offset: a multiple of 8, which keeps copies aligned. */
  readonly #sizeAt: (offset: number) => number;
  /** How many parts may wait for their turn. */
  readonly #depth: number;

  constructor(
    call: DecodeCall,
    head: Head,
    first: StreamPlace,
    blocks: Blocks,
    sizeAt: (offset: number) => number,
    depth: number,
  ) {
    this.#call = call;
    this.#head = head;
    this.#blocks = blocks;
    this.#sizeAt = sizeAt;
    this.#depth = depth;
    this.place = first;
    this.#arrived = this.#seen = first.offset;
  }

  /** The rows in order. Each table is valid until the next is asked for. */
  async *tables(): AsyncGenerator<Table, void> {
    this.#readAhead().then(
      () => this.#end({ failed: false }),
      (error) => this.#end({ failed: true, error }),
    );
    for (;;) {
      const part = this.#parts[this.#taken];
      if (part?.rows) yield* this.#rowsOf(part);
      else if (this.#ended) break;
      else if (this.#arrived === this.#seen) await this.#changed();
      else if (await this.#isSlow()) yield* this.#readExactly(this.#arrived, false);
    }
    yield* this.#readExactly(this.#arrived, !this.#ended.failed);
    for (const { block } of this.#parts.splice(0)) this.#blocks.give(block);
    if (this.#ended.failed) throw this.#ended.error;
  }

  async *#rowsOf(part: Part): AsyncGenerator<Table, void> {
    const rows = await part.rows;
    // One byte more, which shows whether a carriage return is a whole line break.
    const gapEnd = rows ? Math.min(rows.start + 1, this.#arrived) : part.base;
    // An unfinished row is tried again only when its bytes have doubled, so that a long one takes linear time.
    const worthwhile = gapEnd - this.place.offset >= 2 * (this.#seen - this.place.offset);
    if ((rows?.start ?? part.base) > this.place.offset && worthwhile) yield* this.#readExactly(gapEnd, false);
    const { offset, owed, state, lines = 0 } = this.place;
    if (rows?.start === offset && state === undefined && rows.table.length <= (owed ?? Infinity)) {
      const { length } = rows.table;
      this.place = {
        offset: rows.end,
        rows: this.place.rows + length,
        owed: owed && owed - length,
        lines: lines + rows.lines,
      };
      if (length > 0) yield rows.table;
    }
    part.rows = undefined;
    this.#taken++;
    while (this.#taken > 0 && (this.#parts[1]?.base ?? Infinity) <= this.place.offset) {
      this.#blocks.give(this.#parts.shift()!.block);
      this.#taken--;
    }
    this.#notify();
  }

  async *#readExactly(end: number, ended: boolean): AsyncGenerator<Table, void> {
    const { offset } = this.place;
    const bytes = this.#blocks.take(end - offset, new Uint8Array());
    for (const { base, block, length } of this.#parts) {
      const [from, to] = [Math.max(offset, base), Math.min(end, base + length)];
      if (from < to) bytes.set(block.subarray(from - base, to - base), from - offset);
    }
    this.#seen = end;
    const reply = await this.#call.request('exact', this.#head, bytes, this.place, ended);
    this.place = reply.place;
    yield* reply.tables;
    this.#blocks.give(bytes);
    if (reply.thrown) throw unpackError(reply.thrown);
  }

  /** Copies the input into parts, and submits each as it fills. */
  async #readAhead(): Promise<void> {
    const call = this.#call;
    const head = this.#head;
    let chunk: Uint8Array | undefined = head[0].subarray(this.#arrived);
    let part: Part = { base: this.#arrived, block: this.#blockFor(chunk), length: 0 };
    this.#parts.push(part);
    for (; chunk; chunk = await call.read()) {
      for (let at = 0, { length } = chunk; at < length;) {
        if (part.length === part.block.length) {
          const block = this.#blockFor(part.block);
          block.set(part.block.subarray(-OVERLAP));
          this.#submit(part, false);
          part = { base: this.#arrived - OVERLAP, block, length: OVERLAP };
          this.#parts.push(part);
          while (this.#parts.length - this.#taken > this.#depth) await this.#changed();
        }
        const count = Math.min(length - at, part.block.length - part.length);
        part.block.set(toBytes(chunk).subarray(at, at + count), part.length);
        at += count;
        part.length += count;
        this.#arrived += count;
      }
      this.#notify();
    }
    this.#submit(part, true);
  }

  #blockFor(like: Uint8Array): Uint8Array {
    return this.#blocks.take(this.#sizeAt(this.#arrived) + OVERLAP, like);
  }

  #submit(part: Part, last: boolean): void {
    const { base, block, length } = part;
    const start = this.place.offset >= base ? this.place.offset : undefined;
    part.rows = this.#call.request('guessed', this.#head, block.subarray(0, length), base, start, last);
    this.#notify();
  }

  /** Waits for the next part, and says whether that took too long. */
  async #isSlow(): Promise<boolean> {
    let late = false;
    const clear = after(LINGER_MS, () => {
      late = true;
      this.#notify();
    });
    try {
      while (!this.#parts[this.#taken]?.rows && !this.#ended) {
        if (late) return true;
        await this.#changed();
      }
      return false;
    } finally {
      clear();
    }
  }

  #end(ended: { failed: boolean; error?: unknown }): void {
    this.#ended = ended;
    this.#notify();
  }

  #changed(): Promise<void> {
    return this.#call.unlessStopped(new Promise((resolve) => this.#onChange.push(resolve)));
  }

  #notify(): void {
    for (const resolve of this.#onChange.splice(0)) resolve();
  }
}
