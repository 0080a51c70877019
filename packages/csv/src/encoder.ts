import type { Schema } from '@byteloom/core';
import {
  calendarBytesOf,
  checkRecord,
  getField,
  isNumberKind,
  isWide,
  within,
  writeNumber,
} from '@byteloom/core/plugin';
import type { EncodeGenerator, Encoder, Source } from '@byteloom/core/plugin';
import { FORMULA } from './cells.js';
import { isSpread, type Column } from './columns.js';
import { usualMark } from './numbers.js';
import { DELIMITERS, type CsvOptions } from './options.js';

/** First bytes of what may be a space, a formula, an apostrophe or a byte-order mark. */
const EDGES = /* @__PURE__ */ Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte <= 32 || "'=+-@\xef".includes(String.fromCharCode(byte))),
);

/** The text that goes before the rows, and the writer of one row. */
export function tableWriter(schema: Schema, columns: readonly Column[], options: CsvOptions, usual: string) {
  const { delimiter = usual, decimal, nullText, escapeFormulas = true, encoding = 'utf-8' } = options;
  const newline = options.newline === 'crlf' ? '\r\n' : '\n';
  const mark = usualMark({ delimiter, decimal });
  const spread = isSpread(schema);

  // Every delimiter that reading may detect is quoted, which also keeps a spreadsheet in another locale from
  // splitting a cell and running the second part.
  const special = new Uint8Array(256);
  for (const char of ['"', '\r', '\n', '\0', delimiter, ...DELIMITERS]) special[char.charCodeAt(0)] = 1;

  function quote(text: string): string {
    let needed = text === '' || text === "'" || text === nullText || /^[ \ufeff]| $/.test(text);
    for (let i = 0; i < text.length && !needed; i++) needed = special[text.charCodeAt(i)] === 1;
    return needed ? `"${text.replaceAll('"', '""')}"` : text;
  }

  const textCell = (text: string) => quote(escapeFormulas && FORMULA.test(text) ? `'${text}` : text);

  function cellOf({ type, nullable, numeric, form }: Column, value: unknown): string {
    if (value == null && nullable) return '';
    const text = form.format(value);
    if (numeric) {
      const number = text.replace('.', mark);
      return number.includes(delimiter) || number === nullText ? `"${number}"` : number;
    }
    const isNumber = typeof value === 'number' || typeof value === 'bigint';
    const bare = isNumber && (type.kind === 'any' || (type.kind === 'enum' && !Object.hasOwn(type.members, text)));
    return bare ? quote(text) : textCell(text);
  }

  function lineOf(cells: string[]): string {
    // A row of nulls would be blank, so it starts with "". Where that means null, a bare ' is the empty string.
    if (columns[0]!.nullable && cells.every((cell, k) => cell === '' || (k === 0 && cell === '""'))) {
      cells[0] = cells[0] === '' ? '""' : "'";
    }
    return cells.join(delimiter) + newline;
  }

  /** Whether UTF-8 text is certain to need neither quotes nor an apostrophe. */
  function isPlain(bytes: Uint8Array, start: number, end: number): boolean {
    if (end === start || EDGES[bytes[start]!] === 1 || bytes[end - 1]! <= 32) return false;
    for (let at = start; at < end; at++) if (special[bytes[at]!] === 1) return false;
    return true;
  }

  function emitCell(code: EncodeGenerator, column: Column, from: Source): void {
    const { kind } = column.type;
    const plain: Encoder = { write: (writer, value) => void writer.string(cellOf(column, value)) };
    const calendar = calendarBytesOf(column.type);
    if (nullText !== undefined) return code.plain(plain, from);
    if (kind === 'string') {
      const text = from.text();
      code.reserve(text.bound);
      const stop = text.write('p');
      code.line(`if (${code.capture(isPlain, 'isPlain')}(b, p, ${stop})) p = ${stop};`);
    } else if (isNumberKind(kind) && kind !== 'f16' && (kind[0] !== 'f' || mark === '.')) {
      const words = isWide(kind) ? from.words() : undefined;
      const high = kind === 'u64' ? `(${words?.high} >>> 0)` : words?.high;
      const value = words ? code.const(`${high} * 2 ** 32 + (${words.low} >>> 0)`) : from.value();
      const write = `p = ${code.capture(writeNumber, 'writeNumber')}(b, p, ${value}${kind === 'f32' ? ", 'f32'" : ''});`;
      code.reserve(32);
      if (!words) return code.line(write);
      code.line(`if (Number.isSafeInteger(${value})) ${write}`);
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
      const record = spread ? from.struct() : undefined;
      const start = code.const('p', 'line');
      columns.forEach((column, k) => {
        const source = record?.field(column.name) ?? from;
        if (!source.nullable) emitCell(code, column, source);
        else code.block(`if (!(${source.isNull()}))`, () => emitCell(code, column, source));
        if (k === columns.length - 1 && columns[0]!.nullable) {
          code.bailIf(`p === ${start} + ${k} || (p === ${start} + ${k + 2} && b[${start}] === 34)`);
        }
        const after = k < columns.length - 1 ? delimiter : newline;
        code.reserve(after.length);
        for (const char of after) code.line(`b[p++] = ${char.charCodeAt(0)};`);
      });
    },
  };

  // With the mark, the same options read the output back although it is not in their encoding.
  const bom = (options.bom ?? encoding !== 'utf-8') ? '\ufeff' : '';
  const names = columns.map(({ name }) => (/^sep=/i.test(name) ? `"${name.replaceAll('"', '""')}"` : textCell(name)));
  return { row, header: bom + (options.header === false ? '' : names.join(delimiter) + newline) };
}
