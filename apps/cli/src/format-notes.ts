import type { CsvOptions } from '@byteloom/csv';
import type { FileFormat } from './built-in.js';
import { count, note } from './messages.js';
import { shorten } from './print/value.js';

/** A CSV format that says what it assumes of its input. That may be read several times, and is told of once. */
export function withNotes(format: FileFormat, reword: (text: string) => string, textColumns: string[]): FileFormat {
  if (!format.takesNotes) return format;
  const told = new Set<string>();
  function tell(text: string): void {
    if (!told.has(text)) note(text);
    told.add(text);
  }
  // What passes for a title may be data, so it is never left out in silence.
  function onTitle(text: string): void {
    const lines = text.split(/\r\n?|\n/);
    const first = JSON.stringify(shorten(lines[0]!, 40));
    tell(
      `Left out ${count(lines.length, 'line')} above the header, from ${first}. --skip-lines says where the header is.`,
    );
  }
  const own: CsvOptions = {
    onTitle,
    onNote: (text) => tell(reword(text)),
    textColumns,
  };
  return {
    ...format,
    codec: (schema, options) => format.codec(schema, { ...options, ...own }),
    guess: (head, options) => format.guess?.(head, { ...options, ...own }),
    inferStream: (chunks, options) => format.inferStream!(chunks, { ...options, ...own }),
  };
}
