// Matches the schema that was asked for with a file's, and builds each column from its leaves.
import { BitVector, ByteloomError, t, Table, type Schema, type StructNode } from '@byteloom/core';
import { describe, typeName, unknownMember, unwrap, withinRow, type ColumnBuffers } from '@byteloom/core/plugin';
import { inside, malformed, type Budget, type Locate, type Path } from '../errors.js';
import { isJson, logicalTypeOf } from '../types.js';
import type { Chunk } from './chunk.js';
import { leafReader } from './leaves.js';
import { agrees, parseJson, recast, valuesOf } from './recast.js';
import { firstLeaf, plainSchema, type Leaf, type Node, type Steps } from './tree.js';

/** The row group that is being read. */
export interface Context {
  readonly firstRow: number;
  readonly rows: number;
  readonly budget: Budget;
  readonly maxDepth: number;
  chunk(leaf: Leaf): Chunk;
  /** The same rows in as many parts as the leaves need to fit in memory, each to be read before the next. */
  split(leaves: readonly Leaf[]): Iterable<Context> | undefined;
}

export interface ColumnReader {
  /** The leaves that it decodes. */
  readonly leaves: readonly Leaf[];
  read(context: Context): ColumnBuffers;
}

const mismatch = (path: Path, problem: string, advice?: string) =>
  inside(new ByteloomError('mismatch', problem, { advice }), path);

function wrongType(wanted: Schema, node: Node, path: Path): unknown {
  const found = typeName((node.kind === 'leaf' && node.saved) || plainSchema(node));
  return mismatch(path, `expected ${typeName(wanted)}, found a column of ${found}`);
}

function itemsOf(lists: readonly (unknown[] | undefined)[]): unknown[] {
  const items = new Array<unknown>(lists.reduce((sum, list) => sum + (list?.length ?? 0), 0));
  let at = 0;
  for (const list of lists) for (let k = 0; list && k < list.length; k++) items[at++] = list[k];
  return items;
}

/** What lies within the rows' lists and optional groups, with undefined for a group that is null. */
function descend(rows: Chunk, steps: Steps): Chunk {
  let values = rows as unknown[];
  for (const step of steps) {
    const arrays = values as (unknown[] | undefined)[];
    values = step === 'OPTIONAL' ? arrays.map((array) => array?.[0]) : itemsOf(arrays);
  }
  return values;
}

/** The slots of a node and what is in them, as one of its leaves has it. */
function placeOf(node: Node, leaf: Leaf, path: Path, context: Context) {
  let rows: Chunk;
  try {
    rows = context.chunk(leaf);
  } catch (error) {
    throw inside(error, path);
  }
  const steps = node === leaf && leaf.optional ? node.steps.slice(0, -1) : node.steps;
  const values = descend(rows, steps);
  const { length } = values;
  const locate: Locate = (error, slot) => {
    let row = -1;
    for (let left = slot; left >= 0;) left -= descend(rows.slice(++row, row + 1), steps).length;
    return row < 0 ? inside(error, path) : withinRow(inside(error, path), context.firstRow + row);
  };
  let validity: BitVector | undefined;
  const mayBeNull = node.steps.at(-1) === 'OPTIONAL' && Array.isArray(values);
  for (let slot = 0; mayBeNull && slot < length; slot++) {
    // A group whose leaf is null is not null itself.
    if (values[slot] === undefined || (values[slot] === null && node === leaf)) {
      (validity ??= new BitVector(length).fill(true)).set(slot, false);
    }
  }
  return { values, slots: { length, validity }, locate };
}

function checkedLength(buffers: ColumnBuffers, length: number, path: Path): ColumnBuffers {
  if (buffers.length === length) return buffers;
  throw inside(malformed('the columns of a nested type differ in length'), path);
}

function scalarReader(wanted: Schema, leaf: Leaf, path: Path): ColumnReader {
  const { type: want } = unwrap(wanted);
  const isText = logicalTypeOf(leaf.element)?.type === 'JSON' || (leaf.saved !== undefined && isJson(leaf.saved));
  const { schema, read: readLeaf } = leafReader(isJson(wanted) ? (!isText && leaf.saved) || t.any : wanted, leaf);
  const { type: found } = unwrap(schema);
  const isEmptyRecord = want.kind === 'struct' && want.fields.length === 0 && found.kind === 'bool';
  const isNested = 'item' in want || want.kind === 'map' || (want.kind === 'struct' && found.kind !== 'struct');
  // A bare count would lose its unit, or gain one.
  const changesUnit = ('unit' in found || 'unit' in want) && found !== want;
  if (!isJson(wanted) && !isEmptyRecord && (isNested || changesUnit)) throw wrongType(wanted, leaf, path);

  function read(context: Context): ColumnBuffers {
    const { values, slots, locate } = placeOf(leaf, leaf, path, context);
    if (isEmptyRecord) return { ...slots, children: [] };
    const buffers = { ...readLeaf(values, locate, context.budget), ...slots };
    if (!isJson(wanted)) return agrees(want, found) ? buffers : recast(wanted, schema, buffers, locate);
    const parse = isText ? (text: unknown) => parseJson(text as string, context.maxDepth) : undefined;
    return { ...slots, values: valuesOf(schema, buffers, locate, parse) };
  }
  return { leaves: [leaf], read };
}

function nulls(type: Schema, length: number, budget: Budget): ColumnBuffers {
  budget.spend(8 * length);
  return Table.allocate(t.struct({ missing: type }), length).column('missing');
}

/** A column that its writer saw only nulls in, and gave no type. */
function nullReader(wanted: Schema, leaf: Leaf, path: Path): ColumnReader {
  function read(context: Context): ColumnBuffers {
    const { values, slots, locate } = placeOf(leaf, leaf, path, context);
    if (values.some((value) => value != null)) throw locate(malformed('a column of nulls has a value'), -1);
    return nulls(wanted, slots.length, context.budget);
  }
  return { leaves: [leaf], read };
}

/** A nested type that is wanted as plain values. */
function anyReader(node: Node, path: Path): ColumnReader {
  const schema = plainSchema(node);
  const { leaves, read } = columnReader(schema, node, path);
  return {
    leaves,
    read(context) {
      const { slots, locate } = placeOf(node, leaves[0]!, path, context);
      return { ...slots, values: valuesOf(schema, read(context), locate) };
    },
  };
}

function listReader(wanted: Schema, parts: readonly Schema[], node: Node, path: Path): ColumnReader {
  const { type } = unwrap(wanted);
  const readers = parts.map((part, k) => columnReader(part, node.children[k]!, path));
  const leaves = readers.flatMap((reader) => reader.leaves);

  function read(context: Context): ColumnBuffers {
    const { values, slots, locate } = placeOf(node, leaves[0]!, path, context);
    context.budget.spend(4 * slots.length);
    const offsets = new Int32Array(slots.length + 1);
    (values as (unknown[] | undefined)[]).forEach((items, i) => (offsets[i + 1] = offsets[i]! + (items?.length ?? 0)));
    const children = readers.map((reader) => checkedLength(reader.read(context), offsets[slots.length]!, path));
    if (!('length' in type)) return { ...slots, offsets, children };
    if (offsets.every((offset, i) => offset === i * type.length!)) return { ...slots, children };
    // A null takes the room of a whole list in a column, and none in the file.
    context.budget.spend(slots.length * type.length!);
    return recast(wanted, t.list(type.item), { ...slots, offsets, children }, locate);
  }
  return { leaves, read };
}

/** Reads the fields of a record, given how many slots it has. */
export function fieldsReader(type: StructNode, node: Node, path: Path, readerOf = columnReader) {
  const columns = new Map<string, Node[]>();
  for (const child of node.children) columns.set(child.name, [...(columns.get(child.name) ?? []), child]);

  const readers = type.fields.map(({ name, type: field }) => {
    const [column, twin] = columns.get(name) ?? [];
    columns.delete(name);
    if (column && !twin) return readerOf(field, column, [...path, name]);
    if (!column && unwrap(field).nullable) return undefined;
    const advice = `The columns are ${node.children
      .slice(0, 50)
      .map((child) => describe(child.name))
      .join(', ')}.`;
    throw mismatch(path, `the data has ${column ? 'more than one' : 'no'} column ${describe(name)}`, advice);
  });
  // Other columns are left out of a record, but in a union a value there is a member that the schema lacks. DuckDB
  // puts the position of the member in a column without a name.
  const strangers = type.union ? [...columns.values()].flat().filter(({ name }) => name !== '') : [];
  const leaves = [...readers.flatMap((reader) => reader?.leaves ?? []), ...strangers.map(firstLeaf)];

  function read(context: Context, length: number): ColumnBuffers[] {
    for (const stranger of strangers) {
      const { slots, locate } = placeOf(stranger, firstLeaf(stranger), path, context);
      const slot = slots.validity?.indexOf(true) ?? 0;
      if (slot >= 0 && length > 0) throw locate(unknownMember(type, stranger.name), slot);
    }
    return readers.map((reader, k) =>
      reader ? checkedLength(reader.read(context), length, path) : nulls(type.fields[k]!.type, length, context.budget),
    );
  }
  return { leaves, read };
}

function structReader(type: StructNode, node: Node, path: Path): ColumnReader {
  const fields = fieldsReader(type, node, path);
  const leaves = fields.leaves.length > 0 ? fields.leaves : [firstLeaf(node)];
  return {
    leaves,
    read(context) {
      const { slots } = placeOf(node, leaves[0]!, path, context);
      return { ...slots, children: fields.read(context, slots.length) };
    },
  };
}

/** Plans the reading of a node as `wanted`, and throws if it cannot be that. Core checks the memory that it gives. */
export function columnReader(wanted: Schema, node: Node, path: Path): ColumnReader {
  const { type, nullable } = unwrap(wanted);
  if (node.kind === 'leaf') {
    const isNull = nullable && logicalTypeOf(node.element)?.type === 'NULL';
    return (isNull ? nullReader : scalarReader)(wanted, node, path);
  }
  if (isJson(wanted)) return anyReader(node, path);
  if (node.kind === 'list' && 'item' in type) return listReader(wanted, [type.item], node, path);
  if (node.kind === 'map' && type.kind === 'map') return listReader(wanted, [type.key, type.value], node, path);
  if (node.kind === 'struct' && type.kind === 'struct') return structReader(type, node, path);
  throw wrongType(wanted, node, path);
}
