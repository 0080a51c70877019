import { ByteloomError, type Schema } from '@byteloom/core';
import { atOffset, setField } from '@byteloom/core/plugin';
import { typeName, unknownMember, unwrap, within } from '@byteloom/core/plugin';
import type { Decoder, Row, WireReader } from '@byteloom/core/plugin';
import type { Cell } from './cells.js';
import { isSpread, type Column } from './columns.js';
import { clockOf, refuseSerial, toIso } from './dates.js';
import type { Dialect } from './dialect.js';
import { rowEmitter } from './emit-row.js';
import { cellVerifier, type ReadOptions } from './guess.js';
import { declaredNumber } from './numbers.js';
import type { CsvOptions } from './options.js';
import { rowFinder, rowReader } from './read-row.js';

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

/** Reads one row. Columns outside `wanted` are split off and not parsed. */
export function rowDecoder(
  schema: Schema,
  columns: readonly Column[],
  dialect: Dialect,
  options: ReadOptions,
  wanted?: ReadonlySet<string>,
): Decoder {
  const spread = isSpread(schema);
  const rowStart = rowFinder(dialect);
  const readCells = rowReader(dialect, options, !!options.guessed);

  function fieldOf(column: Column, place: number) {
    const parse = parserOf(column, dialect, options);
    const verify = options.guessed && cellVerifier(options, place, column);
    return { ...column, place, parse: verify ? (cell: Cell) => (verify(cell), parse(cell)) : parse };
  }
  const fields = columns
    .map((column, k) => fieldOf(column, dialect.places[k]!))
    .filter(({ name }) => !spread || (wanted?.has(name) ?? true));

  // Other columns are left out of a record, but in a union a value there is a member that the schema lacks.
  // After a guess, it is a column that inference would have kept.
  const { type: root } = unwrap(schema);
  const union = spread && root.kind === 'struct' && root.union ? root : undefined;
  const taken = new Set(dialect.places);
  const strangers = union || options.guessed ? [...dialect.header.keys()].filter((place) => !taken.has(place)) : [];

  function read(reader: WireReader): unknown {
    const start = (reader.position = rowStart(reader, reader.position));
    if (start === reader.end)
      throw new ByteloomError('truncated', 'expected a row under the header', { offset: start });
    const cells = readCells(reader);
    for (const place of strangers) {
      if (cells[place] == null) continue;
      if (union) throw atOffset(unknownMember(union, dialect.header[place] ?? ''), start);
      cellVerifier(options, place)(cells[place]);
    }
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

  return spread ? { read, emit: rowEmitter(dialect, fields, strangers, options) } : { read };
}
