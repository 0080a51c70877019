// What the start of a file shows about the rest of it.
import { ByteloomError } from '@byteloom/core';
import { bomLength, describe } from '@byteloom/core/plugin';
import type { Cell, Syntax } from './cells.js';
import type { Column } from './columns.js';
import { judgeRow } from './first-row.js';
import { checkRepeats, findHeader, matchFields, twoTables, usualWidth } from './header.js';
import { noteDoubts } from './notes.js';
import { detectStyle, type NumberStyle } from './numbers.js';
import { DELIMITERS, type CsvOptions } from './options.js';
import { afterBreak, CR, isWholeBreak, LF, SPACE, type BlankRows } from './records.js';
import { Sample } from './sample.js';

export interface Dialect extends Syntax, NumberStyle {
  /** Where the first row of data starts. */
  readonly start: number;
  /** The header's cells. Without a header, one null for each column. */
  readonly header: readonly Cell[];
  /** For each column of the schema, the index of its cell or -1. */
  readonly places: readonly number[];
  readonly blankRows: BlankRows;
}

/** Moves past the byte-order mark, the lines to skip, and the line that tells Excel the delimiter. */
function readPreamble(bytes: Uint8Array, ended: boolean, lines = 0): { start: number; stated?: string } | undefined {
  let start = bomLength(bytes);
  for (let at = start; lines > 0 && at < bytes.length; at++) {
    if (bytes[at] !== LF && bytes[at] !== CR) continue;
    if (!ended && !isWholeBreak(bytes, at, bytes.length)) break;
    start = afterBreak(bytes, at, bytes.length);
    at = start - 1;
    lines--;
  }
  if (lines > 0) return ended ? { start: bytes.length } : undefined;
  const [line, stated] =
    /^sep=([,;|\t:^~])(?:\r\n?|\n)/i.exec(String.fromCharCode(...bytes.subarray(start, start + 7))) ?? [];
  return { start: start + (line?.length ?? 0), stated };
}

export interface Choice {
  readonly sample: Sample;
  /** The index in the sample of the table's first row. */
  readonly index: number;
  /** Whether that row is data. */
  readonly headless?: boolean;
}

/** How many fields a row names, and whether the rest may be absent. */
function named(sample: Sample, index: number, columns: readonly Column[]) {
  const { cells, filled, afterBlank } = sample.row(index)!;
  const places = matchFields(
    cells,
    columns.map(({ name }) => name),
  );
  const found = places.filter((place) => place >= 0).length;
  // In the midst of rows like it, one cell that spells a field's name is a value.
  const isValue = found === 1 && filled > 1 && index > 0 && !afterBlank && sample.row(index - 1)!.filled >= filled;
  const suffices = filled > 1 && columns.every(({ nullable }, k) => nullable || places[k]! >= 0);
  return { sample, index, found: isValue ? 0 : found, suffices, splits: cells.length > 1 };
}

/** The first row that names every field, which needs no look ahead, or else the row that names most. */
function chooseByNames(samples: Sample[], columns: readonly Column[], firstOnly: boolean): Choice | undefined {
  let best: ReturnType<typeof named> | undefined;
  for (let index = 0; best?.found !== columns.length && (index === 0 || !firstOnly); index++) {
    const rows = samples.filter((sample) => sample.row(index)).map((sample) => named(sample, index, columns));
    if (samples.some(({ starved }) => starved)) return undefined;
    if (rows.length === 0) break;
    const most = Math.max(...rows.map(({ found }) => found));
    if (most <= (best?.found ?? 0)) continue;
    // Names are trimmed, so one name may be found with several delimiters. One that splits the row wins.
    const tied = rows.filter(({ found }) => found === most);
    const splitting = tied.filter(({ splits }) => splits).map(({ sample }) => sample);
    const ranked = splitting.length > 1 ? byShape(splitting) : splitting;
    if (!ranked) return undefined;
    const next = tied.find(({ sample }) => sample === ranked[0]) ?? tied[0]!;
    if (best?.suffices && index > best.index + 1) throw twoTables(next.sample, next.sample.row(index)!);
    best = next;
  }
  return best ?? chooseByShape(samples, true);
}

/** First the delimiter that splits the most rows alike. A comma loses ties, since it also stands in text and numbers. */
function byShape(samples: Sample[]): Sample[] | undefined {
  const counts = new Map(samples.map((sample) => [sample, usualWidth(sample.rows).count]));
  if (samples.some(({ starved }) => starved)) return undefined;
  const rank = ({ delimiter }: Sample) => DELIMITERS.indexOf(delimiter);
  return samples.toSorted((a, b) => counts.get(b)! - counts.get(a)! || rank(a) - rank(b));
}

function chooseByShape(samples: Sample[], firstOnly: boolean): Choice | undefined {
  const ranked = byShape(samples);
  if (!ranked) return undefined;
  const firstIn = (sample: Sample) => ({
    sample,
    index: firstOnly || sample.rows.length === 0 ? 0 : findHeader(sample),
  });
  for (const sample of ranked) {
    // A delimiter that splits no row has no table to look for.
    const choice = usualWidth(sample.rows).count > 0 && firstIn(sample);
    if (choice && (sample.row(choice.index)?.cells.length ?? 0) > 1) return choice;
  }
  return firstIn(samples[0]!);
}

/** As core's tables have it. A wider header is refused here before its columns cost anything. */
const MAX_COLUMNS = 100_000;

/** The choice for a file whose names are not known, and which may have none. */
function chooseUnnamed(samples: Sample[], { header, skipLines }: CsvOptions): Choice | undefined {
  const choice = chooseByShape(samples, header === false || skipLines !== undefined);
  if (!choice) return undefined;
  const rows = choice.sample.rows.slice(choice.index);
  if (rows[0] && rows[0].cells.length > MAX_COLUMNS) {
    const advice = 'Check the delimiter and the line ends, or give a schema of the columns that you need.';
    throw new ByteloomError('limit', `a table has at most ${MAX_COLUMNS} columns`, { offset: rows[0].start, advice });
  }
  return { ...choice, headless: header === undefined ? judgeRow(rows) === 'data' : !header };
}

function choose(samples: Sample[], options: CsvOptions, columns?: readonly Column[]): Choice | undefined {
  if (!columns) return chooseUnnamed(samples, options);
  if (options.header === false) {
    const choice = chooseByShape(samples, true);
    return choice && { ...choice, headless: true };
  }
  // These are the names that inference gives a file without a header, which must be recognised again.
  const isNumbered = (names: readonly Cell[]) => names.every((name, k) => name === `column${k + 1}`);
  const names = columns.map(({ name }) => name);
  if (
    options.header === undefined &&
    isNumbered(names) &&
    !samples.some((each) => each.row(0)?.cells[0] === names[0])
  ) {
    const choice = chooseUnnamed(samples, options);
    if (!choice || (choice.headless && choice.sample.row(choice.index)!.cells.length === names.length)) return choice;
  }
  return chooseByNames(samples, columns, options.skipLines !== undefined);
}

function checkFound(columns: readonly Column[], places: number[], cells: readonly Cell[], offset: number): void {
  const none = places.every((place) => place < 0);
  const missing = columns.find(({ nullable }, k) => places[k]! < 0 && (none || !nullable));
  if (!missing) return;
  const known = cells
    .slice(0, 20)
    .map((cell) => describe(cell ?? ''))
    .join(', ');
  throw new ByteloomError('mismatch', `the header has no column ${describe(missing.name)}, only ${known}`, {
    offset,
    advice: none
      ? 'Check the schema, or pass delimiter, skipLines or header: false.'
      : 'Declare the field as nullable if it may be absent.',
  });
}

/** Whether a space follows each delimiter of a header, as in `id, name`. */
function isPadded(line: Uint8Array, delimiter: string, width: number): boolean {
  const followers = line.filter((_, at) => line[at - 1] === delimiter.charCodeAt(0));
  return width > 1 && followers.length === width - 1 && followers.every((byte) => byte === SPACE);
}

/**
 * The dialect, or nothing if more of the input is needed. `usual` is the format's own delimiter.
 * Without `columns` the header is found by the shape of the rows.
 */
export function detectDialect(
  bytes: Uint8Array,
  ended: boolean,
  options: CsvOptions,
  usual: string,
  columns?: readonly Column[],
): Dialect | undefined {
  const preamble = readPreamble(bytes, ended, options.skipLines);
  if (!preamble) return undefined;
  const { start, stated } = preamble;
  const known = options.delimiter ?? stated ?? (options.header === false && columns?.length === 1 ? usual : undefined);
  const delimiters = known === undefined ? [...new Set([usual, ...DELIMITERS])] : [known];
  const samples = delimiters
    .filter((delimiter) => delimiter === delimiters[0] || !options.comment?.includes(delimiter))
    .map((delimiter) => new Sample({ bytes, start, ended }, delimiter, options, columns ? Infinity : MAX_COLUMNS));
  const names = columns?.map(({ name }) => name);
  const choice = choose(samples, options, columns);
  if (!choice) return undefined;

  const { sample, index } = choice;
  const { delimiter } = sample;
  const headed = !choice.headless;
  const row = sample.row(index);
  if (!row && (headed || !columns)) {
    throw new ByteloomError('truncated', 'expected a row of column names, found empty input', { offset: start });
  }
  if (row?.error && (headed || !columns)) throw row.error;
  const header = headed ? row!.cells : (columns ?? row!.cells).map(() => null);
  const places = names && headed ? matchFields(header, names) : header.map((_, k) => k);
  if (columns && headed) {
    checkFound(columns, places, header, row!.start);
    checkRepeats(header, places, row!.start);
  }

  let style: NumberStyle = { delimiter, decimal: options.decimal, grouped: options.decimal !== undefined };
  let texts: string[][] = [];
  const numeric = places.filter((place, k) => place >= 0 && (columns?.[k]!.numeric ?? true));
  if (!style.decimal && delimiter !== ',' && numeric.length > 0) {
    const data = sample.rows.slice(headed ? index + 1 : index);
    if (sample.starved) return undefined;
    texts = header.map((_, place) =>
      data.map(({ cells }) => cells[place]?.trim() ?? '').filter((text) => text && text !== options.nullText),
    );
    style = detectStyle(delimiter, texts, columns ? numeric.map((place) => texts[place]!) : []);
  }

  if (columns && index > 0) {
    options.onTitle?.(
      new TextDecoder().decode(bytes.subarray(sample.row(0)!.start, sample.row(index - 1)!.next)).trimEnd(),
    );
  }

  const dialect: Dialect = {
    ...sample.syntax,
    ...style,
    trim: options.trim ?? (headed && isPadded(bytes.subarray(row!.start, row!.next), delimiter, header.length)),
    nullText: options.nullText,
    start: headed ? row!.next : index > 0 ? row!.start : start,
    header,
    places,
    // In a file of one column, a blank line is the only way that most programs have to write a null.
    blankRows: options.blankRows ?? (header.length === 1 && (columns?.[0]!.nullable ?? true) ? 'inner' : 'skip'),
  };
  if (!columns && options.onNote)
    noteDoubts({ ...choice, samples, texts }, dialect, options).forEach((text) => options.onNote!(text));
  return dialect;
}
