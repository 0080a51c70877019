import { ByteloomError, within } from '../errors.js';
import { storageOf } from '../schema/numbers.js';
import { isScalar, refinedKind, scalarOf, type Scalar } from '../schema/scalars.js';
import { t } from '../schema/t.js';
import type { BareNode, Schema } from '../schema/types.js';
import { isRecursive, positionOf, typeName, unwrap } from '../schema/walk.js';

/** How a column stores its values. Arrow has no layout for `t.any` or recursion, so those are `objects`. */
export type ColumnLayout = Scalar['layout'] | 'struct' | 'list' | 'map';

export function columnLayout(schema: Schema): ColumnLayout {
  if (isRecursive(schema)) return 'objects';
  const { type } = unwrap(schema);
  if (isScalar(type)) return scalarOf(type).layout;
  return type.kind === 'vector' ? 'list' : type.kind;
}

/** How many values or child items one row takes where there are no offsets. */
export const slotWidth = (type: BareNode): number => (type.kind === 'uuid' ? 16 : 'length' in type ? type.length! : 1);

/** The schema of a table's outermost column. A lazy row type is opened, so that its fields become columns. */
export function rootSchema(schema: Schema): Schema {
  if (!isRecursive(schema)) return schema;
  const { type, nullable } = unwrap(schema);
  return nullable ? t.nullable(type) : type;
}

/** The fields of a table. Rows that are not records sit in one column, called `value`. */
export function fieldsOf(schema: Schema): readonly { name: string; type: Schema }[] {
  const { type } = unwrap(schema);
  return type.kind === 'struct' ? type.fields : [{ name: 'value', type: schema }];
}

export function fieldIndex(schema: Schema, name: string): number {
  const { type } = unwrap(schema);
  const index = type.kind === 'struct' ? positionOf(type, name) : name === 'value' ? 0 : undefined;
  if (index !== undefined) return index;
  const names = fieldsOf(schema).map((field) => JSON.stringify(field.name));
  const advice = `The columns are ${names.slice(0, 50).join(', ')}${names.length > 50 ? ' and more' : ''}.`;
  throw new ByteloomError('schema', `there is no column ${JSON.stringify(name)}`, { advice });
}

/** The row schema with only the named fields, in the order given. Columns of a union make a plain record. */
export function project(schema: Schema, names: readonly string[] | undefined): Schema {
  if (names === undefined) return schema;
  if (!Array.isArray(names)) throw new ByteloomError('argument', 'columns must be an array of names');
  const { type, nullable } = unwrap(schema);
  const fields = names.map((name) => [name, fieldsOf(schema)[fieldIndex(schema, name)]!.type] as const);
  if (type.kind !== 'struct') return schema;
  const struct = t.struct(fields, { name: type.name });
  const hinted = type.hints ? t.hint(struct, type.hints) : struct;
  return nullable ? t.nullable(hinted) : hinted;
}

/** The columns to read for a choice of them. A union is read whole, as every member bears on which one is set. */
export const columnsToRead = (schema: Schema, names: readonly string[] | undefined): readonly string[] | undefined =>
  refinedKind(unwrap(schema).type) === 'union' ? undefined : names;

/** The schemas of a column's children: a record's fields, a list's item, or a map's key and value. */
export function childFields(schema: Schema): readonly { name: string; type: Schema }[] {
  const { type } = unwrap(schema);
  if (isRecursive(schema)) return [];
  if (type.kind === 'struct') return type.fields;
  if (type.kind === 'map') return (['key', 'value'] as const).map((name) => ({ name, type: type[name] }));
  return 'item' in type ? [{ name: 'item', type: type.item }] : [];
}

/**
 * Whether columns made for `found` can be read as they are for `wanted`. When they cannot, the caller goes
 * through rows, which checks every value. That would pass a count in the wrong time unit, so it throws here.
 */
export function sameLayout(wanted: Schema, found: Schema, assumed = new Map<Schema, Set<Schema>>()): boolean {
  if (wanted === found) return true;
  const [a, b] = [unwrap(wanted), unwrap(found)];
  if ('unit' in a.type && 'unit' in b.type && (a.type.kind !== b.type.kind || a.type.unit !== b.type.unit)) {
    throw new ByteloomError('mismatch', `expected ${typeName(a.type)}, found a column of ${typeName(b.type)}`);
  }
  // Each pair is opened once, which ends recursion: one that is met again differs only if it did the first time.
  const opens = a.type.kind === 'struct' || isRecursive(wanted);
  const met = opens && (assumed.get(a.type) ?? assumed.set(a.type, new Set()).get(a.type)!);
  const again = met && met.size === met.add(b.type).size;
  const [ours, theirs] = again ? [[], []] : [childFields(a.type), childFields(b.type)];
  const children = ours.map(({ name, type }, index) => {
    const other =
      b.type.kind === 'struct' ? theirs[positionOf(b.type, name) ?? -1] : theirs.find((field) => field.name === name);
    try {
      return other !== undefined && sameLayout(type, other.type, assumed) && other === theirs[index];
    } catch (error) {
      throw within(error, name);
    }
  });
  const shape = (schema: Schema, { type, nullable }: typeof a) =>
    [refinedKind(type), nullable, storageOf(type), 'length' in type && type.length, isRecursive(schema)].join();
  return shape(wanted, a) === shape(found, b) && ours.length === theirs.length && children.every(Boolean);
}
