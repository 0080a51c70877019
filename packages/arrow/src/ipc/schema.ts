import { ByteloomError } from '@byteloom/core';
import { tooDeep } from '@byteloom/core/plugin';
import * as f from '@uwdata/flechette';
import { Type, type DataType, type Field, type IntType } from '@uwdata/flechette';
import { childrenOf, nameOf, type ArrowSchema } from '../arrays.js';
import { malformed, type FlatTable } from './flatbuffer.js';

function unionType(type: FlatTable, members: Field[]): DataType {
  const listed = type.integers(1);
  const ids = listed.length > 0 ? listed : [...members.keys()];
  const fits = ids.length === members.length && new Set(ids).size === ids.length && ids.every((id) => id >> 7 === 0);
  if (fits) return f.union(type.integer(0, 2) as 0, members, ids);
  throw malformed('the type ids of a Union do not match its members');
}

// Slots and defaults are those of Schema.fbs in the Arrow specification. flechette checks each setting's value.
const TYPES: Record<number, (type: FlatTable, children: Field[]) => DataType> = {
  [Type.Null]: f.nullType,
  [Type.Bool]: f.bool,
  [Type.Utf8]: f.utf8,
  [Type.LargeUtf8]: f.largeUtf8,
  [Type.Utf8View]: f.utf8View,
  [Type.Binary]: f.binary,
  [Type.LargeBinary]: f.largeBinary,
  [Type.BinaryView]: f.binaryView,
  [Type.Int]: (type) => f.int(type.integer(0, 4) as 8, type.integer(1, 1) !== 0),
  [Type.Float]: (type) => f.float(type.integer(0, 2) as 0),
  [Type.Decimal]: (type) => f.decimal(type.integer(0, 4), type.integer(1, 4), type.integer(2, 4, 128) as 128),
  [Type.Date]: (type) => f.date(type.integer(0, 2, 1) as 0),
  [Type.Time]: (type) => f.time(type.integer(0, 2, 1) as 0),
  [Type.Timestamp]: (type) => f.timestamp(type.integer(0, 2) as 0, type.string(1) || null),
  [Type.Duration]: (type) => f.duration(type.integer(0, 2, 1) as 0),
  [Type.Interval]: (type) => f.interval(type.integer(0, 2) as 0),
  [Type.FixedSizeBinary]: (type) => f.fixedSizeBinary(type.integer(0, 4)),
  [Type.FixedSizeList]: (type, [item]) => f.fixedSizeList(item!, type.integer(0, 4)),
  [Type.List]: (_, [item]) => f.list(item!),
  [Type.LargeList]: (_, [item]) => f.largeList(item!),
  [Type.ListView]: (_, [item]) => f.listView(item!),
  [Type.LargeListView]: (_, [item]) => f.largeListView(item!),
  [Type.Struct]: (_, children) => f.struct(children),
  [Type.Union]: unionType,
  [Type.RunEndEncoded]: (_, [ends, values]) => f.runEndEncoded(ends!, values!),
  [Type.Map]: (_, [entries]) => f.map(...(childrenOf(entries!.type) as [Field, Field])),
};

function readType(id: number, table: FlatTable | undefined, children: Field[]): DataType {
  if (!TYPES[id]) throw new ByteloomError('unsupported', `Arrow type ${id} is not one that this release knows`);
  try {
    const type = TYPES[id](table!, children);
    if (childrenOf(type).length === children.length && !('stride' in type && type.stride < 0)) return type;
  } catch (error) {
    if (error instanceof ByteloomError) throw error;
  }
  throw malformed(`the schema holds an impossible ${nameOf({ typeId: id })}`);
}

const readMetadata = (pairs: FlatTable[]) => new Map(pairs.map((pair) => [pair.string(0), pair.string(1)]));

export function readSchema(schema: FlatTable, maxDepth: number): ArrowSchema {
  function readField(field: FlatTable, depth: number): Field {
    if (depth > maxDepth) throw tooDeep(maxDepth);
    const children = field.tables(5).map((child) => readField(child, depth + 1));
    let type = readType(field.integer(2, 1), field.table(3), children);
    const encoding = field.table(4);
    if (encoding) {
      const index = encoding.table(1);
      type = f.dictionary(type, index && (readType(Type.Int, index, []) as IntType), false, encoding.integer(0, 8));
    }
    return f.field(field.string(0), type, field.integer(1, 1) !== 0, readMetadata(field.tables(6)));
  }

  if (schema.integer(0, 2) !== 0) {
    const advice = 'Have a little-endian machine write it again.';
    throw new ByteloomError('unsupported', 'the Arrow data is big-endian', { advice });
  }
  return { fields: schema.tables(1).map((field) => readField(field, 1)), metadata: readMetadata(schema.tables(2)) };
}
