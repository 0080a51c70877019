import { t, type Schema } from '@byteloom/core';
import { unwrap, within, type WireReader } from '@byteloom/core/plugin';
import type { Cell } from './cells.js';
import type { Dialect } from './dialect.js';
import { namesOf } from './header.js';
import { isSettled, usualMark } from './numbers.js';
import type { CsvOptions } from './options.js';
import { rowFinder, rowReader } from './read-row.js';
import { shortNumber, Spans } from './spans.js';
import { BLANK, FLOAT, INTEGER, NULL, Tally, TEXT, USUAL_MARK } from './tally.js';

/** Looks at rows one by one, and finds the schema that holds them all without loss. */
export class Inferrer {
  readonly tallies: Tally[];
  readonly #spans: Spans;
  readonly #rowStart: ReturnType<typeof rowFinder>;
  readonly #readCells: (reader: WireReader) => Cell[];
  readonly #mark: number;

  constructor(
    private readonly dialect: Dialect,
    private readonly options: CsvOptions,
  ) {
    this.tallies = namesOf(dialect.header).map((name) => {
      const tally = new Tally(dialect, options);
      if (options.textColumns?.includes(name)) tally.seen = TEXT;
      return tally;
    });
    this.#spans = new Spans(dialect);
    this.#rowStart = rowFinder(dialect);
    this.#readCells = rowReader(dialect, options, true);
    this.#mark = usualMark(dialect).charCodeAt(0);
  }

  addRow(reader: WireReader): void {
    const { tallies } = this;
    const spans = this.#spans;
    const start = spans.open(reader, reader.position);
    if (start < 0 || !spans.scan(reader, start)) {
      reader.position = this.#rowStart(reader, reader.position);
      const cells = this.#readCells(reader);
      return tallies.forEach((tally, k) => tally.add(cells[k]!));
    }
    const { data } = reader;
    for (let k = 0; k < tallies.length; k++) {
      const tally = tallies[k]!;
      if (spans.nulls[k]) tally.seen |= NULL;
      if (spans.nulls[k] || tally.seen & TEXT) continue;
      const first = spans.starts[k]!;
      const end = spans.ends[k]!;
      const value = shortNumber(data, first, end, this.#mark);
      if (Number.isNaN(value) || Object.is(value, -0)) tally.add(spans.cell(reader, k));
      else if (!Number.isInteger(value) || hasByte(data, first, end, this.#mark)) tally.seen |= FLOAT | USUAL_MARK;
      else {
        tally.seen |= INTEGER;
        tally.values.addInteger(value);
      }
    }
    reader.position = spans.next;
  }

  schema(): Schema {
    const { dialect, options, tallies } = this;
    const { header } = dialect;
    // A decimal point that shows only after the first rows makes lists of the commas elsewhere, as an early one does.
    if (!isSettled(dialect) && usualMark(dialect) === ',' && tallies.some((tally) => tally.showsOtherMark)) {
      const lists = tallies.filter(({ seen }) => seen & USUAL_MARK && !(seen & TEXT));
      for (const tally of lists) tally.seen |= TEXT;
      const note =
        "Kept numbers with a comma as text, as others have a point. Pass decimal: ',' if it is the decimal mark.";
      if (lists.length > 0) options.onNote?.(note);
    }
    const named = header.some((cell) => cell?.trim());
    const fields = namesOf(header).flatMap((name, k) => {
      const tally = tallies[k]!;
      // A column with no name and no values is what a delimiter at the end of each line leaves.
      if (named && !header[k]?.trim() && !(tally.seen & ~(NULL | BLANK))) return [];
      try {
        return [[name, tally.schema()] as const];
      } catch (error) {
        throw within(error, name);
      }
    });
    if (options.dateOrder && !fields.some(([, type]) => unwrap(type).type.kind === 'timestamp')) {
      options.onNote?.(
        options.inferTimes
          ? 'No column holds only dates with years of four digits, so dateOrder changes nothing.'
          : 'Dates stay text, whatever dateOrder says. Pass inferTimes: true to read them as dates.',
      );
    }
    return t.struct(fields);
  }
}

function hasByte(data: Uint8Array, start: number, end: number, byte: number): boolean {
  for (let at = start; at < end; at++) if (data[at] === byte) return true;
  return false;
}
