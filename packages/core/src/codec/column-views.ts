// The objects through which generated code reaches columns.
import { viewOf } from '../bytes/input.js';
import type { Schema, StructNode } from '../schema/types.js';
import { BitVector } from '../table/bit-vector.js';
import type { ColumnBuilder } from '../table/builders/base.js';
import { wordsOf } from '../table/builders/fixed.js';
import type { Column } from '../table/column.js';
import { childFields } from '../table/layout.js';

/** A column with the extra views that generated code reads it through. */
export function viewColumn(column: Column): object {
  const { values, validity, offsets, data, read } = column;
  const wide = values instanceof BigInt64Array || values instanceof BigUint64Array;
  return {
    values,
    validity,
    offsets,
    data,
    read,
    bits: values instanceof BitVector ? values : undefined,
    words: wide ? wordsOf(values) : undefined,
    view: data && viewOf(data),
    children: column.children.map(viewColumn),
  };
}

const NO_OFFSETS = /* @__PURE__ */ new Int32Array();

/** Stands in for the builder of a column that is not wanted. Code loads its parts up front, and never uses them. */
const hollow = (schema: Schema): object => ({
  offsets: NO_OFFSETS,
  children: childFields(schema).map(({ type }) => hollow(type)),
});

/** Returns a function that presents the builder of some columns as that of the whole record, with `wanted` flags. */
export function chooseColumns({ fields }: StructNode, columns: readonly string[]): (root: ColumnBuilder) => object {
  const places = fields.map(({ name }) => columns.indexOf(name));
  const wanted = places.map((place) => place >= 0);
  const hollows = fields.map(({ type }, k) => wanted[k] || hollow(type));
  return (root) => ({
    wanted,
    children: places.map((place, k) => (place < 0 ? hollows[k] : root.children[place])),
    validity: root.validity,
    set: (index: number, row: unknown) => root.set(index, row),
    setNull: (index: number) => root.setNull(index),
  });
}
