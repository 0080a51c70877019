// A schema as Parquet's tree of groups and leaves, each of which writes its part of a row group.
import { BitVector, ByteloomError, toBytes, type Column, type Schema, type TypedArray } from '@byteloom/core';
import { check, checkRefined, once, toJsonText, tooDeep, unwrap, within, withinRow } from '@byteloom/core/plugin';
import type { ColumnMetaData, SchemaElement } from 'hyparquet';
import type { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { each, type Locate } from '../errors.js';
import type { Settings } from '../options.js';
import { isJson } from '../types.js';
import { fixedValues, takeValues, textValues, type Values } from '../values.js';
import { writeChunk } from './chunk.js';
import { dictionaryOf } from './dictionary.js';
import { dependsOnData, leafType, type LeafType } from './leaves.js';
import { leafLevels, rowOf, throughLists, throughNulls, type Entries } from './levels.js';
import { boundsOf } from './statistics.js';

/** The row group that is being written. */
export interface Context {
  readonly file: ByteWriter;
  readonly firstRow: number;
  /** Whether no more rows follow. */
  readonly isLast: boolean;
  readonly chunks: ColumnMetaData[];
}

export interface ColumnWriter {
  /** Its part of the footer's schema, which may depend on what was written. */
  elements(): SchemaElement[];
  /** Chooses the types that depend on the data, from a column of all rows. Otherwise their first values decide. */
  survey(column: Column): void;
  write(column: Column, entries: Entries, context: Context): void;
}

/** Where a type stands in the file. */
interface Place {
  /** The names of Parquet's groups from the row down to it. */
  readonly path: readonly string[];
  /** The names of the fields among those, for errors. */
  readonly fields: readonly string[];
  /** The optional and repeated types around it, and the repeated ones alone. */
  readonly defined: number;
  readonly repeated: number;
  readonly depth: number;
  readonly settings: Settings;
}

type Head = Pick<SchemaElement, 'name' | 'repetition_type'>;

const inside = (error: unknown, { fields }: Place) => fields.reduceRight(within, error);

const locator =
  (place: Place, entries: Entries, { firstRow }: Context): Locate =>
  (error, slot) =>
    withinRow(inside(error, place), firstRow + rowOf(entries, slot));

/** The values in a leaf's slots that are `present`, in the column's own layout. */
function storedValues(column: Column, present: Int32Array | undefined, locate: Locate, maxDepth: number): Values {
  const { schema, length, values, data, offsets } = column;
  if (isJson(schema)) {
    const texts: string[] = [];
    const textAt = (k: number) => texts.push(toJsonText((values as unknown[])[present?.[k] ?? k], maxDepth));
    each((present ?? column).length, locate, textAt);
    return textValues(texts);
  }
  let all: Values;
  if (offsets) all = { length, data: data!, offsets, width: 0 };
  else if (values instanceof BitVector) {
    const [{ bytes, offset }, flags] = [values, new Uint8Array(length)];
    for (let i = 0; i < length; i++) flags[i] = (bytes[(offset + i) >>> 3]! >> ((offset + i) & 7)) & 1;
    all = fixedValues(flags);
  } else if (values) {
    const array = values as TypedArray;
    all = { length, data: toBytes(array), width: unwrap(schema).type.kind === 'uuid' ? 16 : array.BYTES_PER_ELEMENT };
  } else all = fixedValues(new Uint8Array(length).fill(1));
  return present && present.length < length ? takeValues(all, present) : all;
}

function leafWriter(schema: Schema, head: Head, place: Place): ColumnWriter {
  const { defined, repeated, settings } = place;
  const { ticks, compression, maxDepth } = settings;
  const nothing = { length: 0, data: new Uint8Array(), offsets: new Int32Array(1), width: 0 };
  let type: LeafType;
  try {
    type = leafType(schema, { values: nothing, isAll: true, ticks });
  } catch (error) {
    throw inside(error, place);
  }
  /** The chunks so far, while none has a value. The type is chosen from the first values, and theirs is then set too. */
  let blank: ColumnMetaData[] | undefined = [];

  function write(column: Column, entries: Entries, context: Context): void {
    const { definitions, present } = leafLevels(entries, defined);
    const locateSlot = locator(place, entries, context);
    const locate: Locate = (error, k) => locateSlot(error, present?.[k] ?? k);
    const stored = storedValues(column, present, locate, maxDepth);
    const isBoolean = type.element.type === 'BOOLEAN';
    const dictionary = isBoolean ? undefined : dictionaryOf(stored);
    const distinct = dictionary ? takeValues(stored, dictionary.firsts) : stored;
    if (blank && stored.length > 0) {
      type = leafType(schema, { values: distinct, isAll: context.isLast, ticks });
      for (const chunk of blank) chunk.type = type.element.type!;
      blank = undefined;
    }
    const values = type.convert?.(distinct, (error, k) => locate(error, dictionary?.firsts[k] ?? k)) ?? distinct;
    const levels = {
      repetitions: { levels: entries.repetitions, max: repeated },
      definitions: { levels: definitions, max: defined },
    };
    const content = { entries: entries.length, ...levels, values, codes: dictionary?.codes, isBoolean };
    const chunk: ColumnMetaData = {
      ...writeChunk(context.file, content, compression),
      type: type.element.type!,
      path_in_schema: [...place.path],
      statistics: { ...boundsOf(values, type.element), null_count: BigInt(entries.length - stored.length) },
    };
    context.chunks.push(chunk);
    blank?.push(chunk);
  }

  function survey(column: Column): void {
    if (!dependsOnData(schema)) return;
    type = leafType(schema, {
      values: storedValues(column, undefined, (error) => error, maxDepth),
      isAll: true,
      ticks,
    });
    blank = undefined;
  }
  return { elements: () => [{ ...head, ...type.element }], survey, write };
}

function listWriter(parts: Record<string, Schema>, head: Head, place: Place): ColumnWriter {
  const [mark, wrapper] = parts.key ? (['MAP', 'key_value'] as const) : (['LIST', 'list'] as const);
  const { path, defined, repeated } = place;
  const inner = { ...place, path: [...path, wrapper], defined: defined + 1, repeated: repeated + 1 };
  const writers = Object.entries(parts).map(([name, part]) => columnWriter(part, name, inner, name === 'key'));
  return {
    elements: () => [
      { ...head, num_children: 1, converted_type: mark, logical_type: { type: mark } },
      { name: wrapper, repetition_type: 'REPEATED', num_children: writers.length },
      ...writers.flatMap((writer) => writer.elements()),
    ],
    survey: ({ offsets, children, length }) =>
      writers.forEach((writer, k) => writer.survey(children[k]!.slice(offsets?.[0], offsets?.[length]))),
    write({ schema, offsets, children, length }, entries, context) {
      const { length: width = 0 } = unwrap(schema).type as { length?: number };
      // A slice shares its parent's items, of which only its own should be looked at.
      const [first, end] = offsets ? [offsets[0]!, offsets[length]!] : [0, length * width];
      const startOf = offsets ? (slot: number) => offsets[slot]! - first : (slot: number) => slot * width;
      const items = throughLists(entries, startOf, defined, repeated + 1);
      writers.forEach((writer, k) => writer.write(children[k]!.slice(first, end), items, context));
    },
  };
}

function recordWriter(fields: readonly { name: string; type: Schema }[], head: Head, place: Place): ColumnWriter {
  const writers = fields.map(({ name, type }) =>
    columnWriter(type, check.string(name), { ...place, fields: [...place.fields, name] }),
  );
  return {
    elements: () => [{ ...head, num_children: writers.length }, ...writers.flatMap((writer) => writer.elements())],
    survey: ({ children }) => writers.forEach((writer, k) => writer.survey(children[k]!)),
    write: ({ children }, entries, context) =>
      writers.forEach((writer, k) => writer.write(children[k]!, entries, context)),
  };
}

function bareWriter(schema: Schema, head: Head, place: Place): ColumnWriter {
  const { type } = unwrap(schema);
  const isEmpty = type.kind === 'struct' && type.fields.length === 0;
  if (isJson(schema) || isEmpty || !('item' in type || 'key' in type || 'fields' in type)) {
    return leafWriter(schema, head, place);
  }
  if (place.depth > place.settings.maxDepth) throw tooDeep(place.settings.maxDepth);
  const inner = { ...place, depth: place.depth + 1 };
  if (type.kind === 'struct') return recordWriter(type.fields, head, inner);
  if (type.kind !== 'map') return listWriter({ element: type.item }, head, inner);
  if (!unwrap(type.key).nullable) return listWriter({ key: type.key, value: type.value }, head, inner);
  throw inside(new ByteloomError('schema', 'a Parquet map cannot have null keys'), place);
}

/** Checks dates, times and unions, as a task may have written anything to their memory. */
function checkSlots(column: Column, entries: Entries, locate: Locate): void {
  const reached = once(() => {
    const flags = new Uint8Array(column.length);
    for (const slot of entries.slots!) if (slot >= 0) flags[slot] = 1;
    return flags;
  });
  checkRefined(column, locate, (slot) => !entries.slots || reached()[slot] === 1);
}

function columnWriter(schema: Schema, name: string, outer: Place, isKey = false): ColumnWriter {
  const { type, nullable } = unwrap(schema);
  // A null in `t.any` is a null to an engine too, but for a map's key, which must be there.
  const isAny = type.kind === 'any' && !isKey;
  const optional = nullable || isAny;
  const place = { ...outer, path: [...outer.path, name], defined: outer.defined + Number(optional) };
  const { write, ...rest } = bareWriter(schema, { name, repetition_type: optional ? 'OPTIONAL' : 'REQUIRED' }, place);
  return {
    ...rest,
    write(column, entries, context) {
      const validity = isAny ? BitVector.from(column.toArray().map((value) => value != null)) : column.validity;
      const hasNulls = validity !== undefined && validity.indexOf(false) >= 0;
      const own = hasNulls ? throughNulls(entries, validity, outer.defined) : entries;
      checkSlots(column, own, locator(place, own, context));
      write(column, own, context);
    },
  };
}

/** The writer of a table's rows as one column. With `isBoxed`, they are the file's only column. */
export function rowsWriter(schema: Schema, isBoxed: boolean, settings: Settings): ColumnWriter {
  const place = { path: [], fields: [], defined: 0, repeated: 0, depth: 1, settings };
  const head = { name: 'schema' };
  if (isBoxed) {
    const { elements, ...rest } = columnWriter(schema, 'value', place);
    return { elements: () => [{ ...head, num_children: 1 }, ...elements()], ...rest };
  }
  const { write, ...rest } = bareWriter(schema, head, place);
  return {
    ...rest,
    write(column, entries, context) {
      checkSlots(column, entries, locator(place, entries, context));
      write(column, entries, context);
    },
  };
}
