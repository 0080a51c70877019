// Reading in one pass: a schema from the first rows, and a check that no later cell would have changed it.
import { ByteloomError, type Schema } from '@byteloom/core';
import { describe, limitsOf, SchemaInferrer, sniffEncoding, WireReader } from '@byteloom/core/plugin';
import type { Cell } from './cells.js';
import { columnsOf, type Column } from './columns.js';
import { detectDialect, type Dialect } from './dialect.js';
import { Inferrer } from './infer.js';
import type { NumberStyle } from './numbers.js';
import type { CsvOptions } from './options.js';
import { punctuationOf, splitter } from './records.js';
import { BLANK, INTEGER, NULL, Tally, TEXT, timeText, UNSAFE } from './tally.js';

/** What inference knew when it guessed. It is plain data, so that it can go to another thread. */
export interface Guessed {
  readonly style: NumberStyle;
  /** For each cell of the header, the bits of its tally. */
  readonly seen: readonly number[];
}

/** The options of a codec, which may have come from `guess`. */
export type ReadOptions = CsvOptions & { readonly guessed?: Guessed };

/** A schema from the start of an input, and the options with which a codec verifies it. */
export interface CsvGuess {
  readonly schema: Schema;
  readonly options: CsvOptions;
}

function guessFrom(head: Uint8Array, options: CsvOptions, usual: string): [Schema, Guessed] | undefined {
  const dialect = detectDialect(head, false, options, usual);
  // In one column, a blank line is a row or not by the schema.
  if (!dialect || dialect.header.length === 1) return undefined;
  const inferrer = new Inferrer(dialect, options);
  const reader = new WireReader(head.subarray(dialect.start), limitsOf(options));
  const rows = splitter(0, punctuationOf(dialect), dialect.blankRows)(reader, Infinity, false)?.count ?? 0;
  for (let row = 0; row < rows; row++) inferrer.addRow(reader);
  const schema = inferrer.schema();

  // Decoding finds the header by its names, and must come to the rows and the numbers that inference saw.
  const columns = columnsOf(schema, limitsOf(options).maxDepth);
  const own = detectDialect(head, false, options, usual, columns);
  const { delimiter, decimal, grouped, tentative, places } = dialect;
  const style = { delimiter, decimal, grouped, tentative };
  const found = { ...own, ...(columns.some(({ numeric }) => numeric) ? { tentative } : style), places };
  const differs = ([name, value]: [string, unknown]) =>
    JSON.stringify(value) !== JSON.stringify(found[name as keyof Dialect]);
  if (!own || Object.entries(dialect).some(differs)) return undefined;
  return [schema, { style, seen: inferrer.tallies.map(({ seen }) => seen) }];
}

export function guess(head: Uint8Array, options: CsvOptions, usual: string): CsvGuess | undefined {
  if (sniffEncoding(head) !== 'utf-8' || (options.encoding ?? 'utf-8') !== 'utf-8') return undefined;
  // Notes wait until the guess stands, since a second reading may not bear them out.
  const told: (() => void)[] = [];
  const later = (name: 'onNote' | 'onTitle') => (text: string) => told.push(() => options[name]?.(text));
  try {
    const made = guessFrom(head, { ...options, onNote: later('onNote'), onTitle: later('onTitle') }, usual);
    if (made) told.forEach((tell) => tell());
    return made && { schema: made[0], options: { ...options, guessed: made[1] } as ReadOptions };
  } catch (error) {
    if (error instanceof ByteloomError) return undefined;
    throw error;
  }
}

/** The bits that cells may have without changing a column's type. A column that was left out has no `column`. */
export function harmlessBits({ seen }: Guessed, place: number, column?: Column): number {
  if (!column) return NULL | BLANK;
  const { type, nullable, numeric } = column;
  const empty = nullable ? NULL | BLANK : 0;
  if (type.kind === 'string') return (seen[place]! & TEXT ? ~NULL : seen[place]! | TEXT | BLANK) | empty;
  return seen[place]! | empty | (numeric ? INTEGER : 0) | (numeric && type.kind !== 'f64' ? UNSAFE : 0);
}

/** Returns a function that refuses a cell which would have changed the schema. Decoding checks an integer's range. */
export function cellVerifier(options: ReadOptions, place: number, column?: Column) {
  const guessed = options.guessed!;
  const harmless = harmlessBits(guessed, place, column);
  const tally = new Tally(guessed.style, options);
  const time = column && 'unit' in column.type ? column.type : undefined;
  return (cell: Cell): void => {
    if (cell !== null && harmless === (harmless | ~NULL)) return;
    const text = cell?.trim();
    if (time && text ? SchemaInferrer.isTimeText(timeText(text, options), time) : !(tally.bitsOf(cell) & ~harmless))
      return;
    const problem = `${cell === null ? 'an empty cell' : describe(cell)} in column ${place + 1} changes the schema that was guessed`;
    throw new ByteloomError('conflict', problem, { advice: 'Infer the schema from the whole input.' });
  };
}
