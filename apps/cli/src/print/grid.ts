import { visible } from '../messages.js';

/** East Asian letters and emoji take two columns of a terminal, and combining marks none. */
const widthOf = (text: string) =>
  [...text.replace(/\p{M}/gu, '')].length +
  (text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu)?.length ?? 0);

/** Rows of cells as aligned lines. `right` says which columns hold numbers. */
export function grid(rows: string[][], right: (column: number) => boolean = () => false): string[] {
  const cells = rows.map((row) => row.map(visible));
  const widths = (cells[0] ?? []).map((_, k) => cells.reduce((most, row) => Math.max(most, widthOf(row[k]!)), 0));
  const pad = (text: string, k: number) => {
    const space = ' '.repeat(widths[k]! - widthOf(text));
    return right(k) ? space + text : text + space;
  };
  return cells.map((row) => row.map(pad).join('  ').trimEnd());
}
