// Where the first rows have two readings: which one inference took, and the option that picks the other.
import { describe } from '@byteloom/core/plugin';
import type { Choice, Dialect } from './dialect.js';
import { judgeRow } from './first-row.js';
import { namesOf, usualWidth } from './header.js';
import { cellsShowing, usualMark } from './numbers.js';
import type { CsvOptions } from './options.js';
import type { Sample } from './sample.js';

interface Evidence extends Choice {
  readonly samples: readonly Sample[];
  /** The values of each column, where the decimal mark was in question. */
  readonly texts: readonly string[][];
}

function headerNote({ sample, index, headless }: Evidence, { header }: CsvOptions): string | undefined {
  if (header !== undefined) return undefined;
  if (headless) return 'The first row looks like data, so it is kept as a row. Pass header: true if it holds names.';
  const rows = sample.rows.slice(index);
  // Wider rows below it are refused, with advice of their own.
  if (judgeRow(rows) !== 'likelyData' || (rows[1]?.filled ?? 0) > rows[0]!.cells.length) return undefined;
  return 'Took the first row for names, though it looks like the rest. Pass header: false if it is data.';
}

function commentNote({ sample, index }: Evidence, { comment }: CsvOptions): string | undefined {
  const rows = sample.rows.slice(index + 1);
  const marked = rows.filter((row) => sample.startsWith(row, '#'));
  if (comment !== undefined || marked.length === 0 || 2 * marked.length > rows.length) return undefined;
  return `Read line ${sample.linesAbove(marked[0]!) + 1} as a row. Pass comment: '#' if such lines are comments.`;
}

function delimiterNote({ samples, index }: Evidence, { header }: Dialect): string | undefined {
  const splitsRest = ({ rows }: Sample) =>
    rows.length > index + 2 && usualWidth(rows).count === rows.length - index - 1;
  const other = header.length === 1 && samples.slice(1).find(splitsRest);
  if (!other) return undefined;
  const lines = other.linesAbove(other.rows[index + 1]!);
  return `Read one column, as the first line has no ${describe(other.delimiter)}. Pass skipLines: ${lines} if it is a title.`;
}

function markNote({ texts }: Evidence, dialect: Dialect, { textColumns }: CsvOptions): string | undefined {
  const other = usualMark(dialect) === '.' ? ',' : '.';
  const names = namesOf(dialect.header);
  const place = texts.findIndex(
    (cells, k) => cellsShowing(other, [cells]).length > 0 && !textColumns?.includes(names[k]!),
  );
  if (place < 0) return undefined;
  const [name, [example]] = [names[place], cellsShowing(other, [texts[place]!])];
  return `Kept ${describe(name)} as text, as ${describe(example)} may be no number. Pass decimal: '${other}' if it is one.`;
}

function quoteNote({ sample }: Evidence, { looseQuotes }: Dialect): string | undefined {
  const isStray = (cell: string | null) => !!cell && /^"[^"]*"[^"]/.test(cell);
  if (!looseQuotes || !sample.rows.some(({ cells }) => cells.some(isStray))) return undefined;
  return "Quotes around a whole cell are dropped, and others are kept. Pass quote: 'none' if all are text.";
}

export function noteDoubts(evidence: Evidence, dialect: Dialect, options: CsvOptions): string[] {
  return [
    delimiterNote(evidence, dialect),
    headerNote(evidence, options),
    commentNote(evidence, options),
    markNote(evidence, dialect, options),
    quoteNote(evidence, dialect),
  ].filter((text) => text !== undefined);
}
