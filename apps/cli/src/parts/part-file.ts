import type { Allocator, Codec, Table } from '@byteloom/core';
import { PartReader, type StreamPlace } from '@byteloom/core/plugin';
import { readSync } from 'node:fs';
import { MAX_CELLS, typesIn } from '../cells.js';
import type { Work } from './jobs.js';

/** Small enough that a part, its columns and its output stay in a core's cache, and that threads finish together. */
export const PART_BYTES = 2 ** 19;

/** A part goes this far into the next, and both look for the cut between them there. */
const OVERLAP = 2 ** 15;

/** A file whose rows have not begun by now is not read in parts. */
const MAX_HEAD = 2 ** 23;

/** The most memory for the columns of a part. */
const MAX_COLUMN_BYTES = 2 ** 25;

export interface OpenFile {
  readonly fd: number;
  readonly size: number;
}

/** Some rows, and what the job made of them. */
export interface Done<Result = ReturnType<Work>> {
  readonly rows: number;
  readonly result: Result;
}

/** The rows between two guessed cuts. They count only if those before them end at `start`. */
export interface Part extends Done {
  readonly start: number;
  readonly end: number;
}

/** One thread's way from a stretch of a file to the job's result. The bytes and the columns reuse their memory. */
export class PartFile {
  /** Set once a part has far more cells than bytes, as with rows that name few columns. Only a stream bounds those. */
  isSparse = false;
  #input = new Uint8Array(PART_BYTES + OVERLAP);
  #columns = new ArrayBuffer(4 * PART_BYTES);
  #used = 0;
  #allocated = 0;
  #reader!: PartReader;

  private constructor(
    private readonly file: OpenFile,
    private readonly work: Work,
    private readonly width: number,
  ) {}

  /** Nothing if the file cannot be cut at rows. */
  static open(file: OpenFile, codec: Codec, work: Work): PartFile | undefined {
    const opened = new PartFile(file, work, typesIn(codec.schema).length);
    for (let size = 2 * OVERLAP; size <= MAX_HEAD; size *= 2) {
      const reader = PartReader.open(codec, opened.#read(0, size).slice(), size >= file.size);
      if (reader === false) break;
      if (!reader) continue;
      opened.#reader = reader;
      return opened;
    }
    return undefined;
  }

  /** Where the first row starts. */
  get first(): StreamPlace {
    return this.#reader.first;
  }

  get partCount(): number {
    return Math.max(1, Math.ceil((this.file.size - this.first.offset - OVERLAP) / PART_BYTES));
  }

  baseOf(index: number): number {
    return this.first.offset + index * PART_BYTES;
  }

  /** Nothing if no cut was found, or if the rows depend on earlier ones. */
  guess(index: number): Part | undefined {
    const base = this.baseOf(index);
    const bytes = this.#read(base, base + PART_BYTES + OVERLAP);
    const cutAt = (at: number) => this.#reader.guess(bytes.subarray(at, at + OVERLAP), base + at);
    const start = index === 0 ? base : cutAt(0);
    const end = index === this.partCount - 1 ? this.file.size : cutAt(PART_BYTES);
    if (start === undefined || end === undefined) return undefined;
    try {
      const found = this.#reader.readGuessed(bytes.subarray(start - base, end - base), start, this.#allocate);
      return found && { start, end: found.end, ...this.#done(found.table) };
    } catch {
      // These may be no rows at all. If they are, `readExactly` meets the fault again.
      return undefined;
    }
  }

  /** Reads the whole rows from `place` to `end` as a stream would, and moves `place` past them. */
  *readExactly(place: StreamPlace, end: number, ended: boolean): Generator<Done, void> {
    const bytes = this.#read(place.offset, end);
    for (const table of this.#reader.readExactly(bytes, place, ended, this.#allocate)) yield this.#done(table);
  }

  #checkSize(isTooLarge: boolean): void {
    if ((this.isSparse ||= isTooLarge)) throw new Error('the part has too many cells');
  }

  #done(table: Table): Done {
    this.#checkSize(table.length * this.width > MAX_CELLS);
    return { rows: table.length, result: this.work(table) };
  }

  /** The bytes, which take the place of the last ones and of their columns. */
  #read(start: number, end: number): Uint8Array {
    const length = Math.min(end, this.file.size) - start;
    if (length > this.#input.length) this.#input = new Uint8Array(length);
    for (let at = 0, count; at < length; at += count) {
      count = readSync(this.file.fd, this.#input, at, length - at, start + at);
      if (count === 0) throw new Error('the file became shorter while it was read');
    }
    this.#used = this.#allocated = 0;
    return this.#input.subarray(0, length);
  }

  readonly #allocate: Allocator = (size) => {
    this.#checkSize((this.#allocated += size) > MAX_COLUMN_BYTES);
    let start = Math.ceil(this.#used / 8) * 8;
    if (start + size > this.#columns.byteLength) {
      this.#columns = new ArrayBuffer(2 * (start + size));
      start = 0;
    }
    this.#used = start + size;
    return new Uint8Array(this.#columns, start, size);
  };
}
