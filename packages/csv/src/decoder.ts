import { ByteloomError, type Schema } from '@byteloom/core';
import { atOffset, calendarBytesOf, isNumberKind, setField } from '@byteloom/core/plugin';
import { typeName, unknownMember, unwrap, within } from '@byteloom/core/plugin';
import type { Decoder, Row, Sink, WireReader } from '@byteloom/core/plugin';
import type { Cell } from './cells.js';
import { isSpread, type Column } from './columns.js';
import { clockOf, refuseSerial, toIso } from './dates.js';
import type { Dialect } from './dialect.js';
import { declaredNumber, usualMark } from './numbers.js';
import type { CsvOptions } from './options.js';
import { rowReader, rowStart } from './read-row.js';
import { shortNumber, Spans } from './spans.js';

function parserOf(column: Column, dialect: Dialect, { dateOrder }: CsvOptions): (cell: Cell) => unknown {
  const { type, nullable, numeric, textual, form } = column;

  /** From a spreadsheet's spelling to the one that the text form reads. */
  function respell(text: string): string {
    if (numeric) return declaredNumber(text, dialect, type.kind);
    const isTime = type.kind === 'duration' && type.time;
    if (type.kind !== 'timestamp' && !isTime) return text;
    refuseSerial(text, typeName(type));
    return isTime ? (clockOf(text) ?? text) : toIso(text, dateOrder);
  }

  return (cell) => {
    if (cell === null && nullable) return null;
    if (textual) return form.parse(cell ?? '');
    const text = type.kind === 'enum' && cell && Object.hasOwn(type.members, cell) ? cell : cell?.trim();
    if (text) return form.parse(respell(text));
    if (nullable) return null;
    const advice = 'Declare the field as nullable if it may be absent.';
    throw new ByteloomError('mismatch', `expected ${typeName(type)}, found an empty cell`, { advice });
  };
}

/** Most floats that are too long for `shortNumber` are still plain ones. */
function longFloat(spans: Spans, reader: WireReader, place: number, mark: number): number {
  const { data } = reader;
  const end = spans.ends[place]!;
  if (mark !== 46 || end === spans.starts[place]) return NaN;
  for (let at = spans.starts[place]!; at < end; at++) {
    const byte = data[at]!;
    if ((byte < 48 || byte > 57) && byte !== 45 && byte !== 46 && byte !== 0x65) return NaN;
  }
  const value = Number(spans.cell(reader, place));
  return Number.isFinite(value) && value !== 0 ? value : NaN;
}

/** Reads one row. Columns outside `wanted` are split off and not parsed. */
export function rowDecoder(
  schema: Schema,
  columns: readonly Column[],
  dialect: Dialect,
  options: CsvOptions,
  wanted?: ReadonlySet<string>,
): Decoder {
  const spread = isSpread(schema);
  const readCells = rowReader(dialect, options);
  const fields = columns
    .map((column, k) => ({ ...column, place: dialect.places[k]!, parse: parserOf(column, dialect, options) }))
    .filter(({ name }) => !spread || (wanted?.has(name) ?? true));

  // Other columns are left out of a record, but in a union a value there is a member that the schema lacks.
  const { type: root } = unwrap(schema);
  const union = spread && root.kind === 'struct' && root.union ? root : undefined;
  const strangers = union ? [...dialect.header.keys()].filter((place) => !dialect.places.includes(place)) : [];

  function read(reader: WireReader): unknown {
    const start = (reader.position = rowStart(reader, reader.position, dialect));
    if (start === reader.end)
      throw new ByteloomError('truncated', 'expected a row under the header', { offset: start });
    const cells = readCells(reader);
    const stranger = strangers.find((place) => cells[place] != null);
    if (stranger !== undefined) throw atOffset(unknownMember(union!, dialect.header[stranger] ?? ''), start);
    const row: Row = {};
    for (const { name, place, parse } of fields) {
      try {
        setField(row, name, parse(cells[place] ?? null));
      } catch (error) {
        throw atOffset(spread ? within(error, name) : error, start);
      }
    }
    return spread ? row : row.value;
  }

  if (!spread) return { read };
  return {
    read,
    emit(code, into) {
      const spans = new Spans(dialect.header.length, dialect);
      const cells = code.capture(spans, 'spans');
      const [starts, ends, nulls] = [spans.starts, spans.ends, spans.nulls].map((array) =>
        code.capture(array, 'cells'),
      );
      const mark = usualMark(dialect).charCodeAt(0);

      function emitCell({ type, place, parse }: (typeof fields)[number], sink: Sink): void {
        const [start, end] = [`${starts}[${place}]`, `${ends}[${place}]`];
        const parsed = () => code.const(`${code.capture(parse, 'parse')}(${cells}.cell(r, ${place}))`);
        if (type.kind === 'string' && !sink.nullable) {
          return sink.setText(code.const(start), code.const(`${nulls}[${place}] ? ${start} : ${end}`));
        }
        if (type.kind === 'string') return sink.setText(code.const(start), code.const(end));
        const calendar = calendarBytesOf(type);
        if (!isNumberKind(type.kind) && !calendar) return sink.setAny(parsed());
        const quick = calendar
          ? `${code.capture(calendar.read, 'readCalendar')}(b, ${start}, ${end})`
          : `${code.capture(shortNumber, 'shortNumber')}(b, ${start}, ${end}, ${mark})`;
        const value = code.let(`${nulls}[${place}] ? NaN : ${quick}`);
        if (type.kind[0] === 'f') {
          code.line(
            `if (${value} !== ${value}) ${value} = ${code.capture(longFloat, 'longFloat')}(${cells}, r, ${place}, ${mark});`,
          );
        }
        code.block(`if (${value} === ${value})`, () => sink.setNumber(value));
        code.block('else', () => sink.setAny(parsed()));
      }

      if (dialect.blankRows === 'skip')
        code.line(`p = ${code.capture(rowStart, 'rowStart')}(r, p, ${code.capture(dialect, 'dialect')});`);
      code.bailUnless(`${cells}.scan(r, p)`);
      for (const place of strangers) code.bailUnless(`${nulls}[${place}]`);
      const record = into.openStruct();
      for (const field of fields) {
        const sink = record.field(field.name)!;
        if (field.place < 0) sink.setNull();
        else if (!sink.nullable) emitCell(field, sink);
        else {
          code.block(`if (${nulls}[${field.place}])`, () => sink.setNull());
          code.block('else', () => emitCell(field, sink));
        }
      }
      record.close();
      code.line(`p = ${cells}.next;`);
    },
  };
}
