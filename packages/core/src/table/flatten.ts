import { isShared } from '../bytes/input.js';
import type { MemoryOptions } from '../bytes/memory.js';
import type { TypedArray } from '../bytes/reinterpret.js';
import { ByteloomError, describe, within } from '../errors.js';
import { limited } from '../limits.js';
import { t } from '../schema/t.js';
import type { BareNode, Schema } from '../schema/types.js';
import { isRecursive, unwrap } from '../schema/walk.js';
import { SHARE } from '../share.js';
import { Arena } from './arena.js';
import { columnOf } from './assemble.js';
import { BitVector } from './bit-vector.js';
import { bytesForBits } from './builders/base.js';
import { checkAttached, Column } from './column.js';
import { hasItems, withoutFieldHints, wrongPath, type Flattened } from './flat-schema.js';
import { zeroUnderNulls } from './from-buffers.js';
import { childFields, rootSchema, slotWidth } from './layout.js';
import { Table } from './table.js';
import { takeInto } from './take.js';

/** A column of the result, before its values are repeated. */
interface Leaf {
  readonly name: string;
  readonly column: Column;
  /** The records around it. */
  readonly parents: readonly BareNode[];
  /** For each row so far, its slot in the column. Without these, the slots are the rows. */
  readonly slots?: Int32Array;
}

interface Context {
  readonly arena: Arena;
  readonly memory: MemoryOptions;
  readonly path: string | undefined;
}

const leadsTo = (path: string | undefined, name: string) => path === name || !!path?.startsWith(`${name}.`);

/** A hinted record is a copy, so a name says more than identity does. */
const isSameRecord = (a: BareNode, b: BareNode) =>
  a.kind === 'struct' && b.kind === 'struct' && (a.fields === b.fields || (a.name !== undefined && a.name === b.name));

function bothSet(a: BitVector, b: BitVector, arena: Arena): BitVector {
  const both = arena.allocate(bytesForBits(a.length));
  const byteAt = ({ bytes, offset }: BitVector, at: number) =>
    (bytes[at]! | (at + 1 < bytes.length ? bytes[at + 1]! << 8 : 0)) >> offset;
  for (let at = 0; at < both.length; at++) both[at] = byteAt(a, at) & byteAt(b, at);
  return BitVector.view(both, a.length);
}

/** A record's field, which is null wherever the record is. `present` is the record's validity. */
function underRecord(field: Column, present: BitVector, hasNulls: boolean, arena: Arena): Column {
  const { length, offsets, data, children } = field;
  let { validity = present, values } = field;
  if (hasNulls) {
    if (field.validity) validity = bothSet(validity, present, arena);
    if (Array.isArray(values)) values = values.map((value, index) => (present.get(index) ? value : null));
    else if (ArrayBuffer.isView(values)) {
      values = zeroUnderNulls(values as TypedArray, present, (size) => arena.allocate(size));
    }
  }
  const schema = field.validity ? field.schema : t.nullable(field.schema);
  return new Column(schema, { length, validity, values, offsets, data, children }, field.lease);
}

/** A column of a recursive type holds JavaScript values. This makes columns of their outermost level. */
const opened = ({ schema, values }: Column, { memory }: Context): Column =>
  columnOf(rootSchema(schema), values as unknown[], memory, within);

function leavesOfFields(record: Column, prefix: string, parents: Leaf['parents'], mayOpen: boolean, context: Context) {
  const { schema, validity, children, nullCount } = record;
  const inside = [...parents, unwrap(schema).type];
  return childFields(schema).flatMap(({ name }, k) => {
    const field = validity ? underRecord(children[k]!, validity, nullCount > 0, context.arena) : children[k]!;
    return leavesOf({ name: prefix + name, column: field, parents: inside }, mayOpen, context);
  });
}

/** Off the path, a recursive record is opened unless it is inside itself or inside another that was, so this ends. */
function leavesOf(leaf: Leaf, mayOpen: boolean, context: Context): Leaf[] {
  const { name, parents } = leaf;
  let { column } = leaf;
  const { type } = unwrap(column.schema);
  const isRecord = type.kind === 'struct' && type.fields.length > 0;
  if (isRecursive(column.schema)) {
    const isOnPath = leadsTo(context.path, name);
    if (!isOnPath && !(isRecord && mayOpen && !parents.some((parent) => isSameRecord(parent, type)))) return [leaf];
    column = opened(column, context);
    mayOpen = isOnPath;
  }
  return isRecord ? leavesOfFields(column, `${name}.`, parents, mayOpen, context) : [{ name, column, parents }];
}

/** The items of the lists that are not null, as a column for each child, and the list that each item is in. */
function itemsOf(list: Column, arena: Arena): { owners: Int32Array; children: Column[] } {
  const { length, offsets, children } = list;
  const width = slotWidth(unwrap(list.schema).type);
  const [first, end] = offsets && length > 0 ? [offsets[0]!, offsets[length]!] : [0, length * width];
  const { bytes, offset = 0 } = list.nullCount > 0 ? list.validity! : ({} as Partial<BitVector>);
  const owners = new Int32Array(end - first);
  let count = 0;
  for (let row = 0; row < length; row++) {
    if (bytes && !((bytes[(row + offset) >>> 3]! >> ((row + offset) & 7)) & 1)) continue;
    for (const stop = count + (offsets ? offsets[row + 1]! - offsets[row]! : width); count < stop;)
      owners[count++] = row;
  }
  if (count === owners.length) return { owners, children: children.map((child) => child.slice(first, end)) };

  // Some items lie under a null.
  const items = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    const row = owners[i]!;
    items[i] = i > 0 && owners[i - 1] === row ? items[i - 1]! + 1 : (offsets?.[row] ?? row * width);
  }
  return { owners: owners.subarray(0, count), children: children.map((child) => takeInto(arena, child, items)) };
}

function slotsOfOwners(slots: Int32Array, owners: Int32Array): Int32Array {
  const result = new Int32Array(owners.length);
  for (let i = 0; i < owners.length; i++) result[i] = slots[owners[i]!]!;
  return result;
}

/** The leaves with a row for each item of `list`, whose own leaves take its place. */
function unnest(leaves: readonly Leaf[], list: Leaf, context: Context): Leaf[] {
  const { owners, children } = itemsOf(list.column, context.arena);
  const names = children.length === 1 ? [list.name] : [`${list.name}.key`, `${list.name}.value`];
  const repeated = new Map<Int32Array | undefined, Int32Array>([[undefined, owners]]);
  return leaves.flatMap((leaf) => {
    if (leaf === list)
      return children.flatMap((column, k) => leavesOf({ ...list, name: names[k]!, column }, true, context));
    if (!repeated.has(leaf.slots)) repeated.set(leaf.slots, slotsOfOwners(leaf.slots!, owners));
    return { ...leaf, slots: repeated.get(leaf.slots)! };
  });
}

function checkDistinct(leaves: Leaf[]): Leaf[] {
  const names = new Set<string>();
  for (const { name } of leaves) {
    if (names.size < names.add(name).size) continue;
    const advice = 'Rename the field that has a dot in its name, or leave one of the two out.';
    throw new ByteloomError('schema', `two columns would both be called ${JSON.stringify(name)}`, { advice });
  }
  return leaves;
}

/** A list of lists has one name at every depth, and a recursive one may have no end. */
const MAX_LISTS = 64;

function leavesOfTable({ schema, root }: Table, context: Context): Leaf[] {
  const { path } = context;
  let leaves = checkDistinct(
    unwrap(schema).type.kind === 'struct'
      ? leavesOfFields(root, '', [], true, context)
      : leavesOf({ name: 'value', column: root, parents: [] }, true, context),
  );
  for (let lists = 0; path !== undefined; lists++) {
    // A field's name may have dots, so the path is never split. The longest name that starts it is meant.
    const met = leaves.filter(({ name, slots }) => !slots && leadsTo(path, name));
    const list = met.sort((a, b) => b.name.length - a.name.length).find(({ column }) => hasItems(column.schema));
    if (!list || lists > path.length + MAX_LISTS) {
      throw wrongPath(schema, path, met[0] && { name: met[0].name, schema: met[0].column.schema });
    }
    leaves = checkDistinct(unnest(leaves, list, context));
    if (list.name === path) break;
  }
  return leaves;
}

/**
 * A table in which nested records are dotted columns, such as `'trip.id'`. With the `path` of a list or a map, it has a
 * row for each item, and the other columns are repeated. An empty or null list gives no row, and lists that are not on
 * the path stay lists. Columns that need no repeating stay on the source's memory, so releasing the source ends the
 * result too. Throws `schema` for a path that leads to no list, and for two columns that would have one name.
 *
 * @example
 * flatten(feed, 'trips.stops').columnNames; // ['agency', 'trips.id', 'trips.stops.name', 'trips.stops.time']
 */
export function flatten<S extends Schema, const Path extends string | undefined = undefined>(
  table: Table<S>,
  path?: Path,
): Table<Flattened<S, Path>>;
export function flatten(table: Table, path?: string): Table {
  if (!(table instanceof Table)) throw new ByteloomError('argument', `expected a Table, found ${describe(table)}`);
  if (path !== undefined && typeof path !== 'string') {
    throw new ByteloomError('argument', `expected a path such as 'trips.stops', found ${describe(path)}`);
  }
  const root = checkAttached(table.root);
  const memory = { shared: root[SHARE]().memory.some(({ buffer }) => isShared(buffer)) };
  const arena = new Arena(memory);
  return limited(() => {
    const leaves = leavesOfTable(table, { arena, memory, path });
    // A table that is flat already keeps its schema, hints and all.
    const isFlat = !root.validity && unwrap(root.schema).type.kind === 'struct';
    if (isFlat && leaves.every(({ column, slots }, k) => !slots && column === root.children[k])) return table.slice();

    const children = leaves.map(({ column, slots }) => {
      const values = slots ? takeInto(arena, column, slots) : column;
      return new Column(withoutFieldHints(column.schema), values, values.lease);
    });
    const schema = t.struct(leaves.map(({ name }, k) => [name, children[k]!.schema] as const));
    const rows = new Column(schema, { length: children[0]?.length ?? root.length, children }, root.lease);
    return new Table(
      schema,
      rows,
      children.filter(({ lease }) => lease === arena.lease),
    );
  });
}
