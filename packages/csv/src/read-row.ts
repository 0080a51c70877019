import { ByteloomError } from '@byteloom/core';
import { atOffset, describe, type WireReader } from '@byteloom/core/plugin';
import { cellSplitter, type Cell } from './cells.js';
import { recordText } from './code-page.js';
import type { Dialect } from './dialect.js';
import type { CsvOptions } from './options.js';
import { afterBreak, RecordScanner, skipBlankRows } from './records.js';

/** Where the next row starts, after any blank rows that are no rows. */
export const rowStart = ({ data, end }: WireReader, at: number, { blankRows, delimiter }: Dialect): number =>
  blankRows === 'skip' ? skipBlankRows(data, at, end, delimiter.charCodeAt(0)) : at;

/** Returns a function that reads the cells of the record at the position, at least one for each of the header's. */
export function rowReader(dialect: Dialect, options: CsvOptions): (reader: WireReader) => Cell[] {
  const { delimiter, header } = dialect;
  const scanner = new RecordScanner(delimiter.charCodeAt(0));
  const split = cellSplitter(dialect);
  // A header that ends with a delimiter asks for no cell after it.
  const needed = header.findLastIndex((cell) => cell !== null) + 1 || header.length;
  const expected = `expected ${header.length} cell${header.length === 1 ? '' : 's'} split by ${describe(delimiter)}`;

  function cellsOf(record: string, last: boolean): Cell[] {
    const cells = split(record);
    if (cells.findLastIndex((cell) => cell?.trim()) >= header.length) {
      const advice = 'Put text that holds the delimiter in quotes, or pass delimiter or skipLines.';
      throw new ByteloomError('malformed', `${expected}, found ${cells.length} in ${describe(record)}`, { advice });
    }
    if (cells.length < needed && !options.shortRows) {
      const advice = 'Remove the line, or pass shortRows to read missing cells as empty.';
      const problem = `${expected}, found ${cells.length} in ${describe(record)}`;
      throw new ByteloomError(last ? 'truncated' : 'malformed', problem, { advice });
    }
    // A row of nulls would be blank, so it starts with "". Where that means null, a bare ' is the empty string.
    if ((cells[0] === '' || record[0] === "'") && cells.every((cell, k) => k === 0 || cell === null)) {
      cells[0] = cells[0] === '' ? null : cells[0] === "'" ? '' : cells[0]!;
    }
    while (cells.length < header.length) cells.push(null);
    return cells;
  }

  return (reader) => {
    const { data, end, position: start } = reader;
    const stop = scanner.reset().find(data, start, end);
    reader.position = afterBreak(data, stop, end);
    if (skipBlankRows(data, start, stop, delimiter.charCodeAt(0)) === stop) return header.map(() => null);
    try {
      return cellsOf(recordText(data, start, stop, options.encoding !== undefined), stop === end);
    } catch (error) {
      throw atOffset(error, start);
    }
  };
}
