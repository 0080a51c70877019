import { detached, isShared, toBytes } from '../bytes/input.js';
import { allocatorOf, type MemoryOptions } from '../bytes/memory.js';
import type { TypedArray } from '../bytes/reinterpret.js';
import type { EnumNode, Infer, NumberArrays, NumberKind, Schema } from '../schema/types.js';
import { typeName, unwrap } from '../schema/walk.js';
import { SHARE, type Shareable } from '../share.js';
import { ByteloomError } from '../errors.js';
import { BitVector } from './bit-vector.js';
import { dictionaryOf, type Dictionary } from './dictionary.js';
import { getterOf, type Getter } from './getters.js';
import { childFields, columnLayout, slotWidth } from './layout.js';
import { checkLease, plainLease, type Lease } from './lease.js';
import { checkTableOptions } from './options.js';
import { cellTexts, PREVIEW_ROWS, printAsText } from './print.js';
import { checkIndex, sliceBounds } from './range.js';
import { generatedRows } from './row-function.js';
import { zeroParts } from './zeros.js';

type Inner<S> = S extends { kind: 'nullable'; inner: infer I } ? (Schema extends I ? Schema : Inner<I>) : S;
type KindOf<S> = Inner<S> extends { kind: infer Kind } ? Kind : never;
type AnyValues = TypedArray | BitVector | unknown[] | undefined;

type ValuesOf<T> = T extends { kind: infer Kind extends NumberKind }
  ? NumberArrays[Kind]
  : T extends EnumNode<infer Base extends NumberKind>
    ? NumberArrays[Base]
    : T extends { kind: 'timestamp' | 'duration' }
      ? BigInt64Array
      : T extends { kind: 'bool' }
        ? BitVector
        : T extends { kind: 'uuid' }
          ? Uint8Array
          : T extends { kind: 'any' }
            ? unknown[]
            : T extends { kind: 'lazy' }
              ? AnyValues
              : undefined;

type DataOf<Kind> = Kind extends 'string' | 'decimal' | 'bytes' ? Uint8Array : undefined;
type OffsetsOf<Kind> = Kind extends 'string' | 'decimal' | 'bytes' | 'map'
  ? Int32Array
  : Kind extends 'list' | 'vector'
    ? Int32Array | undefined
    : undefined;

/** The schemas of a column's children, by name. */
export type ChildrenOf<S> = [Inner<S>] extends [{ kind: 'struct'; '~fields'?: infer Fields }]
  ? unknown extends Fields
    ? Record<string, Schema>
    : NonNullable<Fields>
  : [Inner<S>] extends [{ item: infer Item }]
    ? { item: Item }
    : [Inner<S>] extends [{ key: infer Key; value: infer Value }]
      ? { key: Key; value: Value }
      : Record<string, Schema>;

export type AsSchema<S> = S extends Schema ? S : Schema;

/** A column's memory, in Arrow's layout. */
export interface ColumnParts {
  readonly length: number;
  readonly validity?: BitVector | undefined;
  readonly values?: AnyValues;
  readonly offsets?: Int32Array | undefined;
  readonly data?: Uint8Array | undefined;
  readonly children?: readonly Column[];
}

type ColumnMemory = Omit<ColumnParts, 'length'>;

const MEMORY = Symbol('memory');

function live(column: Column): ColumnMemory {
  checkLease(column.lease);
  return column[MEMORY] ?? allocateZeros(column);
}

function allocateZeros(column: Column): ColumnMemory {
  const childOf = (schema: Schema, length: number) => new Column(schema, length, column.lease);
  return (column[MEMORY] = zeroParts(column.schema, column.length, childOf));
}

// Own and enumerable, so that cloning carries them, and getters, so that they refuse after a release.
// prettier-ignore
const ACCESSORS = {
  validity: { enumerable: true, get(this: Column) { return live(this).validity; } },
  values: { enumerable: true, get(this: Column) { return live(this).values; } },
  offsets: { enumerable: true, get(this: Column) { return live(this).offsets; } },
  data: { enumerable: true, get(this: Column) { return live(this).data; } },
  children: { enumerable: true, get(this: Column) { return live(this).children; } },
};

/** The values of one field, in Apache Arrow's memory layout. */
export class Column<S extends Schema = Schema> implements Shareable, Iterable<Infer<S>> {
  readonly '~shareable' = 'Column';
  readonly schema: S;
  readonly length: number;
  /** A set bit for each value that is not null. Every nullable column has one, and no other. */
  declare readonly validity: S extends { kind: 'nullable' }
    ? BitVector
    : S extends { kind: 'lazy' }
      ? BitVector | undefined
      : undefined;
  /** Fixed-width values. A null reads as zero here. */
  declare readonly values: ValuesOf<Inner<S>>;
  /** Value `i` runs from `offsets[i]` to `offsets[i + 1]` in `data` or in the children. Fixed lengths have none. */
  declare readonly offsets: OffsetsOf<KindOf<S>>;
  /** The bytes of all strings, decimals or byte strings. */
  declare readonly data: DataOf<KindOf<S>>;
  declare readonly children: readonly Column[];
  /** @internal */
  readonly lease: Lease;
  /** @internal Not a private field, which a Proxy could not reach. */
  declare [MEMORY]: ColumnMemory | undefined;
  #getter: Getter | undefined;

  /** @internal A length alone stands for that many nulls, whose memory and children are made when first asked for. */
  constructor(schema: S, given: ColumnParts | number, lease = plainLease()) {
    this.schema = schema;
    this.lease = lease;
    if (typeof given === 'number') {
      this.length = given;
      this[MEMORY] = undefined;
      Object.defineProperty(this, 'children', ACCESSORS.children);
      Object.defineProperty(this, 'validity', ACCESSORS.validity);
      Object.defineProperty(this, 'values', ACCESSORS.values);
      Object.defineProperty(this, 'offsets', ACCESSORS.offsets);
      Object.defineProperty(this, 'data', ACCESSORS.data);
      return;
    }
    const { length, validity, values, offsets, data, children = [] } = given;
    this.length = length;
    this[MEMORY] = { validity, values, offsets, data, children };
    // Defining a getter is slow, and a table may have hundreds of columns, so only the parts that it has get one.
    // A loop over the names would be slow too.
    const parts = this as Partial<Record<keyof ColumnMemory, unknown>>;
    parts.children = children;
    if (validity) Object.defineProperty(this, 'validity', ACCESSORS.validity);
    else parts.validity = undefined;
    if (values) Object.defineProperty(this, 'values', ACCESSORS.values);
    else parts.values = undefined;
    if (offsets) Object.defineProperty(this, 'offsets', ACCESSORS.offsets);
    else parts.offsets = undefined;
    if (data) Object.defineProperty(this, 'data', ACCESSORS.data);
    else parts.data = undefined;
  }

  /** @internal Lets go of its memory and its children's, and lists the buffers of each lease. */
  detach(buffers: Map<Lease, ArrayBufferLike[]>): void {
    const list = buffers.get(this.lease) ?? buffers.set(this.lease, []).get(this.lease)!;
    const memory = this[MEMORY] ?? {};
    for (const part of Object.values(memory)) {
      const view: unknown = part instanceof BitVector ? part.bytes : part;
      if (ArrayBuffer.isView(view)) list.push(view.buffer);
    }
    [this[MEMORY], this.#getter] = [{}, undefined];
    for (const child of memory.children ?? []) child.detach(buffers);
  }

  get nullCount(): number {
    checkLease(this.lease);
    return (this as Column).validity?.count(false) ?? 0;
  }

  /** A record's field by name, a list's `'item'`, or a map's `'key'` or `'value'`. */
  child<Name extends keyof ChildrenOf<S> & string>(name: Name): Column<AsSchema<ChildrenOf<S>[Name]>> {
    checkLease(this.lease);
    const names = childFields(this.schema).map((field) => field.name);
    const child = this.children[names.indexOf(name)];
    if (child) return child as never;
    throw new ByteloomError('schema', `there is no child ${JSON.stringify(name)} among ${JSON.stringify(names)}`);
  }

  get(index: number): Infer<S> {
    checkAttached(this as Column);
    return this.read(checkIndex(index, this.length));
  }

  /** @internal Reads without checking the index or the memory. */
  get read(): Getter {
    return (this.#getter ??= getterOf(this as Column));
  }

  toArray(): Infer<S>[] {
    const generated = generatedRows(checkAttached(this as Column));
    if (generated) return generated;
    const { read, length } = this;
    const values = [];
    for (let index = 0; index < length; index++) values.push(read(index));
    return values;
  }

  /** A view of a range, on the same memory. Bounds work as in Array's `slice`. */
  slice(start?: number, end?: number): Column<S> {
    const { validity, values, offsets, data, children } = checkAttached(this as Column);
    const [from, to] = sliceBounds(this.length, start, end);
    const width = slotWidth(unwrap(this.schema).type);
    const parts = {
      length: to - from,
      validity: validity?.slice(from, to),
      values: ArrayBuffer.isView(values) ? values.subarray(from * width, to * width) : values?.slice(from, to),
      offsets: offsets?.subarray(from, to + 1),
      data,
      children: offsets ? children : children.map((child) => child.slice(from * width, to * width)),
    };
    return new Column(this.schema, parts, this.lease);
  }

  /**
   * A text column as integers, so that grouping needs no string for each row. The codes are in shared memory if the
   * column is, unless `memory` says otherwise. Throws `schema` for a column that is not of strings or decimals.
   */
  toDictionary(memory?: MemoryOptions): Dictionary {
    const { schema, length, validity, offsets, data } = checkAttached(this as Column);
    if (columnLayout(schema) !== 'text') {
      const advice = "Numbers and enums are in `values` already; for a list of text, use child('item').";
      throw new ByteloomError('schema', `toDictionary needs a column of text, found ${typeName(schema)}`, { advice });
    }
    checkTableOptions(memory);
    const { buffer, byteOffset } = allocatorOf(memory ?? { shared: isShared(data!.buffer) })(4 * length);
    // The allocator may have grown a WebAssembly memory that holds the column.
    checkAttached(this as Column);
    return dictionaryOf(new Int32Array(buffer, byteOffset, length), data!, offsets!, validity);
  }

  *[Symbol.iterator](): Iterator<Infer<S>> {
    checkLease(this.lease);
    for (let index = 0; index < this.length; index++) yield this.get(index);
  }

  toString(): string {
    const cells = cellTexts(this.slice(0, PREVIEW_ROWS) as Column);
    if (this.length > PREVIEW_ROWS) cells.push(`… ${this.length - PREVIEW_ROWS} more`);
    return `Column<${typeName(this.schema)}>(${this.length}) [${cells.join(', ')}]`;
  }

  [SHARE](): { memory: ArrayBufferView[] } {
    const { schema, length, validity, values, offsets, data, children } = checkAttached(this as Column);
    const [from, to] = [offsets?.[0], offsets?.[length]];
    const nested = [validity, values, ...(offsets ? children.map((child) => child.slice(from, to)) : children)];
    // The first offset is left out, as it is also the last one of the slice before.
    const memory: ArrayBufferView[] = [offsets?.subarray(1), data?.subarray(from, to)].filter((view) => !!view);
    // JavaScript values cannot be shared, and ordinary memory in their place lets a pool say so.
    if (columnLayout(schema) === 'objects') memory.push(new Uint8Array(1));
    for (const part of nested) {
      if (ArrayBuffer.isView(part)) memory.push(part);
      else if (part && !Array.isArray(part)) memory.push(...part[SHARE]().memory);
    }
    return { memory };
  }

  static {
    printAsText(this);
  }
}

/** Lost memory has a length of zero, and would otherwise read as `undefined` or as nothing. */
export function checkAttached(column: Column): Column {
  checkLease(column.lease);
  const memory = column[MEMORY];
  if (!memory || column.length === 0) return column;
  const { validity, values, offsets, data } = memory;
  const stored = values instanceof BitVector ? values.bytes : values;
  if (stored?.length === 0 || offsets?.length === 0 || validity?.bytes.length === 0) throw detached();
  if (data?.length === 0) toBytes(data);
  for (const child of column.children) checkAttached(child);
  return column;
}
