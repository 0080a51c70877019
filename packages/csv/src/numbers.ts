// Numbers as people write them: with a decimal comma, or with marks between thousands.
import { ByteloomError } from '@byteloom/core';
import { describe, parseNonFinite } from '@byteloom/core/plugin';

export type Mark = '.' | ',';

export interface NumberStyle {
  readonly delimiter: string;
  /** The decimal mark, if an option or the first rows have settled it. */
  readonly decimal: Mark | undefined;
}

const FORMS = {
  '.': /^[+-]?(?:\d*|[1-9]\d{0,2}([,' \xa0\u202f’])\d{3}(?:\1\d{3})*)(?:\.\d+)?(?:e[+-]?\d+)?$/i,
  ',': /^[+-]?(?:\d*|[1-9]\d{0,2}([.' \xa0\u202f’])\d{3}(?:\1\d{3})*)(?:,\d+)?(?:e[+-]?\d+)?$/i,
};

/** The decimal marks under which a text is a number. */
export const marksOf = (text: string): Mark[] =>
  /^[+-]?[.,]?\d/.test(text) ? (['.', ','] as const).filter((mark) => FORMS[mark].test(text)) : [];

/** The mark that is written, and that is taken for granted in a number such as 1.234. */
export const usualMark = ({ delimiter, decimal }: NumberStyle): Mark => decimal ?? (delimiter === ';' ? ',' : '.');

/** The mark that the cells settle, if they show one and never the other. */
export function detectMark(columns: readonly (readonly string[])[]): Mark | undefined {
  const shown = new Set<Mark>();
  for (const cells of columns) {
    const marks = cells.map(marksOf);
    if (marks.every(({ length }) => length > 0)) for (const each of marks) if (each.length === 1) shown.add(each[0]!);
  }
  return shown.size === 1 ? [...shown][0] : undefined;
}

/** A number with a decimal point and no other marks, or nothing if the text is none in this style. */
export function plainNumber(text: string, style: NumberStyle): string | undefined {
  const marks = marksOf(text);
  const usual = usualMark(style);
  if (marks.length === 2 && !style.decimal && text.includes(usual === '.' ? ',' : '.')) {
    const problem = `${describe(text)} is ambiguous, as the mark may stand before decimals or between thousands`;
    throw new ByteloomError('mismatch', problem, { advice: "Pass decimal: '.' or ',' to name the decimal mark." });
  }
  const mark = marks.includes(usual) ? usual : style.decimal ? undefined : marks[0];
  return mark && text.replace(mark === '.' ? /[^\de.+-]/gi : /[^\de,+-]/gi, '').replace(',', '.');
}

/** As `plainNumber`, for a field that is declared as a number, where other text is an error. */
export function declaredNumber(cell: string, style: NumberStyle, kind: string): string {
  const text = cell.replace(/^\u2212/, '-');
  const plain = plainNumber(text, style);
  if (plain !== undefined) return plain;
  if (parseNonFinite(text) !== undefined || /^[+-]?\d+\.$/.test(text)) return text;
  const advice =
    marksOf(text).length > 0
      ? `The decimal mark of this file is "${style.decimal}": correct the cell, or pass decimal.`
      : 'Declare the field as string, or pass nullText if this stands for no value.';
  throw new ByteloomError('mismatch', `expected ${kind}, found ${describe(cell)}`, { advice });
}
