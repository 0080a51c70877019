import { fromHalf } from '../bytes/half.js';
import type { TypedArray } from '../bytes/reinterpret.js';
import { readUtf8 } from '../bytes/utf8.js';
import { isWide } from '../schema/numbers.js';
import { isRefined } from '../schema/scalars.js';
import type { LeafNode, ListNode, StructNode, VectorNode } from '../schema/types.js';
import { unwrap } from '../schema/walk.js';
import { setField, vectorFromBytes, type Row } from '../values/containers.js';
import { checkerOf } from '../values/scalars.js';
import { dateOf } from '../values/time.js';
import { notOneMember } from '../values/union.js';
import { readUuid } from '../values/uuid.js';
import { toBytes } from '../bytes/input.js';
import type { BitVector } from './bit-vector.js';
import type { Column } from './column.js';
import { columnLayout, type ColumnLayout } from './layout.js';

export type Getter = (index: number) => unknown;

/** For each layout, how a column's slot becomes the value in a row. */
const GETTERS: Record<ColumnLayout, (column: Column) => Getter> = {
  bits:
    ({ values }) =>
    (i) =>
      (values as BitVector).get(i),
  objects:
    ({ values }) =>
    (i) =>
      (values as unknown[])[i],
  uuid:
    ({ values }) =>
    (i) =>
      readUuid(values as Uint8Array, 16 * i),
  text:
    ({ data, offsets }) =>
    (i) =>
      readUtf8(data!, offsets![i], offsets![i + 1]),
  bytes:
    ({ data, offsets }) =>
    (i) =>
      data!.slice(offsets![i], offsets![i + 1]),

  numbers(column) {
    const values = column.values as TypedArray;
    const { type } = unwrap(column.schema);
    if (type.kind === 'f16') return (i) => fromHalf(values[i] as number);
    // A task may have written anything to the memory, so what is narrower than its storage is checked.
    const checked = checkerOf(type as LeafNode);
    if (type.kind === 'timestamp' && type.date) return (i) => checked(dateOf(values[i] as bigint));
    if (type.kind === 'timestamp' && type.unit === 'ms') return (i) => dateOf(values[i] as bigint);
    const narrower = isRefined(type) || (type.kind === 'enum' && isWide(type.base));
    return narrower ? (i) => checked(values[i]) : (i) => values[i];
  },

  struct({ schema, children }) {
    const type = unwrap(schema).type as StructNode;
    const names = type.fields.map(({ name }) => name);
    const getters = children.map((child) => child.read);
    // Copying a finished shape spares each row a chain of shape changes.
    const blank: Row = Object.fromEntries(names.map((name) => [name, null]));
    if (type.union) {
      const members = children.map(({ validity }) => validity!);
      return (i) => {
        let [position, count] = [0, 0];
        for (let k = 0; k < members.length; k++) {
          if (!members[k]!.get(i)) continue;
          position = k;
          count++;
        }
        if (count !== 1) throw notOneMember(type, (k) => members[k]!.get(i));
        const row = { ...blank };
        setField(row, names[position]!, getters[position]!(i));
        return row;
      };
    }
    return (i) => {
      const row = { ...blank };
      for (let k = 0; k < names.length; k++) setField(row, names[k]!, getters[k]!(i));
      return row;
    };
  },

  list({ schema, offsets, children: [items] }) {
    const type = unwrap(schema).type as ListNode | VectorNode;
    const startOf = offsets ? (i: number) => offsets[i]! : (i: number) => i * type.length!;
    const { read, values } = items!;
    if (type.kind === 'vector') {
      return (i) =>
        vectorFromBytes(type.item.kind, toBytes((values as TypedArray).subarray(startOf(i), startOf(i + 1))));
    }
    return (i) => {
      const list = [];
      for (let k = startOf(i), end = startOf(i + 1); k < end; k++) list.push(read(k));
      return list;
    };
  },

  map:
    ({ offsets, children: [keys, values] }) =>
    (i) => {
      const map = new Map();
      for (let k = offsets![i]!; k < offsets![i + 1]!; k++) map.set(keys!.read(k), values!.read(k));
      return map;
    },
};

export function getterOf(column: Column): Getter {
  const get = GETTERS[columnLayout(column.schema)](column);
  const { validity } = column;
  return validity ? (i) => (validity.get(i) ? get(i) : null) : get;
}
