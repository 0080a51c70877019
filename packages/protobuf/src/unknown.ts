import { limitsOf, WireReader } from '@byteloom/core/runtime';
import { readTag, skipValue } from './decode/wire.js';
import type { Message } from './model/types.js';

/** Short runs share memory of this size, as a Uint8Array for each would cost more than the rest of its row. */
const POOL = 4096;
const SHORT = 64;

let pool = /* @__PURE__ */ new Uint8Array(0);
let used = 0;

function copy(from: Uint8Array, start: number, stop: number, to: Uint8Array, at: number): number {
  if (stop - start > SHORT) to.set(from.subarray(start, stop), at);
  else for (let i = start; i < stop; i++) to[at + i - start] = from[i]!;
  return at + stop - start;
}

/** A copy of fields that a message does not declare, after any that came before them. */
export class UnknownFields {
  readonly #owner: Message;
  readonly #previous: UnknownFields | undefined;
  readonly #bytes: Uint8Array;
  readonly #start: number;
  readonly #stop: number;
  /** The number of bytes in all. */
  readonly size: number;

  constructor(owner: Message, previous: UnknownFields | undefined, input: Uint8Array, start: number, stop: number) {
    const length = stop - start;
    if (length > POOL / 8) {
      this.#bytes = new Uint8Array(length);
      this.#start = 0;
    } else {
      if (used + length > pool.length) {
        pool = new Uint8Array(POOL);
        used = 0;
      }
      this.#bytes = pool;
      this.#start = used;
      used += length;
    }
    this.#stop = copy(input, start, stop, this.#bytes, this.#start);
    this.#owner = owner;
    this.#previous = previous;
    this.size = length + (previous?.size ?? 0);
  }

  /** Writes the fields where `size` bytes are free, and returns where they end. */
  write(message: Message, output: Uint8Array, at: number): number {
    const stop = at + this.size;
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- walks the list
    for (let run: UnknownFields | undefined = this; run; run = run.#previous) {
      copy(run.#bytes, run.#start, run.#stop, output, at + (run.#previous?.size ?? 0));
    }
    return message === this.#owner ? stop : at + dropDeclared(message, output.subarray(at, stop));
  }
}

/** Another version of the type may declare some of the fields, and then the row's own values must win. */
function dropDeclared(message: Message, fields: Uint8Array): number {
  const reader = new WireReader(fields, limitsOf({ maxDepth: Infinity }));
  let kept = 0;
  while (reader.remaining > 0) {
    const start = reader.position;
    const tag = readTag(reader, reader.end);
    skipValue(reader, reader.end, tag);
    if (!message.byNumber[tag >>> 3]) kept = copy(fields, start, reader.position, fields, kept);
  }
  return kept;
}
