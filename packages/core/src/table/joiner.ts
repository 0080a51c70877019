import { copyBytes } from '../bytes/copy.js';
import { toBytes } from '../bytes/input.js';
import type { TypedArray, TypedArrayClass } from '../bytes/reinterpret.js';
import type { Schema } from '../schema/types.js';
import { unwrap } from '../schema/walk.js';
import type { Arena } from './arena.js';
import { BitVector } from './bit-vector.js';
import { bytesForBits, checkOffset, setBit } from './builders/base.js';
import { checkAttached, Column, type ColumnParts } from './column.js';
import { childFields, slotWidth } from './layout.js';

/** Copies bits to those from `index`, a byte at a time between the edges. */
function copyBits(target: Uint8Array, index: number, source: BitVector): void {
  const { bytes, offset, length } = source;
  let done = 0;
  for (; done < length && (index + done) & 7; done++) setBit(target, index + done, source.get(done));
  const whole = (length - done) >>> 3;
  const [from, shift, to] = [(offset + done) >>> 3, (offset + done) & 7, (index + done) >>> 3];
  if (shift === 0) target.set(bytes.subarray(from, from + whole), to);
  else for (let k = 0; k < whole; k++) target[to + k] = (bytes[from + k]! | (bytes[from + k + 1]! << 8)) >> shift;
  for (done += 8 * whole; done < length; done++) setBit(target, index + done, source.get(done));
}

function copyOffsets(target: Int32Array, index: number, source: Int32Array): void {
  const shift = target[index]! - source[0]!;
  for (let i = 1; i < source.length; i++) target[index + i] = source[i]! + shift;
}

const sumOf = <T>(items: readonly T[], size: (item: T) => number) => items.reduce((sum, item) => sum + size(item), 0);

/** Copies columns of one layout, one after another, straight into their final memory. */
export class ColumnJoiner {
  #length = 0;
  readonly #memory: { [Part in 'validity' | 'values' | 'offsets' | 'data']?: Uint8Array } = {};
  readonly #objects: unknown[] = [];
  readonly #children: ColumnJoiner[];
  /** The kind of array that the columns' values are in. */
  #type: unknown;

  constructor(
    private readonly schema: Schema,
    private readonly arena: Arena,
  ) {
    this.#children = childFields(schema).map(({ type }) => new ColumnJoiner(type, arena));
  }

  /** Appends at least one column. An array that has to grow is made `growth` times as large as it needs to be. */
  append(columns: readonly Column[], growth: number): void {
    const { validity, values, offsets, data } = checkAttached(columns[0]!);
    const first = this.#length;
    const length = (this.#length = checkOffset(first + sumOf(columns, (column) => checkAttached(column).length)));
    const room = (part: 'validity' | 'values' | 'offsets' | 'data', size: number) => this.#room(part, size, growth);
    const each = (copy: (column: Column, index: number) => void) =>
      columns.reduce((index, column) => (copy(checkAttached(column), index), index + column.length), first);
    this.#type = values?.constructor;

    if (validity) {
      const bits = room('validity', bytesForBits(length));
      each((column, index) => copyBits(bits, index, column.validity!));
    }
    if (values instanceof BitVector) {
      const bits = room('values', bytesForBits(length));
      each((column, index) => copyBits(bits, index, column.values as BitVector));
    } else if (Array.isArray(values)) {
      each((column) => (column.values as unknown[]).forEach((value) => this.#objects.push(value)));
    } else if (values) {
      const width = values.BYTES_PER_ELEMENT * this.#width;
      const bytes = room('values', length * width);
      each((column, index) => copyBytes(bytes, index * width, toBytes(column.values as TypedArray)));
    }

    const bounds = (column: Column) => [column.offsets?.[0], column.offsets?.[column.length]] as [number, number];
    if (offsets) {
      const { buffer, byteOffset } = room('offsets', 4 * (length + 1));
      const ends = new Int32Array(buffer, byteOffset, length + 1);
      const end = checkOffset(ends[first]! + sumOf(columns.map(bounds), ([from, to]) => to - from));
      each((column, index) => copyOffsets(ends, index, column.offsets!));
      const bytes = data && room('data', end);
      if (bytes) each((column, index) => copyBytes(bytes, ends[index]!, column.data!.subarray(...bounds(column))));
    }
    this.#children.forEach((child, k) => {
      child.append(
        columns.map((column) => (offsets ? column.children[k]!.slice(...bounds(column)) : column.children[k]!)),
        growth,
      );
    });
  }

  finish(): Column {
    const [length, type] = [this.#length, this.#type];
    const { validity, values, offsets: ends, data } = this.#memory;
    const offsets = ends && new Int32Array(ends.buffer, ends.byteOffset, length + 1);
    const valuesOf = ({ buffer, byteOffset }: Uint8Array) =>
      type === BitVector
        ? BitVector.view(values!, length)
        : new (type as TypedArrayClass)(buffer, byteOffset, length * this.#width);
    const parts: ColumnParts = {
      length,
      validity: validity && BitVector.view(validity, length),
      values: type === Array ? this.#objects : values && (valuesOf(values) as ColumnParts['values']),
      offsets,
      data: data?.subarray(0, offsets![length]),
      children: this.#children.map((child) => child.finish()),
    };
    return new Column(this.schema, parts, this.arena.lease);
  }

  get #width(): number {
    return slotWidth(unwrap(this.schema).type);
  }

  #room(part: 'validity' | 'values' | 'offsets' | 'data', size: number, growth: number): Uint8Array {
    const old = this.#memory[part];
    if (old && old.length >= size) return old;
    const bytes = this.arena.allocate(Math.max(size, Math.min(Math.ceil(size * growth), 2 ** 31)));
    if (old) bytes.set(old);
    return (this.#memory[part] = bytes);
  }
}
