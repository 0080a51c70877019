// What the start of a file shows about the rest of it.
import { ByteloomError } from '@byteloom/core';
import { bomLength, describe } from '@byteloom/core/plugin';
import type { Cell, Syntax } from './cells.js';
import type { Column } from './columns.js';
import { checkRepeats, findHeader, matchFields, twoTables, usualWidth } from './header.js';
import { detectMark, type NumberStyle } from './numbers.js';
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

interface Choice {
  readonly sample: Sample;
  /** The header's index in the sample. */
  readonly index: number;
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
    if (best?.suffices && index > best.index + 1) throw twoTables(next.sample.row(index)!.start);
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
  for (const sample of ranked) {
    const index = firstOnly || sample.rows.length === 0 ? 0 : findHeader(sample.rows);
    if ((sample.row(index)?.cells.length ?? 0) > 1) return { sample, index };
  }
  return { sample: samples[0]!, index: 0 };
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
  const headed = options.header !== false;
  const known = options.delimiter ?? stated ?? (!headed && columns?.length === 1 ? usual : undefined);
  const delimiters = known === undefined ? [...new Set([usual, ...DELIMITERS])] : [known];
  const samples = delimiters.map((delimiter) => new Sample({ bytes, start, ended }, delimiter, options));
  const firstOnly = !headed || options.skipLines !== undefined;
  const names = columns?.map(({ name }) => name);
  const choice = columns && headed ? chooseByNames(samples, columns, firstOnly) : chooseByShape(samples, firstOnly);
  if (!choice) return undefined;

  const { sample, index } = choice;
  const { delimiter } = sample;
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

  let { decimal } = options;
  const numeric = places.filter((place, k) => place >= 0 && (columns?.[k]!.numeric ?? true));
  if (!decimal && delimiter !== ',' && numeric.length > 0) {
    const data = sample.rows.slice(headed ? index + 1 : 0);
    if (sample.starved) return undefined;
    const texts = (place: number) => data.map(({ cells }) => cells[place]?.trim() ?? '');
    decimal = detectMark(numeric.map((place) => texts(place).filter((text) => text && text !== options.nullText)));
  }

  if (columns && index > 0) {
    options.onTitle?.(
      new TextDecoder().decode(bytes.subarray(sample.row(0)!.start, sample.row(index - 1)!.next)).trimEnd(),
    );
  }

  return {
    delimiter,
    decimal,
    trim: options.trim ?? (headed && isPadded(bytes.subarray(row!.start, row!.next), delimiter, header.length)),
    nullText: options.nullText,
    escapeFormulas: options.escapeFormulas,
    start: headed ? row!.next : start,
    header,
    places,
    // In a file of one column, a blank line is the only way that most programs have to write a null.
    blankRows: options.blankRows ?? (header.length === 1 && (columns?.[0]!.nullable ?? true) ? 'inner' : 'skip'),
  };
}
