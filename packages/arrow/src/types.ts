import { ByteloomError, schemaFromJSON, schemaToJSON, t, type Schema } from '@byteloom/core';
import { checkCount, hintsOf, isRecursive, NUMBERS, storageOf, unwrap, within } from '@byteloom/core/plugin';
import * as f from '@uwdata/flechette';
import { TimeUnit, Type, type DataType, type Field } from '@uwdata/flechette';
import { childrenOf, distinct, nameOf, type ArrowSchema } from './arrays.js';
import { TICKS, type TypeOptions } from './options.js';

const EXTENSION = 'ARROW:extension:name';
/** On a column: its type as a saved schema, where the Arrow type says less. On the whole: the row's name and hints. */
const SAVED = 'byteloom:type';
/** On a column: the enums of its saved type are written by name. */
const ENUM_NAMES = 'byteloom:enum-names';
/** On the whole: each row is the value of the only column. */
const BOXED = 'byteloom:boxed';

/** On the whole: the rows are unions, whose members are the columns that this JSON array names. */
const UNION = 'byteloom:union';

const UNITS = { ms: TimeUnit.MILLISECOND, us: TimeUnit.MICROSECOND, '100ns': 3, ns: TimeUnit.NANOSECOND } as const;

export const isJson = (schema: Schema): boolean => isRecursive(schema) || unwrap(schema).type.kind === 'any';

/** Arrow's rows are records of at least one column, and never null. Any other row becomes one column. */
export function isBoxed(schema: Schema): boolean {
  const { type, nullable } = unwrap(schema);
  return nullable || type.kind !== 'struct' || type.fields.length === 0;
}

/** A timestamp that has no zone in Parquet has none here. `hintsOf` would throw for a problem that is Parquet's alone. */
const isLocal = (schema: Schema): boolean =>
  schema.hints?.parquet?.timezone === null || (schema.kind === 'nullable' && isLocal(schema.inner));

function arrowType(schema: Schema, options: TypeOptions): DataType {
  if (isJson(schema)) return f.utf8();
  const { type } = unwrap(schema);
  const { timezone = isLocal(schema) ? null : 'UTC', precision, scale = 0 } = hintsOf(schema, 'arrow');
  if (type.kind === 'enum' && options.enums === 'name') return f.dictionary(f.utf8(), f.int32());
  switch (type.kind) {
    case 'bool':
      return f.bool();
    case 'string':
      return f.utf8();
    case 'bytes':
      return f.binary();
    case 'uuid':
      return f.fixedSizeBinary(16);
    case 'decimal': {
      if (precision === undefined) return f.utf8();
      if (options.decimalType === 'decimal' && (precision as number) > 76) {
        const problem = `the decimals need ${precision as number} digits, and Arrow's have at most 76`;
        throw new ByteloomError('range', problem, { advice: "Set decimalType to 'text'." });
      }
      const digits = checkCount('precision', precision as number, 1, 76);
      return f.decimal(digits, checkCount('scale', scale as number, 0, 76), digits > 38 ? 256 : 128);
    }
    case 'timestamp':
    case 'duration':
      if (type.kind === 'timestamp' && type.date) return f.dateDay();
      if (type.kind === 'duration' && type.time) return type.unit === 'us' ? f.timeMicrosecond() : f.timeNanosecond();
      if (type.unit === '100ns' && options.ticks === 'int64') return f.int64();
      if (type.kind === 'duration') return f.duration(UNITS[type.unit]);
      return f.timestamp(UNITS[type.unit], timezone === null ? null : String(timezone));
    case 'list':
    case 'vector': {
      const item = arrowField('item', type.item, options);
      return type.length === undefined ? f.list(item) : f.fixedSizeList(item, type.length);
    }
    case 'map':
      if (unwrap(type.key).nullable) throw new ByteloomError('schema', 'an Arrow map cannot have null keys');
      return f.map(arrowField('key', type.key, options), arrowField('value', type.value, options));
    case 'struct':
      return f.struct(type.fields.map((field) => arrowField(field.name, field.type, options)));
    default: {
      const kind = storageOf(type)!;
      const bytes = NUMBERS[kind].array.BYTES_PER_ELEMENT;
      return kind[0] === 'f' ? f.float((bytes >> 2) as 0) : f.int((8 * bytes) as 8, kind[0] === 'i');
    }
  }
}

function arrowField(name: string, schema: Schema, options: TypeOptions): Field {
  const { type, nullable } = unwrap(schema);
  const extension = isJson(schema) ? 'arrow.json' : type.kind === 'uuid' && 'arrow.uuid';
  const metadata = new Map<string, string>();
  if (extension) metadata.set(EXTENSION, extension).set('ARROW:extension:metadata', '');
  try {
    return f.field(name, arrowType(schema, options), nullable, metadata);
  } catch (error) {
    throw within(error, name);
  }
}

function plainType({ type, metadata, ...field }: Field, dates: boolean): Schema {
  const inner = (child: Field) => plainSchema(child, dates);
  const [first, second] = childrenOf(type) as [Field, Field];
  switch (type.typeId) {
    case Type.Bool:
      return t.bool;
    case Type.Int:
      return t[`${type.signed ? 'i' : 'u'}${type.bitWidth}`];
    case Type.Float:
      return [t.f16, t.f32, t.f64][type.precision]!;
    case Type.Null:
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return t.string;
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
      return t.bytes;
    case Type.FixedSizeBinary:
      return type.stride === 16 && metadata?.get(EXTENSION) === 'arrow.uuid' ? t.uuid : t.bytes;
    case Type.Decimal: {
      const { precision, scale } = type;
      if (Math.abs(scale) > 76) throw new ByteloomError('unsupported', `a decimal has a scale of ${scale}`);
      return scale < 0 ? t.decimal : t.hint(t.decimal, { arrow: { precision, scale } });
    }
    case Type.Date:
      return dates ? t.date : t.timestamp();
    case Type.Timestamp: {
      const time = type.unit < UNITS.us ? t.timestamp() : t.timestamp(type.unit === UNITS.us ? 'us' : 'ns');
      return type.timezone === 'UTC' ? time : t.hint(time, { arrow: { timezone: type.timezone } });
    }
    case Type.Time:
    case Type.Duration:
      return (dates && type.typeId === Type.Time ? t.time : t.duration)(type.unit === UNITS.ns ? 'ns' : 'us');
    case Type.List:
    case Type.LargeList:
    case Type.ListView:
    case Type.LargeListView:
      return t.list(inner(first));
    case Type.FixedSizeList:
      return t.list(inner(first), type.stride);
    case Type.Map: {
      const [key, value] = childrenOf(first.type) as [Field, Field];
      return t.map(inner({ ...key, nullable: false }), inner(value));
    }
    case Type.Struct:
    case Type.Union: {
      const fields = distinct(type.children).map((child) => [child.name, inner(child)] as const);
      return (type.typeId === Type.Union ? t.union : t.struct)(fields);
    }
    case Type.Dictionary:
      return plainType({ ...field, metadata, type: type.dictionary }, dates);
    case Type.RunEndEncoded:
      return plainType(second, dates);
    default: {
      const advice = 'Cast the column to another type, or read with a schema that leaves it out.';
      throw new ByteloomError('unsupported', `Byteloom has no type for Arrow's ${nameOf(type)}`, { advice });
    }
  }
}

/** A Union has no validity of its own: it is null where its member is. */
const mayBeNull = ({ nullable, type }: Field): boolean =>
  nullable || type.typeId === Type.Null || (type.typeId === Type.Union && type.children.some(mayBeNull));

/** What a field reads as by its Arrow type alone. Without `dates`, Date and Time are timestamps and durations. */
export function plainSchema(field: Field, dates = false): Schema {
  try {
    const type = plainType(field, dates);
    return mayBeNull(field) ? t.nullable(type) : type;
  } catch (error) {
    throw within(error, field.name);
  }
}

const save = (schema: Schema) => JSON.stringify(JSON.parse(schemaToJSON(schema)));

/** The type that was written. Other tools carry metadata along as they change a column, so it must still fit. */
function savedType(field: Field): Schema | undefined {
  const text = field.metadata?.get(SAVED);
  if (text === undefined) return undefined;
  const [saved, found] = [schemaFromJSON(text), save(plainSchema(field, true))];
  const enums = field.metadata!.has(ENUM_NAMES) ? 'name' : 'number';
  const fits = (schema: Schema) =>
    TICKS.some((ticks) => save(plainSchema(arrowField('', schema, { ticks, enums }), true)) === found);
  return [saved, t.nullable(saved)].find(fits);
}

const columnSchema = (field: Field, dates: boolean): Schema => savedType(field) ?? plainSchema(field, dates);

function withEnumsAsText(schema: Schema): Schema {
  if (isJson(schema)) return schema;
  const { type, nullable } = unwrap(schema);
  let node: Schema = type.kind === 'enum' ? t.string : type;
  if (type.kind === 'list') node = { ...type, item: withEnumsAsText(type.item) };
  if (type.kind === 'map') node = t.map(withEnumsAsText(type.key), withEnumsAsText(type.value));
  if (type.kind === 'struct') {
    node = { ...type, fields: type.fields.map((field) => ({ ...field, type: withEnumsAsText(field.type) })) };
  }
  return nullable ? t.nullable(node) : node;
}

/** What a column's memory holds. Names of enums are text, so that a reader's own enum is matched by name. */
export function storedSchema(field: Field): Schema {
  const saved = savedType(field);
  return saved && field.metadata!.has(ENUM_NAMES) ? withEnumsAsText(saved) : (saved ?? plainSchema(field));
}

export const holdsBoxes = ({ fields, metadata }: ArrowSchema): boolean => fields.length === 1 && !!metadata?.has(BOXED);

const namesOf = ({ fields }: { fields: readonly { name: string }[] }) => JSON.stringify(fields.map(({ name }) => name));

export function rowSchema(schema: ArrowSchema, dates = false): Schema {
  if (holdsBoxes(schema)) return columnSchema(schema.fields[0]!, dates);
  const text = schema.metadata?.get(SAVED);
  const { name, hints }: Schema & { name?: string } = text === undefined ? t.any : schemaFromJSON(text);
  const fields = distinct(schema.fields).map((field) => [field.name, columnSchema(field, dates)] as const);
  const row = (schema.metadata?.get(UNION) === namesOf(schema) ? t.union : t.struct)(fields, { name });
  return hints ? t.hint(row, hints) : row;
}

/** Gives each dictionary its id, depth first, as flechette does for the batches that it writes. */
function numberDictionaries(fields: Field[]): Field[] {
  let next = 0;
  const visit = ({ type }: Field): void => {
    if (type.typeId === Type.Dictionary) type.id = next++;
    childrenOf(type).forEach(visit);
  };
  fields.forEach(visit);
  return fields;
}

export function arrowSchema(schema: Schema, options: TypeOptions): ArrowSchema {
  function column({ name, type }: { name: string; type: Schema }): Field {
    const field = arrowField(name, type, options);
    if (save(plainSchema(field)) !== save(type)) field.metadata!.set(SAVED, save(type));
    if (options.enums === 'name' && field.metadata!.has(SAVED)) field.metadata!.set(ENUM_NAMES, '');
    return field;
  }

  const { type } = unwrap(schema);
  if (isBoxed(schema) || type.kind !== 'struct') {
    return { fields: numberDictionaries([column({ name: 'value', type: schema })]), metadata: new Map([[BOXED, '']]) };
  }
  const metadata = new Map<string, string>();
  if (type.name !== undefined || type.hints) metadata.set(SAVED, save({ ...type, fields: [], union: undefined }));
  if (type.union) metadata.set(UNION, namesOf(type));
  return { fields: numberDictionaries(type.fields.map(column)), metadata };
}
