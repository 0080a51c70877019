// From a record's text to its cells. This is the plain path, and the reference for the fast one.
import { ByteloomError } from '@byteloom/core';
import type { CsvOptions } from './options.js';

/** A cell's text, or null if it is empty and has no quotes. */
export type Cell = string | null;

/** How a file spells its cells. */
export interface Syntax {
  readonly delimiter: string;
  /** Empty if there is none. */
  readonly quote: string;
  /** Whether quotes may as well be text. Most programs that write tabs quote nothing. */
  readonly looseQuotes: boolean;
  readonly comment?: string | undefined;
  readonly trim?: boolean | undefined;
  readonly nullText?: string | undefined;
  readonly escapeFormulas?: boolean | undefined;
}

/** The syntax that the options give a file with this delimiter, before trimming and null text. */
export const syntaxOf = (delimiter: string, { quote, comment, escapeFormulas }: CsvOptions): Syntax => ({
  delimiter,
  quote: quote === 'none' ? '' : (quote ?? '"'),
  looseQuotes: delimiter === '\t' && quote === undefined,
  comment,
  escapeFormulas,
});

/** What a spreadsheet may run, after any apostrophes. Those are escaped too, so that reading can undo it. */
export const FORMULA = /^'*[=+\-@\t\r\n＝＋－＠]/;

function trimSpaces(text: string): string {
  let [start, end] = [0, text.length];
  while (text[start] === ' ') start++;
  while (end > start && text[end - 1] === ' ') end--;
  return text.slice(start, end);
}

const QUOTE_ADVICE =
  "Put the whole cell in quotes, and double each quote inside it. Pass quote: 'none' if quotes are text.";

/** Returns a function that splits one record. It stops at one cell more than `maxCells`. */
export function cellSplitter(syntax: Syntax, maxCells = Infinity): (record: string) => Cell[] {
  const { delimiter, quote, looseQuotes, trim, nullText, escapeFormulas } = syntax;

  const unescaped = (text: string) =>
    text[0] === "'" && escapeFormulas !== false && FORMULA.test(text) ? text.slice(1) : text;

  function bare(raw: string): Cell {
    const text = trim ? trimSpaces(raw) : raw;
    return text === '' || text === nullText ? null : unescaped(text);
  }

  function cellEnd(record: string, from: number): number {
    const end = record.indexOf(delimiter, from);
    return end < 0 ? record.length : end;
  }

  function closingQuote(record: string, open: number): number {
    let close = record.indexOf(quote, open + 1);
    while (close >= 0 && record[close + 1] === quote) close = record.indexOf(quote, close + 2);
    if (close < 0) throw new ByteloomError('truncated', 'a quote is never closed', { advice: QUOTE_ADVICE });
    return close;
  }

  return (record) => {
    const cells: Cell[] = [];
    for (let start = 0, end: number; start <= record.length && cells.length <= maxCells; start = end + 1) {
      let open = start;
      while (record[open] === ' ') open++;
      const close = record[open] === quote ? closingQuote(record, open) : -1;
      end = cellEnd(record, Math.max(start, close));
      if (close >= 0 && record.slice(close + 1, end).trim() === '') {
        cells.push(unescaped(record.slice(open + 1, close).replaceAll(quote + quote, quote)));
      } else if (close < 0 || (looseQuotes && !/[\t\r\n]/.test(record.slice(open, close)))) {
        cells.push(bare(record.slice(start, end)));
      } else throw new ByteloomError('malformed', 'a cell goes on after its closing quote', { advice: QUOTE_ADVICE });
    }
    return cells;
  };
}
