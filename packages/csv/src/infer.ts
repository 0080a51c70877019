import { t, type Schema } from '@byteloom/core';
import { fitsDouble, parseNonFinite, SchemaInferrer, within, type WireReader } from '@byteloom/core/plugin';
import type { Cell } from './cells.js';
import type { Dialect } from './dialect.js';
import { namesOf } from './header.js';
import { marksOf, plainNumber, usualMark } from './numbers.js';
import type { CsvOptions } from './options.js';
import { rowReader, rowStart } from './read-row.js';
import { shortNumber, Spans } from './spans.js';

// What a column has held, as bits.
const TEXT = 1;
const BOOL = 2;
const INTEGER = 4;
const FLOAT = 8;
/** A number that a double would change. */
const LONG = 16;
const EXPONENT = 32;
const NON_FINITE = 64;
/** A number that may as well be a code or a list: `12E3`, `1,234`, `10.200.100.200`. */
const DOUBTFUL = 128;
const NULL = 256;
/** No text or only spaces, which is null among numbers. */
const BLANK = 512;
/** A number with a point or comma, read with the file's usual decimal mark or with the other. One column has one. */
const USUAL_MARK = 1024;
const OTHER_MARK = 2048;

/** What a column's text may stand for. Which number type holds it is core's rule. */
class Tally {
  seen = 0;
  /** The error for the first number whose decimal mark is ambiguous. It stands if the rest are numbers too. */
  ambiguity: unknown;
  readonly numbers = new SchemaInferrer({ convertible: true });

  add(cell: Cell, dialect: Dialect): void {
    if (cell === null) this.seen |= NULL;
    else if (!(this.seen & TEXT)) this.seen |= this.#kindOf(cell.trim(), dialect);
  }

  #kindOf(text: string, dialect: Dialect): number {
    if (text === '') return BLANK;
    // Programs print most floats so, and this spares them the patterns below.
    if (text.length > 15 && usualMark(dialect) === '.' && text.includes('.') && String(+text) === text) {
      return FLOAT | USUAL_MARK | (text.includes('e') ? EXPONENT : 0);
    }
    if (/^(?:true|false)$/i.test(text)) return BOOL;
    // A plus or a leading zero would be lost, and marks a phone number or a code. The last is an IP address.
    if (/^(?:\+|-?0\d|(?:[12]\d\d\.){3}[12]\d\d$)/.test(text)) return TEXT;
    let plain: string | undefined;
    try {
      plain = this.ambiguity && /^-?\d{1,3}[.,]\d{3}$/.test(text) ? '0.5' : plainNumber(text, dialect);
    } catch (error) {
      if (dialect.delimiter !== ';') return TEXT;
      this.ambiguity ??= error;
      return FLOAT;
    }
    if (plain === undefined) return parseNonFinite(text) === undefined ? TEXT : NON_FINITE;
    const mark = !/[.,]/.test(text) ? 0 : marksOf(text).includes(usualMark(dialect)) ? USUAL_MARK : OTHER_MARK;
    return mark | this.#numberKind(text, plain, dialect);
  }

  #numberKind(text: string, plain: string, dialect: Dialect): number {
    const fraction = plain.includes('.');
    // Between commas, "1,5" is as likely a list.
    if (fraction && !text.includes('.') && dialect.delimiter === ',' && !dialect.decimal) return TEXT;
    if (/e/i.test(plain)) return fitsDouble(plain) ? EXPONENT | (/[.]|e[+-]/i.test(plain) ? FLOAT : DOUBTFUL) : TEXT;
    if (fraction || plain === '-0') return fitsDouble(plain) ? FLOAT : LONG;
    if (plain.length > 21) return LONG;
    this.numbers.addInteger(BigInt(plain));
    const certain =
      plain === text || (dialect.decimal !== undefined && text.length - plain.length === 1 && /[.,]/.test(text));
    return certain ? INTEGER : DOUBTFUL;
  }

  #type(): Schema {
    if (this.seen & USUAL_MARK && this.seen & OTHER_MARK && !this.ambiguity) return t.string;
    const seen = this.seen & ~(NULL | BLANK | USUAL_MARK | OTHER_MARK);
    if (seen === BOOL) return t.bool;
    if (seen & (TEXT | BOOL) || !(seen & (INTEGER | FLOAT | LONG))) return t.string;
    if (seen & DOUBTFUL && !(seen & (FLOAT | LONG))) return t.string;
    if (this.ambiguity) throw this.ambiguity;
    const { numbers } = this;
    if (seen & FLOAT) numbers.addType(t.f64);
    if (seen & LONG) numbers.addType(t.decimal);
    if (seen & NON_FINITE) numbers.addNonFiniteText();
    const type = numbers.schema();
    // Among numbers too long for a double, one with an exponent is more likely a code.
    return type.kind === 'any' || (type.kind === 'decimal' && seen & EXPONENT) ? t.string : type;
  }

  schema(): Schema {
    const type = this.#type();
    return this.seen & NULL || (this.seen & BLANK && type !== t.string) ? t.nullable(type) : type;
  }
}

/** Looks at rows one by one, and finds the schema that holds them all without loss. */
export class Inferrer {
  readonly #tallies: Tally[];
  readonly #spans: Spans;
  readonly #readCells: (reader: WireReader) => Cell[];
  readonly #mark: number;

  constructor(
    private readonly dialect: Dialect,
    options: CsvOptions,
  ) {
    this.#tallies = dialect.header.map(() => new Tally());
    this.#spans = new Spans(dialect.header.length, dialect);
    this.#readCells = rowReader(dialect, options);
    this.#mark = usualMark(dialect).charCodeAt(0);
  }

  addRow(reader: WireReader): void {
    const { dialect } = this;
    const [tallies, spans] = [this.#tallies, this.#spans];
    const start = (reader.position = rowStart(reader, reader.position, dialect));
    if (!spans.scan(reader, start)) {
      const cells = this.#readCells(reader);
      return tallies.forEach((tally, k) => tally.add(cells[k]!, dialect));
    }
    const { data } = reader;
    for (let k = 0; k < tallies.length; k++) {
      const tally = tallies[k]!;
      if (spans.nulls[k]) tally.seen |= NULL;
      if (spans.nulls[k] || tally.seen & TEXT) continue;
      const first = spans.starts[k]!;
      const end = spans.ends[k]!;
      const value = shortNumber(data, first, end, this.#mark);
      if (Number.isNaN(value)) tally.add(spans.cell(reader, k), dialect);
      else if (!Number.isInteger(value) || Object.is(value, -0) || hasByte(data, first, end, this.#mark))
        tally.seen |= FLOAT | USUAL_MARK;
      else {
        tally.seen |= INTEGER;
        tally.numbers.addInteger(value);
      }
    }
    reader.position = spans.next;
  }

  schema(): Schema {
    const { header } = this.dialect;
    const named = header.some((cell) => cell?.trim());
    const fields = namesOf(header).flatMap((name, k) => {
      const tally = this.#tallies[k]!;
      // A column with no name and no values is what a delimiter at the end of each line leaves.
      if (named && !header[k]?.trim() && !(tally.seen & ~(NULL | BLANK))) return [];
      try {
        return [[name, tally.schema()] as const];
      } catch (error) {
        throw within(error, name);
      }
    });
    return t.struct(fields);
  }
}

function hasByte(data: Uint8Array, start: number, end: number, byte: number): boolean {
  for (let at = start; at < end; at++) if (data[at] === byte) return true;
  return false;
}
