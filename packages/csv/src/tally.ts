// What the text of one column may stand for. Which number or time type holds it is core's rule.
import { t, type Schema } from '@byteloom/core';
import { fitsDouble, parseNonFinite, SchemaInferrer } from '@byteloom/core/plugin';
import type { Cell } from './cells.js';
import { toIso } from './dates.js';
import { marksOf, plainNumber, usualMark, type NumberStyle } from './numbers.js';
import type { CsvOptions } from './options.js';

// What a column has held, as bits.
export const TEXT = 1;
const BOOL = 2;
export const INTEGER = 4;
export const FLOAT = 8;
/** A number that a double would change. */
const LONG = 16;
const EXPONENT = 32;
const NON_FINITE = 64;
/** A number that may as well be a code or a list: `12E3`, `1,234,567`, `10.200.100.200`. */
const DOUBTFUL = 128;
export const NULL = 256;
/** No text or only spaces, which is null among numbers. */
export const BLANK = 512;
/** A number with a point or comma, read with the file's usual decimal mark or with the other. One column has one. */
export const USUAL_MARK = 1024;
export const OTHER_MARK = 2048;
/** `555 123` is as likely a phone number, unless another cell is such as `1 234.5`. */
const SPACED_INTEGER = 4096;
const SPACED_FRACTION = 8192;
/** An integer beyond 2^53. */
export const UNSAFE = 16_384;
export const TIME = 32_768;
const AMBIGUOUS = 65_536;

const NUMBER = INTEGER | FLOAT | LONG;

const THOUSANDS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;

/** Engines get a timestamp whose text names no zone as a local one, which they do not shift. */
const LOCAL_HINTS = { arrow: { timezone: null } };

/** A cell's text as time inference sees it. Other spellings than ISO 8601 count only once their order is given. */
export const timeText = (text: string, { dateOrder }: CsvOptions): string =>
  dateOrder ? toIso(text, dateOrder) : text;

export class Tally {
  seen = 0;
  /** The error for the first number whose decimal mark is ambiguous. It stands if the rest are numbers too. */
  #ambiguity: unknown;
  readonly values = new SchemaInferrer({ convertible: true, localHints: LOCAL_HINTS });

  constructor(
    private readonly style: NumberStyle,
    private readonly options: CsvOptions,
  ) {}

  add(cell: Cell): void {
    if (cell === null || !(this.seen & TEXT)) this.seen |= this.bitsOf(cell);
  }

  bitsOf(cell: Cell): number {
    const { style, options } = this;
    if (cell === null) return NULL;
    const text = cell.trim();
    if (text === '') return BLANK;
    // Programs print most floats so, and this spares them the patterns below.
    if (text.length > 15 && usualMark(style) === '.' && text.includes('.') && String(+text) === text) {
      return FLOAT | USUAL_MARK | (text.includes('e') ? EXPONENT : 0);
    }
    if (options.inferTimes && this.values.addTimeText(timeText(text, options))) return TIME;
    if (/^(?:true|false)$/i.test(text)) return BOOL;
    // A plus or a leading zero would be lost, and marks a phone number or a code. The last is an IP address.
    if (/^(?:\+|-?0\d|(?:[12]\d\d\.){3}[12]\d\d$)/.test(text)) return TEXT;
    // An error for each of a column's cells would be slow.
    if (this.#ambiguity && THOUSANDS.test(text) && !text.includes(usualMark(style))) return FLOAT | AMBIGUOUS;
    let plain: string | undefined;
    try {
      plain = plainNumber(text, style);
    } catch (error) {
      if (style.delimiter !== ';') return TEXT;
      this.#ambiguity ??= error;
      return FLOAT | AMBIGUOUS;
    }
    if (plain === undefined) return parseNonFinite(text) === undefined ? TEXT : NON_FINITE;
    const mark = !/[.,]/.test(text) ? 0 : marksOf(text).includes(usualMark(style)) ? USUAL_MARK : OTHER_MARK;
    const spaced = !text.includes(' ') ? 0 : plain.includes('.') ? SPACED_FRACTION : SPACED_INTEGER;
    return mark | spaced | this.#numberBits(text, plain);
  }

  #numberBits(text: string, plain: string): number {
    const { style } = this;
    const fraction = plain.includes('.');
    // Where the comma is not known to be the decimal mark, "1,5" is as likely a list.
    if (fraction && !text.includes('.') && usualMark(style) !== ',') return TEXT;
    if (/e/i.test(plain)) return fitsDouble(plain) ? EXPONENT | (/[.]|e[+-]/i.test(plain) ? FLOAT : DOUBTFUL) : TEXT;
    if (fraction || plain === '-0') return fitsDouble(plain) ? FLOAT : LONG;
    if (plain.length > 21) return LONG;
    this.values.addInteger(BigInt(plain));
    const certain = plain === text || (style.grouped && text.length - plain.length === 1 && /[.,]/.test(text));
    return (certain ? INTEGER : DOUBTFUL) | (Number.isSafeInteger(+plain) ? 0 : UNSAFE);
  }

  #type(): Schema {
    const { values } = this;
    if (this.seen & USUAL_MARK && this.seen & OTHER_MARK && !this.#ambiguity) return t.string;
    const seen = this.seen & ~(NULL | BLANK | USUAL_MARK | OTHER_MARK);
    if (seen === BOOL) return t.bool;
    if (seen === TIME) return values.schema();
    if (seen & (TEXT | BOOL | TIME) || !(seen & NUMBER)) return t.string;
    if (seen & DOUBTFUL && !(seen & (FLOAT | LONG))) return t.string;
    if (seen & SPACED_INTEGER && !(seen & SPACED_FRACTION)) return t.string;
    if (this.#ambiguity) throw this.#ambiguity;
    if (seen & FLOAT) values.addType(t.f64);
    if (seen & LONG) values.addType(t.decimal);
    if (seen & NON_FINITE) values.addNonFiniteText();
    const type = values.schema();
    // Among numbers too long for a double, one with an exponent is more likely a code.
    return type.kind === 'any' || (type.kind === 'decimal' && seen & EXPONENT) ? t.string : type;
  }

  /** Whether these are numbers with only the decimal mark that the file does not usually have. */
  get showsOtherMark(): boolean {
    return (this.seen & (OTHER_MARK | USUAL_MARK | TEXT | BOOL | TIME)) === OTHER_MARK && (this.seen & FLOAT) !== 0;
  }

  schema(): Schema {
    const type = this.#type();
    return this.seen & NULL || (this.seen & BLANK && type !== t.string) ? t.nullable(type) : type;
  }
}
