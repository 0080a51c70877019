import type { Schema } from '@byteloom/core';
import type { DataSet, Row, Source } from './data.js';

/** How a data set looks as bytes. It writes every contender's input and reads back their output. */
export interface Wire {
  write(rows: Row[]): Uint8Array;
  read(bytes: Uint8Array): unknown;
  writeOne?(row: Row): Uint8Array;
  readOne?(bytes: Uint8Array): unknown;
}

/** One library's way to do each job. */
export interface Operations {
  toRows?(bytes: Uint8Array): unknown;
  /** Without it, `toRows` is followed by a copy into columns. */
  toTable?(bytes: Uint8Array): unknown;
  /** A table whose columns are views of the input. */
  toView?(bytes: Uint8Array): unknown;
  fromRows?(rows: Row[]): Uint8Array;
  /** It takes what `tableOf` gives, or else Byteloom's table. */
  fromTable?(table: unknown): Uint8Array;
  /** Makes the library's own kind of table, before any timing. */
  tableOf?(rows: Row[]): unknown;
  decode?(bytes: Uint8Array): unknown;
  encode?(row: Row): Uint8Array;
  /** Turns a plain row into the library's own kind of object, before any timing. */
  adopt?(row: Row): Row;
  /** It cannot tell a null from a zero or from empty text. */
  dropsNulls?: boolean;
  /** The schema of the table that `fromTable` takes, if not that of the data set. */
  schema?: Schema;
}

export type Factory<T> = (data: DataSet, source: Source) => T;
