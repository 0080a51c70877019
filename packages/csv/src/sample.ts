import { ByteloomError } from '@byteloom/core';
import { atOffset } from '@byteloom/core/plugin';
import { cellSplitter, syntaxOf, type Cell, type Syntax } from './cells.js';
import { recordText } from './code-page.js';
import type { CsvOptions } from './options.js';
import { afterBreak, isWholeBreak, lineBreaks, punctuationOf, RecordScanner, skipBlankRows } from './records.js';
import type { Punctuation } from './records.js';

// A sample is the same however the input is cut into chunks, so streams and whole files are read alike.
const SAMPLE_ROWS = 200;
const SAMPLE_BYTES = 1 << 20;

export interface SampleRow {
  /** Empty if the record does not parse with this delimiter. */
  readonly cells: readonly Cell[];
  readonly error: unknown;
  /** How many cells hold more than spaces. */
  readonly filled: number;
  readonly afterBlank: boolean;
  readonly start: number;
  /** Where the next record starts. */
  readonly next: number;
}

/** The first rows that are not blank, as one delimiter splits them. They are read when first asked for. */
export class Sample {
  /** Whether a row was asked for that has not arrived yet. */
  starved = false;
  readonly syntax: Syntax;
  readonly #punctuation: Punctuation;
  readonly #rows: SampleRow[] = [];
  readonly #split: (record: string) => Cell[];

  constructor(
    private readonly head: { bytes: Uint8Array; start: number; ended: boolean },
    readonly delimiter: string,
    private readonly options: CsvOptions,
    maxCells: number,
  ) {
    this.syntax = syntaxOf(delimiter, options);
    this.#punctuation = punctuationOf(this.syntax);
    this.#split = cellSplitter(this.syntax, maxCells);
  }

  /** How many lines stand above a row, blank ones included, which is what `skipLines` counts. */
  linesAbove({ start }: SampleRow): number {
    return lineBreaks(this.head.bytes, start);
  }

  /** Whether a row's line starts with this ASCII text. */
  startsWith({ start }: SampleRow, text: string): boolean {
    return [...text].every((char, k) => this.head.bytes[start + k] === char.charCodeAt(0));
  }

  row(index: number): SampleRow | undefined {
    while (this.#rows.length <= index && this.#readRow());
    return this.#rows[index];
  }

  get rows(): readonly SampleRow[] {
    this.row(SAMPLE_ROWS);
    return this.#rows;
  }

  #readRow(): boolean {
    const { bytes, ended, start: first } = this.head;
    const from = this.#rows.at(-1)?.next ?? first;
    if (this.#rows.length === SAMPLE_ROWS || from - first > SAMPLE_BYTES) return false;
    const start = skipBlankRows(bytes, from, bytes.length, this.#punctuation);
    // A wrong delimiter can open a quote that never closes, which must not make a stream wait for its end.
    const limit = Math.min(bytes.length, this.#rows.length > 0 ? start + SAMPLE_BYTES : Infinity);
    const stop = new RecordScanner(this.#punctuation).find(bytes, start, limit);
    if (this.#rows.length > 0 && stop === start + SAMPLE_BYTES) return false;
    if (!ended && !isWholeBreak(bytes, stop, bytes.length)) return !(this.starved = true);
    if (start === bytes.length) return false;
    let cells: Cell[] = [];
    let error: unknown;
    try {
      cells = this.#split(recordText(bytes, start, stop, this.options.encoding !== undefined));
    } catch (cause) {
      if (!(cause instanceof ByteloomError)) throw cause;
      error = atOffset(cause, start);
    }
    const filled = cells.filter((cell) => cell?.trim()).length;
    const next = afterBreak(bytes, stop, bytes.length);
    this.#rows.push({ cells, error, filled, afterBlank: start > from, start, next });
    return true;
  }
}
