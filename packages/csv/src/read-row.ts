import { ByteloomError } from '@byteloom/core';
import { atOffset, describe, type WireReader } from '@byteloom/core/plugin';
import { cellSplitter, type Cell } from './cells.js';
import { recordText } from './code-page.js';
import type { Dialect } from './dialect.js';
import type { CsvOptions } from './options.js';
import { afterBreak, punctuationOf, RecordScanner, skipBlankRows, skipComments } from './records.js';

/** Returns a function that says where the next row starts, after any lines that are no rows. */
export function rowFinder(dialect: Dialect): (reader: WireReader, at: number) => number {
  const punctuation = punctuationOf(dialect);
  const skip = dialect.blankRows === 'skip' ? skipBlankRows : skipComments;
  return ({ data, end }, at) => skip(data, at, end, punctuation);
}

const JOINED = 'quotes join lines that could each be a row';
const JOINED_ADVICE = `Pass quote: 'none' if the quotes are text, or quote: '"' if they enclose a cell.`;

/**
 * Returns a function that reads the cells of the record at the position, at least one for each of the header's.
 * When `inferring`, no schema will show up a wrong reading of quotes, so a doubt is an error and not a note.
 */
export function rowReader(dialect: Dialect, options: CsvOptions, inferring: boolean): (reader: WireReader) => Cell[] {
  const { delimiter, header, looseQuotes } = dialect;
  const punctuation = punctuationOf(dialect);
  const scanner = new RecordScanner(punctuation);
  const split = cellSplitter(dialect);
  // A header that ends with a delimiter asks for no cell after it.
  const needed = header.findLastIndex((cell) => cell !== null) + 1 || header.length;
  const expected = `expected ${header.length} cell${header.length === 1 ? '' : 's'} split by ${describe(delimiter)}`;

  function checkJoined(record: string): void {
    const lines = record.split(/[\r\n]+/);
    if (lines.length === 1 || lines.some((line) => line.split(delimiter).length !== header.length)) return;
    // In one column, any text of several lines looks so.
    if (inferring && header.length > 1) throw new ByteloomError('mismatch', JOINED, { advice: JOINED_ADVICE });
    options.onNote?.(`Read as one cell where ${JOINED}. ${JOINED_ADVICE}`);
  }

  function wrongWidth(code: 'truncated' | 'malformed', record: string, found: number, usual: string): ByteloomError {
    const [prefix] = /^(?:#|\/\/)/.exec(record) ?? [];
    const advice = prefix ? `Pass comment: '${prefix}' if such lines are comments.` : usual;
    return new ByteloomError(code, `${expected}, found ${found} in ${describe(record)}`, { advice });
  }

  function cellsOf(record: string, last: boolean): Cell[] {
    const cells = split(record);
    if (looseQuotes) checkJoined(record);
    if (cells.findLastIndex((cell) => cell?.trim()) >= header.length) {
      const advice =
        header.length === 1
          ? 'Pass skipLines if a title stands above the header, or another delimiter if this is one column.'
          : 'Put text that holds the delimiter in quotes, or pass delimiter or skipLines.';
      throw wrongWidth('malformed', record, cells.length, advice);
    }
    if (cells.length < needed && !options.shortRows) {
      const advice = 'Remove the line, or pass shortRows to read missing cells as empty.';
      throw wrongWidth(last ? 'truncated' : 'malformed', record, cells.length, advice);
    }
    // A row of nulls would be blank, so it starts with "". Where that means null, a bare ' is the empty string.
    const marked = cells[0] === '' || (record[0] === "'" && dialect.quote !== "'");
    if (marked && cells.every((cell, k) => k === 0 || cell === null)) {
      cells[0] = cells[0] === '' ? null : cells[0] === "'" ? '' : cells[0]!;
    }
    while (cells.length < header.length) cells.push(null);
    return cells;
  }

  return (reader) => {
    const { data, end, position: start } = reader;
    const stop = scanner.reset().find(data, start, end);
    reader.position = afterBreak(data, stop, end);
    if (skipBlankRows(data, start, stop, punctuation) === stop) return header.map(() => null);
    try {
      return cellsOf(recordText(data, start, stop, options.encoding !== undefined), stop === end);
    } catch (error) {
      throw atOffset(error, start);
    }
  };
}
