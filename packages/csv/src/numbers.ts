// Numbers as people write them: with a decimal comma, or with marks between thousands.
import { ByteloomError } from '@byteloom/core';
import { describe, isIntegerKind, parseNonFinite } from '@byteloom/core/plugin';

export type Mark = '.' | ',';

export interface NumberStyle {
  readonly delimiter: string;
  /** The decimal mark, if an option or the first rows have settled it. */
  readonly decimal: Mark | undefined;
  /** Whether the other mark is known to stand between thousands. One `2,5` does not make `1.234` a thousand. */
  readonly grouped: boolean;
  /** Whether the mark rests on commas that a later decimal point would show to be lists. */
  readonly tentative?: boolean | undefined;
}

const FORMS = {
  '.': /^[+-]?(?:\d*|[1-9]\d{0,2}([,' \xa0\u202f’])\d{3}(?:\1\d{3})*)(?:\.\d+)?(?:e[+-]?\d+)?$/i,
  ',': /^[+-]?(?:\d*|[1-9]\d{0,2}([.' \xa0\u202f’])\d{3}(?:\1\d{3})*)(?:,\d+)?(?:e[+-]?\d+)?$/i,
};

/** The decimal marks under which a text is a number. */
export const marksOf = (text: string): Mark[] =>
  /^[+-]?[.,]?\d/.test(text) ? (['.', ','] as const).filter((mark) => FORMS[mark].test(text)) : [];

/** The mark that is written, and that is taken for granted in a number such as 1.234. */
export const usualMark = ({ delimiter, decimal }: Omit<NumberStyle, 'grouped'>): Mark =>
  decimal ?? (delimiter === ';' ? ',' : '.');

/** Whether numbers may have only the one decimal mark. */
export const isSettled = ({ decimal, tentative }: NumberStyle): boolean => !!decimal && !tentative;

const otherMark = (mark: Mark): Mark => (mark === '.' ? ',' : '.');

/** The cells that are numbers only with this decimal mark, from the columns that hold nothing but numbers. */
export const cellsShowing = (mark: Mark, columns: readonly (readonly string[])[]): string[] =>
  columns
    .filter((cells) => cells.every((cell) => marksOf(cell).length > 0))
    .flatMap((cells) => cells.filter((cell) => marksOf(cell).join('') === mark));

/** `3,10` may be a list. These cannot: `3,05`, `1.234,5`, `1,5e3`. */
const NO_LIST = /,0\d|[^\d+-].*,|,.*e/i;

/**
 * The style that the first rows show. The marks in columns that are `declared` as numbers settle it. In the others,
 * a comma may as well divide a list.
 */
export function detectStyle(delimiter: string, all: readonly string[][], declared: readonly string[][]): NumberStyle {
  const [points, commas] = [cellsShowing('.', all), cellsShowing(',', all)];
  const stated = (['.', ','] as const).filter((mark) => cellsShowing(mark, declared).length > 0);
  const [usual, certain] = [delimiter === ';', commas.some((cell) => NO_LIST.test(cell))];
  let decimal: Mark | undefined;
  if (stated.length > 0) decimal = stated.length === 1 ? stated[0] : undefined;
  else if (points.length > 0) decimal = usual && certain ? ',' : '.';
  else if (commas.length > 0 && (usual || certain)) decimal = ',';
  const grouped = !!decimal && (decimal === '.' ? points : commas).some((cell) => cell.includes(otherMark(decimal)));
  return { delimiter, decimal, grouped, tentative: decimal === ',' && stated.length === 0 && !certain };
}

/** A number with a decimal point and no other marks, or nothing if the text is none in this style. */
export function plainNumber(text: string, style: NumberStyle): string | undefined {
  const marks = marksOf(text);
  const usual = usualMark(style);
  if (marks.length === 2 && !style.grouped && text.includes(otherMark(usual))) {
    const problem = `${describe(text)} is ambiguous, as the mark may stand before decimals or between thousands`;
    throw new ByteloomError('mismatch', problem, { advice: "Pass decimal: '.' or ',' to name the decimal mark." });
  }
  const mark = marks.includes(usual) ? usual : isSettled(style) ? undefined : marks[0];
  return mark && text.replace(mark === '.' ? /[^\de.+-]/gi : /[^\de,+-]/gi, '').replace(',', '.');
}

/** As `plainNumber`, for a field that is declared as a number, where other text is an error. */
export function declaredNumber(cell: string, style: NumberStyle, kind: string): string {
  const text = cell.replace(/^\u2212/, '-');
  // An integer has no decimals, which leaves one reading.
  const plain = plainNumber(text, style.decimal && isIntegerKind(kind) ? { ...style, grouped: true } : style);
  if (plain !== undefined) return plain;
  if (parseNonFinite(text) !== undefined || /^[+-]?\d+\.$/.test(text)) return text;
  const advice =
    marksOf(text).length > 0
      ? `The decimal mark of this file is "${style.decimal}": correct the cell, or pass decimal.`
      : 'Declare the field as string, or pass nullText if this stands for no value.';
  throw new ByteloomError('mismatch', `expected ${kind}, found ${describe(cell)}`, { advice });
}
