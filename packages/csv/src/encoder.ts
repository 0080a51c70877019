import { ByteloomError, type Schema, type StructNode } from '@byteloom/core';
import {
  calendarBytesOf,
  checkRecord,
  describe,
  emitWriteNumber,
  getField,
  isNumberKind,
  isWide,
  typeSwitch,
  within,
  writeNumber,
} from '@byteloom/core/plugin';
import type { EncodeGenerator, Encoder, Source } from '@byteloom/core/plugin';
import { FORMULA, syntaxOf } from './cells.js';
import { isSpread, type Column } from './columns.js';
import { usualMark } from './numbers.js';
import { DELIMITERS, type CsvOptions } from './options.js';

/** With more columns, their unrolled code would make a function too long for the engine to optimise. */
const MAX_UNROLLED = 100;

const wordOf = (text: string) => new DataView(new TextEncoder().encode(text).buffer).getInt32(0, true);

const needsQuotes = (what: string) =>
  new ByteloomError('range', `${what} cannot be written without quotes`, { advice: "Leave out quote: 'none'." });

/** The text that goes before the rows, and the writer of one row. */
export function tableWriter(schema: Schema, columns: readonly Column[], options: CsvOptions, usual: string) {
  const { delimiter = usual, decimal, nullText, escapeFormulas = true, encoding = 'utf-8' } = options;
  const newline = options.newline === 'crlf' ? '\r\n' : '\n';
  const mark = usualMark({ delimiter, decimal });
  const spread = isSpread(schema);
  const { quote: quoteChar, comment } = syntaxOf(delimiter, options);

  // Every delimiter that reading may detect is quoted, which also keeps a spreadsheet in another locale from
  // splitting a cell and running the second part.
  const special = new Uint8Array(256);
  for (const char of `${quoteChar}\r\n${delimiter}${quoteChar && `\0${DELIMITERS.join('')}`}`)
    special[char.charCodeAt(0)] = 1;
  // The first bytes of what may be a space, a formula, an apostrophe, a byte-order mark or a comment.
  const edges = new Uint8Array(256).fill(1, 0, 33);
  for (const char of `'=+-@\xef${comment?.[0] ?? ''}`) edges[char.charCodeAt(0)] = 1;

  function enclose(text: string): string {
    if (!quoteChar) throw needsQuotes(describe(text));
    return quoteChar + text.replaceAll(quoteChar, () => quoteChar + quoteChar) + quoteChar;
  }

  function quote(text: string): string {
    let needed = text === nullText || (!!comment && text.startsWith(comment));
    needed ||= !!quoteChar && (text === '' || text === "'" || /^[ \ufeff]| $/.test(text));
    for (let i = 0; i < text.length && !needed; i++) needed = special[text.charCodeAt(i)] === 1;
    return needed ? enclose(text) : text;
  }

  const textCell = (text: string) => quote(escapeFormulas && FORMULA.test(text) ? `'${text}` : text);

  function cellOf({ type, nullable, numeric, form }: Column, value: unknown): string {
    if (value == null && nullable) return '';
    const text = form.format(value);
    if (text === '' && nullable) return enclose(text);
    if (numeric) {
      const number = text.replace('.', mark);
      return number.includes(delimiter) || number === nullText ? enclose(number) : number;
    }
    const isNumber = typeof value === 'number' || typeof value === 'bigint';
    const bare = isNumber && (type.kind === 'any' || (type.kind === 'enum' && !Object.hasOwn(type.members, text)));
    return bare ? quote(text) : textCell(text);
  }

  function lineOf(cells: string[]): string {
    if (!quoteChar && options.blankRows !== 'keep' && cells.every((cell) => /^[ \t]*$/.test(cell)))
      throw needsQuotes('a blank row');
    // A row of nulls would be blank, so it starts with "". Where that means null, a bare ' is the empty string.
    const empty = quoteChar + quoteChar;
    if (columns[0]!.nullable && cells.every((cell, k) => cell === '' || (k === 0 && cell === empty))) {
      if (cells[0] !== '' && quoteChar === "'") {
        throw new ByteloomError('range', 'an empty string beside only nulls cannot be told from null', {
          advice: 'Choose another quote.',
        });
      }
      cells[0] = cells[0] === '' ? empty : "'";
    }
    return cells.join(delimiter) + newline;
  }

  /** Whether UTF-8 text is certain to need neither quotes nor an apostrophe. */
  function isPlain(bytes: Uint8Array, start: number, end: number): boolean {
    if (end === start || edges[bytes[start]!] === 1 || bytes[end - 1]! <= 32) return false;
    for (let at = start; at < end; at++) if (special[bytes[at]!] === 1) return false;
    return true;
  }

  function emitCell(code: EncodeGenerator, column: Column, from: Source): void {
    const { kind } = column.type;
    const plain: Encoder = { write: (writer, value) => void writer.string(cellOf(column, value)) };
    const calendar = calendarBytesOf(column.type);
    if (nullText !== undefined) return code.plain(plain, from);
    if (kind === 'bool') {
      code.reserve(5);
      code.line(`if (${from.value()}) { d.setInt32(p, ${wordOf('true')}, true); p += 4; }`);
      return code.line(`else { d.setInt32(p, ${wordOf('fals')}, true); b[p + 4] = ${'e'.charCodeAt(0)}; p += 5; }`);
    }
    if (kind === 'string') {
      const text = from.text();
      code.reserve(text.bound);
      const stop = text.write('p');
      code.line(`if (${code.capture(isPlain, 'isPlain')}(b, p, ${stop})) p = ${stop};`);
    } else if (isNumberKind(kind) && kind !== 'f16' && (kind[0] !== 'f' || mark === '.')) {
      const words = isWide(kind) ? from.words() : undefined;
      const high = kind === 'u64' ? `(${words?.high} >>> 0)` : words?.high;
      const value = words ? code.const(`${high} * 2 ** 32 + (${words.low} >>> 0)`) : from.value();
      const write = () =>
        columns.length <= MAX_UNROLLED
          ? emitWriteNumber(code, kind, value)
          : code.line(
              `p = ${code.capture(writeNumber, 'writeNumber')}(b, p, ${value}${kind === 'f32' ? ", 'f32'" : ''});`,
            );
      code.reserve(32);
      if (!words) return write();
      code.block(`if (Number.isSafeInteger(${value}))`, write);
    } else if (calendar && delimiter !== ':') {
      const { low, high } = from.words();
      code.reserve(32);
      const count = `${high} * 2 ** 32 + (${low} >>> 0)`;
      const stop = code.const(`${code.capture(calendar.write, 'writeCalendar')}(b, p, ${count})`);
      code.line(`if (${stop} >= 0) p = ${stop};`);
    } else return code.plain(plain, from);
    code.block('else', () => code.plain(plain, from));
  }

  const row: Encoder = {
    write(writer, value) {
      const record = spread ? checkRecord(value) : { value };
      const cells = columns.map((column) => {
        try {
          return cellOf(column, getField(record, column.name));
        } catch (error) {
          throw spread ? within(error, column.name) : error;
        }
      });
      writer.string(lineOf(cells));
    },
    emit(code, from) {
      const start = code.const('p', 'line');
      const last = columns.length - 1;
      const cell = (column: Column, source: Source) =>
        source.nullable
          ? code.block(`if (!(${source.isNull()}))`, () => emitCell(code, column, source))
          : emitCell(code, column, source);
      const put = (text: string) => {
        code.reserve(text.length);
        for (const char of text) code.line(`b[p++] = ${char.charCodeAt(0)};`);
      };
      const byType = typeSwitch(columns.map((column) => column.schema));
      if (byType && !(from.type as StructNode).union) {
        const [record, k] = [from.wide(columns.map(({ name }) => name)), code.name('k')];
        code.loop(`for (let ${k} = 0; ${k} <= ${last}; ${k}++)`, () => {
          byType(code, k, (example) => cell(columns[example]!, record.at(k, columns[example]!.schema)));
          put(delimiter);
        });
        code.line('p--;');
      } else {
        const record = spread ? from.struct() : undefined;
        columns.forEach((column, k) => {
          cell(column, record?.field(column.name) ?? from);
          if (k < last) put(delimiter);
        });
      }
      if (!quoteChar) code.bailIf(`b[${start}] <= 32 || b[${start}] === ${delimiter.charCodeAt(0)} || p === ${start}`);
      else if (columns[0]!.nullable) {
        const byte = quoteChar.charCodeAt(0);
        code.bailIf(`p === ${start} + ${last + 2} && b[${start}] === ${byte}`);
        // A row of nulls is all delimiters, so two more at its end make room for the quotes at its start.
        code.block(`if (p === ${start} + ${last})`, () => {
          put(delimiter + delimiter);
          code.line(`b[${start}] = b[${start} + 1] = ${byte};`);
        });
      }
      put(newline);
    },
  };

  // With the mark, the same options read the output back although it is not in their encoding.
  const bom = (options.bom ?? encoding !== 'utf-8') ? '\ufeff' : '';
  const names = columns.map(({ name }) => (/^sep=/i.test(name) ? enclose(name) : textCell(name)));
  return { row, header: bom + (options.header === false ? '' : names.join(delimiter) + newline) };
}
