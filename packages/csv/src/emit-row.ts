// The generated path for a row. Each cell is first read as it usually stands, in the one loop that also finds its end:
//
//   for (; byte >= 48 && byte <= 57; byte = b[++stop]) digits = 10 * digits + (byte - 48);
//   if (valid && byte === 44) { delay[i] = digits; p = stop; } else { p = spans.scanCell(b, p, end, 1); … }
import { calendarBytesOf, emitScanNumber, isNumberKind } from '@byteloom/core/plugin';
import type { DecodeGenerator, Sink, WireReader } from '@byteloom/core/plugin';
import type { Cell } from './cells.js';
import type { Column } from './columns.js';
import type { Dialect } from './dialect.js';
import { harmlessBits, type ReadOptions } from './guess.js';
import { usualMark } from './numbers.js';
import { CR, LF, punctuationOf, SPACE } from './records.js';
import { APOSTROPHE, shortNumber, Spans } from './spans.js';
import { FLOAT, NULL, USUAL_MARK } from './tally.js';

/** A column that is read, with the index of its cell or -1, and its plain path. */
export interface Field extends Column {
  readonly place: number;
  readonly parse: (cell: Cell) => unknown;
}

/** With more columns, their unrolled code would make a function too long for the engine to optimise. */
const MAX_UNROLLED = 64;

const [POINT, LETTER_Z] = [0x2e, 0x5a];

/** The offset of the last line break. A scan that starts before it needs no other bound. */
function lastBreak({ data, end }: WireReader): number {
  let at = end - 1;
  while (at >= 0 && data[at] !== LF && data[at] !== CR) at--;
  return at;
}

/** Most floats that are too long for `shortNumber` are still plain ones. `exact` takes only a double's own digits. */
function longFloat(spans: Spans, reader: WireReader, place: number, exact: boolean): number {
  const text = spans.cell(reader, place)!;
  const value = (exact ? /^-?\d+\.\d+$/ : /^[-\d.e]+$/).test(text) ? Number(text) : NaN;
  return Number.isFinite(value) && value !== 0 && (!exact || String(value) === text) ? value : NaN;
}

/** 1 for `true` and 0 for `false`, in any letter case, and otherwise -1. */
function readBool(view: DataView, start: number, end: number): number {
  const word = end - start >= 4 ? view.getInt32(start) | 0x20202020 : 0;
  if (end - start === 4) return word === 0x74727565 ? 1 : -1;
  return end - start === 5 && word === 0x66616c73 && (view.getUint8(start + 4) | 0x20) === 0x65 ? 0 : -1;
}

class RowEmitter {
  readonly #spans: Spans;
  readonly #mark: number;

  constructor(
    private readonly code: DecodeGenerator,
    private readonly dialect: Dialect,
    private readonly options: ReadOptions,
  ) {
    this.#spans = new Spans(dialect);
    this.#mark = usualMark(dialect).charCodeAt(0);
  }

  get #cells(): string {
    return this.code.capture(this.#spans, 'spans');
  }

  #part(name: 'starts' | 'ends' | 'nulls', place: number): string {
    return `${this.code.capture(this.#spans[name], name)}[${place}]`;
  }

  /** Whether a cell with these bits may be stored unseen, which after a guess is so only if they change nothing. */
  #accepts(field: Field, bits: number): boolean {
    const { guessed } = this.options;
    return !guessed || (bits & ~harmlessBits(guessed, field.place, field)) === 0;
  }

  /** The decimal mark that a quick read may take. */
  #markOf(field: Field): number | undefined {
    return field.type.kind[0] === 'f' && this.#accepts(field, FLOAT | USUAL_MARK) ? this.#mark : undefined;
  }

  /** Stores the text between two offsets, which is not null, if that needs no string, and otherwise writes `other`. */
  #store(field: Field, sink: Sink, start: string, stop: string, other: () => void): void {
    const { code } = this;
    const { type } = field;
    if (type.kind === 'string') return this.#accepts(field, ~NULL) ? sink.setText(start, stop) : other();
    if (type.kind === 'bool') {
      const bit = code.const(`${code.capture(readBool, 'readBool')}(d, ${start}, ${stop})`);
      code.block(`if (${bit} >= 0)`, () => sink.set(`${bit} === 1`));
      return code.block('else', other);
    }
    const count = this.#count(field, start, stop);
    if (!count) return other();
    code.block(`if (${count} === ${count})`, () => sink.setNumber(count));
    code.block('else', other);
  }

  /** The number that a number's or a time's text stands for, or NaN. */
  #count(field: Field, start: string, stop: string): string | undefined {
    const { code, options } = this;
    const { type, place } = field;
    const calendar = calendarBytesOf(type);
    if (calendar) {
      const read = `${code.capture(calendar.read, 'readCalendar')}(b, ${start}, ${stop})`;
      if (!options.guessed || type.kind !== 'timestamp' || type.date) return code.const(read);
      // An inferred timestamp has hints if its texts name no zone.
      return code.const(`b[${stop} - 1] ${type.hints ? '!==' : '==='} ${LETTER_Z} ? ${read} : NaN`);
    }
    if (!isNumberKind(type.kind)) return undefined;
    const mark = this.#markOf(field);
    const value = code.let(`${code.capture(shortNumber, 'shortNumber')}(b, ${start}, ${stop}, ${mark ?? -1})`);
    // Inference takes -0 for a float.
    if (options.guessed && mark === undefined) code.line(`if (Object.is(${value}, -0)) ${value} = NaN;`);
    if (mark === POINT) {
      const long = `${code.capture(longFloat, 'longFloat')}(${this.#cells}, r, ${place}, ${!!options.guessed})`;
      code.line(`if (${value} !== ${value}) ${value} = ${long};`);
    }
    return value;
  }

  /** Stores a cell that `Spans` has found. */
  #storeSpan(field: Field, sink: Sink): void {
    const { code } = this;
    const { place } = field;
    const parse = () =>
      sink.setAny(code.const(`${code.capture(field.parse, 'parse')}(${this.#cells}.cell(r, ${place}))`));
    code.block(`if (${this.#part('nulls', place)})`, () => {
      if (sink.nullable) sink.setNull();
      else if (field.type.kind === 'string' && !this.options.guessed) sink.setText('p', 'p');
      else parse();
    });
    code.block('else', () => {
      const [start, stop] = [code.const(this.#part('starts', place)), code.const(this.#part('ends', place))];
      this.#store(field, sink, start, stop, parse);
    });
  }

  /** Reads a cell in one loop if it is bare ASCII. Returns the condition on which `store` may then be run. */
  #scanBare(place: number, field?: Field): { valid: string; stop: string; store(sink: Sink, other: () => void): void } {
    const { code, dialect } = this;
    const { delimiter, quote } = punctuationOf(dialect);
    const endsCell = (byte: string) =>
      place < dialect.header.length - 1 ? `${byte} === ${delimiter}` : `(${byte} === ${LF} || ${byte} === ${CR})`;
    if (field && isNumberKind(field.type.kind)) {
      const mark = this.#markOf(field);
      const { valid, value, stop, next } = emitScanNumber(code, field.type.kind, mark === delimiter ? undefined : mark);
      return { valid: `${endsCell(next)} && ${valid}`, stop, store: (sink) => sink.setNumber(value) };
    }
    const stop = code.let('p', 'stop');
    const next = code.let('b[p]', 'byte');
    code.line(`while (${code.capture(this.#stops(delimiter, quote), 'stops')}[${next}] === 0) ${next} = b[++${stop}];`);
    const edges = dialect.trim ? ` && b[p] !== ${SPACE} && b[${stop} - 1] !== ${SPACE}` : '';
    const { nullText } = dialect;
    const notNull = nullText ? ` && (b[p] !== ${nullText.charCodeAt(0)} || ${stop} - p !== ${nullText.length})` : '';
    const valid = `${endsCell(next)} && ${stop} > p && b[p] !== ${APOSTROPHE}${edges}${notNull}`;
    return { valid, stop, store: (sink, other) => this.#store(field!, sink, 'p', stop, other) };
  }

  #stopBytes: Uint8Array | undefined;

  /** 1 for each byte at which bare ASCII text ends. */
  #stops(delimiter: number, quote: number): Uint8Array {
    return (this.#stopBytes ??= Uint8Array.from({ length: 256 }, (_, byte) =>
      Number(byte >= 0x80 || [delimiter, quote, LF, CR].includes(byte)),
    ));
  }

  /** Reads the cell at `p`, and leaves `p` at what ends it. */
  #cell(place: number, field: Field | undefined, sink: Sink | undefined, limit: string): void {
    const { code, dialect } = this;
    const label = code.name('cell');
    code.block(`${label}:`, () => {
      // A null text such as -999 or 0 would pass for a number.
      if (!field?.numeric || !/^-?\d/.test(dialect.nullText ?? '')) {
        const { valid, stop, store } = this.#scanBare(place, field);
        const bare = code.name('bare');
        code.block(`${bare}: if (${valid})`, () => {
          if (sink) store(sink, () => code.line(`break ${bare};`));
          code.line(`p = ${stop}; break ${label};`);
        });
      }
      code.line(`p = ${this.#cells}.scanCell(b, p, end, ${place});`);
      code.bailIf(`p < 0 || p > ${limit}`);
      if (field && sink) this.#storeSpan(field, sink);
      if (place < dialect.header.length - 1) code.bailIf(`b[p] !== ${dialect.delimiter.charCodeAt(0)}`);
      else code.bailIf(`b[p] !== ${LF} && b[p] !== ${CR}`);
    });
  }

  #open(): void {
    this.code.line(`p = ${this.#cells}.open(r, p);`);
    this.code.bailIf('p < 0');
  }

  /** Finds all cells first, and then stores those that are wanted. */
  #spanned(fields: readonly Field[], sinkOf: (field: Field) => Sink, strangers: readonly number[]): void {
    const { code } = this;
    this.#open();
    code.bailUnless(`${this.#cells}.scan(r, p)`);
    for (const place of strangers) code.bailUnless(this.#part('nulls', place));
    for (const field of fields) this.#storeSpan(field, sinkOf(field));
    code.line(`p = ${this.#cells}.next;`);
  }

  #unrolled(fields: readonly Field[], sinkOf: (field: Field) => Sink): void {
    const { code, dialect } = this;
    const { delimiter, quote, comment } = punctuationOf(dialect);
    const limit = code.hoist(`${code.capture(lastBreak, 'lastBreak')}(r)`, 'limit');
    const first = code.const('b[p]', 'first');
    const unusual = [delimiter, quote, comment[0] ?? -1].filter((byte) => byte > SPACE);
    code.block(`if (${[`${first} <= ${SPACE}`, ...unusual.map((byte) => `${first} === ${byte}`)].join(' || ')})`, () =>
      this.#open(),
    );
    code.bailIf(`p > ${limit}`);
    dialect.header.forEach((_, place) => {
      const field = fields.find((each) => each.place === place);
      if (place > 0) code.line('p++;');
      this.#cell(place, field, field && sinkOf(field), limit);
    });
    code.line(`p += b[p] === ${CR} && p + 1 < end && b[p + 1] === ${LF} ? 2 : 1;`);
  }

  row(into: Sink, fields: readonly Field[], strangers: readonly number[]): void {
    const record = into.openStruct();
    const sinkOf = ({ name }: Field) => record.field(name)!;
    const present = fields.filter(({ place }) => place >= 0);
    for (const field of fields) if (field.place < 0) sinkOf(field).setNull();
    if (strangers.length > 0 || this.dialect.header.length > MAX_UNROLLED) this.#spanned(present, sinkOf, strangers);
    else this.#unrolled(present, sinkOf);
    record.close();
  }
}

/** The `emit` of a row's decoder. The cells of `strangers` must be null. */
export const rowEmitter =
  (dialect: Dialect, fields: readonly Field[], strangers: readonly number[], options: ReadOptions) =>
  (code: DecodeGenerator, into: Sink): void =>
    new RowEmitter(code, dialect, options).row(into, fields, strangers);
