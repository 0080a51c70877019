import type { StructNode } from '@byteloom/core';
import { ByteloomError, hintsOf, setField, within } from '@byteloom/core/runtime';
import type { Decoder, Row, WireReader } from '@byteloom/core/runtime';
import type { Context } from '../coders.js';
import { fieldsOf, hasIndexes, type Form, type WireField } from '../forms.js';
import type { Dialect } from '../options.js';
import { ARRAY, BINARY, FAMILIES, INTEGER, MAP, TEXT } from '../tags.js';
import { absentOf, type Absent } from './absent.js';
import { isRecordTag, peek, readNumber, readWithin, takeLength, unexpected } from './head.js';
import { readRecordKeys, startsRecord } from './records.js';
import { skip } from './skip.js';

export interface ReadField extends WireField {
  /** Its place among the fields on the wire. */
  readonly slot: number;
  /** What stands in for it in a record that lacks it. Without that it is required. */
  readonly absent: Absent | undefined;
  /** Whether the caller asked for it. One that is not wanted is skipped. */
  readonly wanted: boolean;
  readonly decoder: Decoder;
}

/** What both paths know about a record. */
export interface RecordPlan {
  readonly type: StructNode;
  readonly dialect: Dialect;
  readonly fields: readonly ReadField[];
  /** The wanted fields that are never on the wire. */
  readonly omitted: readonly { name: string; absent: Absent }[];
  /** The wanted fields by map key. */
  readonly byKey: ReadonlyMap<unknown, ReadField>;
  /** The wanted fields by the UTF-8 of their key, grouped by its length and sorted. */
  readonly byLength: ReadonlyMap<number, readonly TextKey[]>;
}

export interface RecordDecoder extends Decoder {
  readonly plan: RecordPlan;
  readonly form: Form;
  /** Whether it can be read from an array. */
  readonly indexed: boolean;
  /** The same again, to be given the code for the form that is not expected. */
  readonly other: Decoder;
}

export interface TextKey {
  readonly bytes: Uint8Array;
  readonly field: ReadField;
}

const BARE_ROWS = "If these are rows that follow one another with no array around them, pass framing: 'concatenated'.";

function planOf(
  type: StructNode,
  fields: readonly ReadField[],
  { dialect, parts, columns }: Context<Decoder>,
): RecordPlan {
  // A field with an integer key also answers to its name, as a producer that ignores the keys writes it.
  const named = fields.filter(({ key }) => typeof key === 'number').map((field) => [field.name, field] as const);
  const aliased = fields.flatMap((field) => {
    const { alias } = hintsOf(field.type, 'msgpack');
    return typeof alias === 'string' ? [[alias, field] as const] : [];
  });
  const all = new Map([...named, ...aliased, ...fields.map((field) => [field.key, field] as const)]);
  const byKey = new Map([...all].filter(([, field]) => field.wanted));
  const byLength = new Map<number, TextKey[]>();
  for (const [key, field] of byKey) {
    if (typeof key !== 'string') continue;
    const bytes = new TextEncoder().encode(key);
    if (!byLength.has(bytes.length)) byLength.set(bytes.length, []);
    byLength.get(bytes.length)!.push({ bytes, field });
  }
  for (const keys of byLength.values()) keys.sort((a, b) => compareKey(a.bytes, 0, b));
  const omitted = type.fields
    .filter((field) => hintsOf(field.type, 'msgpack').omit && (columns?.has(field.name) ?? true))
    .map((field) => ({ name: field.name, absent: absentOf(field, type, parts)! }));
  return { type, dialect, fields, omitted, byKey, byLength };
}

/** Orders keys of one length, from the last byte, where names in a series differ. */
function compareKey(data: Uint8Array, start: number, { bytes }: TextKey): number {
  let at = bytes.length - 1;
  while (at >= 0 && data[start + at] === bytes[at]) at--;
  return at < 0 ? 0 : data[start + at]! - bytes[at]!;
}

/** Moves past a map's key, and returns its field if it has one. Python writes a `bytes` key as bin. */
export function readKey(reader: WireReader, { byKey, byLength, dialect }: RecordPlan): ReadField | undefined {
  const tag = peek(reader);
  if (FAMILIES[tag] === INTEGER && !isRecordTag(reader, tag)) return byKey.get(readNumber(reader, 'a key'));
  if (FAMILIES[tag] !== TEXT && FAMILIES[tag] !== BINARY) return void skip(reader, reader.position, 1, dialect);
  const length = takeLength(reader, tag);
  const start = reader.skip(length);
  const keys = byLength.get(length) ?? [];
  for (let low = 0, high = keys.length; low < high;) {
    const middle = (low + high) >>> 1;
    const order = compareKey(reader.data, start, keys[middle]!);
    if (order === 0) return keys[middle]!.field;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return undefined;
}

function rowOf({ fields, omitted }: RecordPlan, blank: Row | undefined, values: unknown[], offset: number): Row {
  const row: Row = { ...blank };
  for (const { name, absent } of omitted) setField(row, name, absent.value());
  for (const { name, slot, absent, wanted } of fields) {
    if (!wanted) continue;
    if (!absent && !(slot in values)) {
      const advice = 'If it may be absent, declare it as nullable or give it a default hint.';
      throw within(new ByteloomError('mismatch', 'the record lacks this field', { offset, advice }), name);
    }
    setField(row, name, slot in values ? (values[slot] ?? null) : absent!.value());
  }
  return row;
}

/** A map, an array or a msgpackr record. `form` only says which to expect, and so which gets the fastest code. */
export function structDecoder(type: StructNode, context: Context<Decoder>): RecordDecoder {
  const { form, dialect, parts, columns } = context;
  const fields = fieldsOf(type, form).map((field, slot) => ({
    ...field,
    slot,
    absent: absentOf(field, type, parts),
    wanted: columns?.has(field.name) ?? true,
    decoder: context.coderOf(field.type),
  }));
  const plan = planOf(type, fields, context);
  // Omitted fields are set first, so this keeps a row's properties in their declared order.
  const pairs = type.fields.flatMap(({ name }) => ((columns?.has(name) ?? true) ? [[name, null] as const] : []));
  const blank = plan.omitted.length > 0 ? Object.fromEntries(pairs) : undefined;
  const indexed = hasIndexes(fields);
  const byIndex = new Map(fields.filter(({ wanted }) => wanted).map((field) => [field.index, field]));

  function read(reader: WireReader): Row {
    const { position: offset } = reader;
    const tag = peek(reader);
    const names = startsRecord(reader, tag, dialect) ? readRecordKeys(reader, dialect) : undefined;
    const positional = indexed && FAMILIES[tag] === ARRAY;
    if (!names && !positional && FAMILIES[tag] !== MAP) {
      const advice = reader.depth === 0 && form === 'array' && !dialect.framing ? BARE_ROWS : undefined;
      throw unexpected(reader, type.name ?? 'a record', advice);
    }
    const count = names ? names.length : takeLength(reader, tag);
    const values = new Array<unknown>(fields.length);
    reader.enter();
    for (let index = 0; index < count; index++) {
      const field = names ? plan.byKey.get(names[index]) : positional ? byIndex.get(index) : readKey(reader, plan);
      if (field) values[field.slot] = readWithin(reader, field.decoder, field.name);
      else skip(reader, reader.position, 1, dialect);
    }
    reader.leave();
    return rowOf(plan, blank, values, offset);
  }

  return { name: type.name, plan, form, indexed, other: { read }, read };
}
