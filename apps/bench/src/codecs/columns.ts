import type { Schema } from '@byteloom/core';
import { Flight, type Row, type RowSchema } from './data.js';

/** Columns in Arrow's layout, made without Byteloom. */
export interface Columns {
  length: number;
  validity?: Uint8Array;
  values?: ArrayLike<number>;
  offsets?: Int32Array;
  data?: Uint8Array;
  children?: Columns[];
}

// prettier-ignore
const ARRAYS = {
  i8: Int8Array, u8: Uint8Array, i16: Int16Array, u16: Uint16Array, i32: Int32Array, u32: Uint32Array,
  f32: Float32Array, f64: Float64Array,
};
const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

export const numberColumns = (...arrays: ArrayLike<number>[]): Columns => ({
  length: arrays[0]!.length,
  children: arrays.map((values) => ({ length: values.length, values })),
});

export function textColumn(texts: (string | null | undefined)[]): Columns {
  const offsets = new Int32Array(texts.length + 1);
  for (let i = 0; i < texts.length; i++) offsets[i + 1] = offsets[i]! + (texts[i]?.length ?? 0);
  // One call encodes the whole column, and for ASCII the offsets above are already right.
  const data = encoder.encode(texts.join(''));
  if (data.length !== offsets[texts.length]) {
    for (let i = 0; i < texts.length; i++) {
      offsets[i + 1] = offsets[i]! + encoder.encodeInto(texts[i] ?? '', data.subarray(offsets[i])).written;
    }
  }
  return { length: texts.length, offsets, data };
}

/** The values of one field as a column. */
export function columnOf(type: Schema, items: unknown[]): Columns {
  const { length } = items;
  switch (type.kind) {
    case 'nullable': {
      const validity = new Uint8Array(Math.ceil(length / 8));
      for (let i = 0; i < length; i++) if (items[i] != null) validity[i >> 3]! |= 1 << (i & 7);
      return { ...columnOf(type.inner, items), validity };
    }
    case 'struct': {
      const pick = (name: string) => (items as Row[]).map((row) => row[name]);
      return { length, children: type.fields.map((field) => columnOf(field.type, pick(field.name))) };
    }
    case 'list': {
      const [offsets, flat] = [new Int32Array(length + 1), [] as unknown[]];
      for (let i = 0; i < length; i++) offsets[i + 1] = flat.push(...(items[i] as unknown[]));
      return { length, offsets, children: [columnOf(type.item, flat)] };
    }
    case 'string':
      return textColumn(items as string[]);
    default:
      return { length, values: new ARRAYS[type.kind as keyof typeof ARRAYS](items as number[]) };
  }
}

function flightColumns(rows: Row[]): Columns {
  const { length } = rows;
  const [delay, distance, time] = [new Int16Array(length), new Uint16Array(length), new Float64Array(length)];
  for (let i = 0; i < length; i++) {
    const row = rows[i] as { delay: number; distance: number; time: number };
    delay[i] = row.delay;
    distance[i] = row.distance;
    time[i] = row.time;
  }
  return numberColumns(delay, distance, time);
}

/** What a peer's user adds to get columns: a copy that checks nothing. */
export const copyToColumns = (schema: RowSchema, rows: Row[]): Columns =>
  schema === Flight ? flightColumns(rows) : columnOf(schema, rows);

function valueAt(type: Schema, column: Columns, at: number): unknown {
  const { validity, values, offsets, data, children } = column;
  switch (type.kind) {
    case 'nullable':
      return (validity![at >> 3]! >> (at & 7)) & 1 ? valueAt(type.inner, column, at) : null;
    case 'struct': {
      const row: Row = {};
      type.fields.forEach((field, index) => (row[field.name] = valueAt(field.type, children![index]!, at)));
      return row;
    }
    case 'list':
      return Array.from({ length: offsets![at + 1]! - offsets![at]! }, (_, item) =>
        valueAt(type.item, children![0]!, offsets![at]! + item),
      );
    case 'string':
      return decoder.decode(data!.subarray(offsets![at], offsets![at + 1]));
    default:
      return values![at];
  }
}

export const rowsOfColumns = (schema: RowSchema, columns: Columns): unknown[] =>
  Array.from({ length: columns.length }, (_, at) => valueAt(schema, columns, at));
