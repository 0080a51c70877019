import type { Codec } from '@byteloom/core';
import type { Layout } from '@byteloom/csharp';
import type { Options } from './formats.js';
import { OpaqueBytes, type Entry, type Span, type Walker } from './spans.js';

/** Some bytes of a row, and the fields that they hold: none for padding and headers, several where fields overlap. */
export interface Place extends Span {
  row: number;
  fields: string[];
}

export const structWalker = ({ size, fields }: Layout): Walker => ({
  *rows(file) {
    for (let start = 0; start < file.length; start += size) yield { start, end: start + size };
  },
  entries: () => fields.map(({ name, offset, size }) => ({ start: offset, end: offset + size, field: () => name })),
});

/** Relates a file's bytes to its cells. It walks the file only as far as it is asked about. */
export class ByteMap {
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];
  readonly #rows: Iterator<Span>;
  readonly #entriesOf: (row: number) => Iterable<Entry>;
  #isOpaque = false;

  constructor(file: Uint8Array, walker: Walker, codec: Codec, options: Options, isOneMessage = false) {
    this.#rows = (isOneMessage ? [{ start: 0, end: file.length }] : walker.rows(file, options))[Symbol.iterator]();
    this.#entriesOf = (row) => walker.entries(file.subarray(this.#starts[row], this.#ends[row]), codec);
  }

  /** The entry that holds a byte, if that is in one of the first `rowCount` rows. */
  atByte(offset: number, rowCount: number): Place | undefined {
    this.#walkWhile(() => this.#ends.length < rowCount && (this.#ends.at(-1) ?? 0) <= offset);
    const row = this.#starts.findLastIndex((start) => start <= offset);
    if (row < 0 || offset >= this.#ends[row]!) return undefined;
    const at = offset - this.#starts[row]!;
    const entries = this.#entries(row).filter(({ start, end }) => start <= at && at < end);
    return this.#place(row, entries) ?? { row, fields: [], start: offset, end: offset + 1 };
  }

  /** The first entry of a cell. Protobuf, for one, has none for a zero. */
  atCell(row: number, field: string): Place | undefined {
    this.#walkWhile(() => this.#ends.length <= row);
    const entry = row < this.#ends.length && this.#entries(row).find((each) => each.field() === field);
    return entry ? this.#place(row, [entry]) : undefined;
  }

  /** Whether the walk to a row, or that row itself, meets bytes that do not show their values. */
  isOpaqueBy(row: number): boolean {
    this.#walkWhile(() => this.#ends.length <= row);
    if (row < this.#ends.length) this.#entries(row);
    return this.#isOpaque;
  }

  #place(row: number, entries: Entry[]): Place | undefined {
    if (entries.length === 0) return undefined;
    const base = this.#starts[row]!;
    const [start, end] = [Math.min(...entries.map((each) => each.start)), Math.max(...entries.map((each) => each.end))];
    return { row, fields: entries.flatMap((each) => each.field() ?? []), start: base + start, end: base + end };
  }

  #entries(row: number): Entry[] {
    try {
      return [...this.#entriesOf(row)];
    } catch (error) {
      this.#isOpaque ||= error instanceof OpaqueBytes;
      return [];
    }
  }

  #walkWhile(isWanted: () => boolean): void {
    try {
      for (let next; isWanted() && !(next = this.#rows.next()).done;) {
        this.#starts.push(next.value.start);
        this.#ends.push(next.value.end);
      }
    } catch (error) {
      // The rows before what the walker cannot follow keep their places, and the rest have none.
      this.#isOpaque ||= error instanceof OpaqueBytes;
    }
  }
}
