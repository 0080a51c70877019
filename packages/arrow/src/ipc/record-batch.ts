import { ByteloomError } from '@byteloom/core';
import { Type, UnionMode, Version, type DataType } from '@uwdata/flechette';
import { childrenOf, type ArrowArray, type Budget } from '../arrays.js';
import { decompress } from './decompress.js';
import { malformed, type FlatTable } from './flatbuffer.js';

export interface Message {
  readonly version: number;
  readonly kind: number;
  readonly header: FlatTable;
  readonly body: Uint8Array;
}

export type Dictionaries = Map<number, { data: ArrowArray[] }>;

/** A record batch. A column is cut out, and decompressed, only when it is asked for. */
export interface RecordBatch {
  readonly length: number;
  column(index: number): ArrowArray;
}

type Part = 'validity' | 'values' | 'offsets' | 'sizes' | 'typeIds';

/** The buffers that a type has in a message, in order. */
function partsOf(type: DataType, version: number): Part[] {
  switch (type.typeId) {
    case Type.Null:
    case Type.RunEndEncoded:
      return [];
    case Type.Struct:
    case Type.FixedSizeList:
      return ['validity'];
    case Type.List:
    case Type.LargeList:
    case Type.Map:
      return ['validity', 'offsets'];
    case Type.ListView:
    case Type.LargeListView:
      return ['validity', 'offsets', 'sizes'];
    case Type.Union:
      return (['validity', 'typeIds', 'offsets'] as Part[]).slice(
        version < Version.V5 ? 0 : 1,
        type.mode === UnionMode.Dense ? 3 : 2,
      );
    default:
      return 'offsets' in type ? ['validity', 'offsets', 'values'] : ['validity', 'values'];
  }
}

function checkLength(length: number): number {
  if (length < 0) throw malformed(`a record batch has a length of ${length}`);
  if (length < 2 ** 31) return length;
  const advice = 'Write it in smaller batches.';
  throw new ByteloomError('limit', `a record batch holds ${length} values, and the most is 2^31 - 1`, { advice });
}

export function readRecordBatch(
  { header, body, version }: Message,
  types: DataType[],
  dictionaries: Dictionaries,
  budget: Budget,
): RecordBatch {
  const [nodes, regions, variadic] = [header.structs(1, 2), header.structs(2, 2), header.structs(4, 1)].map((list) =>
    list.reverse(),
  ) as [number[][], number[][], number[][]];
  const method = header.table(3)?.integer(0, 1);
  const disagrees = () => malformed('a record batch does not match the schema');

  function next(list: number[][]): [number, number] {
    if (list.length === 0) throw disagrees();
    return list.pop() as [number, number];
  }

  function buffer(): () => Uint8Array {
    const [start, size] = next(regions);
    if (start < 0 || size < 0 || start + size > body.length) throw malformed('a buffer lies outside its record batch');
    const bytes = body.subarray(start, start + size);
    return () => (method === undefined ? bytes : decompress(bytes, method, budget));
  }

  function array(type: DataType, expected?: number): () => ArrowArray {
    const [length, nullCount] = next(nodes);
    if (checkLength(length) !== (expected ?? length)) throw disagrees();
    const parts = partsOf(type, version).map((part) => [part, buffer()] as const);
    const data: (() => Uint8Array)[] = [];
    if (type.typeId === Type.Utf8View || type.typeId === Type.BinaryView) {
      for (let [count] = next(variadic); count > 0; count--) data.push(buffer());
    }
    const children = childrenOf(type).map((child) => array(child.type));
    return () => ({
      length,
      nullCount,
      ...Object.fromEntries(parts.map(([part, read]) => [part, read()])),
      data: data.map((read) => read()),
      children: children.map((read) => read()),
      dictionary: type.typeId === Type.Dictionary ? dictionaries.get(type.id) : undefined,
    });
  }

  const length = checkLength(header.integer(0, 8));
  const columns = types.map((type) => array(type, length));
  if (nodes.length + regions.length > 0) throw disagrees();
  return { length, column: (index) => columns[index]!() };
}
