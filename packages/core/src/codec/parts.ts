// Reading one table in parts, each of which any thread can take.
import type { Allocator } from '../bytes/memory.js';
import { ByteloomError } from '../errors.js';
import { project } from '../table/layout.js';
import { TableBuilder } from '../table/table-builder.js';
import type { Table } from '../table/table.js';
import type { RowsReader } from './decode-rows.js';
import type { Codec } from './format.js';
import type { Plan } from './plan.js';
import { BatchReader, type StreamPlace } from './stream.js';
import { WireReader } from './wire-io.js';
import type { Cuts } from './wire.js';

type Columns = readonly string[] | undefined;
type Decoding = Pick<Codec, 'decodeTable' | 'decodeStream'>;

/** What reads the input that starts with `head`: `false` if it cannot be cut, and nothing if it is too soon to tell. */
type Opener = (
  head: Uint8Array,
  ended: boolean,
) => { plan: Plan; readerFor(columns: Columns): RowsReader } | false | undefined;

// By function and not by codec, so that a copy of a codec can be cut, and a wrapper around its calls is not bypassed.
const openers = /* @__PURE__ */ new WeakMap<object, Opener>();

export function withOpener<T extends Decoding>(codec: T, opener: Opener): T {
  openers.set(codec.decodeTable, opener).set(codec.decodeStream, opener);
  return codec;
}

export const openCodec = ({ decodeTable, decodeStream }: Decoding, head: Uint8Array, ended: boolean) =>
  openers.get(decodeTable) === openers.get(decodeStream) && (openers.get(decodeTable) ?? (() => false))(head, ended);

/** How many rows in a row make a guess believable, and how many guesses are tried. */
const [TRIAL_ROWS, TRIALS] = [6, 48];

/** Reads the parts of one input. Offsets count from the start of the input, and `base` is that of the bytes given. */
export class PartReader {
  /** How far a stream has come at its first row. */
  readonly first: StreamPlace;
  readonly #plan: Plan;
  readonly #cuts: Cuts;
  readonly #columns: Columns;
  readonly #readRows: RowsReader;
  readonly #trial;

  private constructor(plan: Plan, cuts: Cuts, columns: Columns, readRows: RowsReader, head: Uint8Array) {
    [this.#plan, this.#cuts, this.#columns, this.#readRows] = [plan, cuts, columns, readRows];
    this.#trial = plan.wire.rowDecoder(columns && new Set(columns));
    this.first = { offset: cuts.start, rows: 0, owed: cuts.rows, lines: plan.wire.lineBreaks?.(head, cuts.start) };
  }

  /**
   * The reader of an input that starts with `head`, or nothing if more of it is needed. It is `false` if the input
   * has to be read in one piece, which is also what reports a fault in its header.
   */
  static open(codec: Codec, head: Uint8Array, ended: boolean, columns?: Columns): PartReader | false | undefined {
    try {
      const opened = openCodec(codec, head, ended);
      if (!opened) return opened;
      const { plan } = opened;
      project(plan.schema, columns);
      const cuts = plan.wire.cuts?.(new WireReader(head, plan.settings));
      return !!cuts && new PartReader(plan, cuts, columns, opened.readerFor(columns), head);
    } catch (error) {
      return !ended && error instanceof ByteloomError && error.code === 'truncated' ? undefined : false;
    }
  }

  /** Where a row seems to start in these bytes. It depends on nothing else, so two threads agree on it. */
  guess(bytes: Uint8Array, base: number): number | undefined {
    let first: number | undefined;
    for (let at = -1, tried = 0; tried < TRIALS && (at = this.#cuts.guess(bytes, at + 1, base)) >= 0; tried++) {
      if (this.#readsRows(bytes, at)) return base + at;
      first ??= base + at;
    }
    return first;
  }

  #readsRows(bytes: Uint8Array, at: number): boolean {
    const reader = new WireReader(bytes, this.#plan.settings);
    reader.position = at;
    let rows = 0;
    try {
      for (; rows < TRIAL_ROWS && reader.remaining > 0; rows++) this.#trial.read(reader);
      return true;
    } catch (error) {
      return rows > 1 && error instanceof ByteloomError && error.code === 'truncated';
    }
  }

  /**
   * Reads rows for as long as there are sound ones, and says where they end. They count only if `base` turns out to be
   * where the part before ends, and then that end is certain too. Rows that later ones depend on give nothing.
   */
  readGuessed(bytes: Uint8Array, base: number, transit: Allocator): { table: Table; end: number } | undefined {
    const table = new TableBuilder(this.#plan.schema, { columns: this.#columns, transit } as object);
    const reader = new WireReader(bytes, this.#plan.settings);
    try {
      this.#readRows(reader, table, undefined, 0);
    } catch {
      // A wrong guess or a fault in the input: `readExactly` tells which.
    }
    if (reader.state !== undefined) return undefined;
    return { table: table.finishLast(), end: base + reader.position };
  }

  /** What the bytes up to `end` add to a place's `lines`. */
  lineBreaks(bytes: Uint8Array, end: number): number {
    return this.#plan.wire.lineBreaks?.(bytes, end) ?? 0;
  }

  /** Reads the whole rows from `place` as `decodeStream` would, with its errors, and moves `place` past them. */
  *readExactly(bytes: Uint8Array, place: StreamPlace, ended: boolean, transit: Allocator): Generator<Table, void> {
    const options = { columns: this.#columns, batchRows: 2 ** 30, transit };
    const batches = new BatchReader(this.#plan, this.#readRows, options, this.#cuts.splitter(place), place);
    batches.pending.add(bytes);
    yield* batches.drain(ended);
  }
}
