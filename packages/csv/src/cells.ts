// From a record's text to its cells, on papaparse. This is the plain path, and the reference for the fast one.
import { ByteloomError } from '@byteloom/core';
import Papa from 'papaparse';

/** A cell's text, or null if it is empty and has no quotes. */
export type Cell = string | null;

/** How a file spells its cells. */
export interface Syntax {
  readonly delimiter: string;
  readonly trim?: boolean | undefined;
  readonly nullText?: string | undefined;
  readonly escapeFormulas?: boolean | undefined;
}

/** What a spreadsheet may run, after any apostrophes. Those are escaped too, so that reading can undo it. */
export const FORMULA = /^'*[=+\-@\t\r\n＝＋－＠]/;

/** papaparse does not say which cells had quotes, so they get a mark. Decoded text has no lone surrogate. */
const MARK = '\udc00';

function trimSpaces(text: string): string {
  let [start, end] = [0, text.length];
  while (text[start] === ' ') start++;
  while (end > start && text[end - 1] === ' ') end--;
  return text.slice(start, end);
}

/** Returns a function that splits one record. */
export function cellSplitter({ delimiter, trim, nullText, escapeFormulas }: Syntax): (record: string) => Cell[] {
  const parser = new Papa.Parser({ delimiter, newline: '\n' });
  const hex = delimiter.charCodeAt(0).toString(16).padStart(2, '0');
  const inQuotes = new RegExp(`(^|\\x${hex}) *"([^"]*(?:""[^"]*)*(?:"|$))`, 'g');

  function cellOf(raw: string): Cell {
    const quoted = raw[0] === MARK;
    const text = quoted ? raw.slice(1) : trim ? trimSpaces(raw) : raw;
    if (!quoted && (text === '' || text === nullText)) return null;
    return text[0] === "'" && escapeFormulas !== false && FORMULA.test(text) ? text.slice(1) : text;
  }

  return (record) => {
    const marked = record.includes('"') ? record.replace(inQuotes, `$1"${MARK}$2`) : record;
    const { data, errors } = parser.parse(`${marked}\n`, 0, false) as Papa.ParseResult<string[]>;
    if (errors.length === 0) return data[0]!.map(cellOf);
    const advice = 'Put the whole cell in quotes, and double each quote inside it.';
    if (errors[0]!.code === 'MissingQuotes')
      throw new ByteloomError('truncated', 'a quote is never closed', { advice });
    throw new ByteloomError('malformed', 'a cell goes on after its closing quote', { advice });
  };
}
