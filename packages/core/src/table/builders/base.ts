import { ByteloomError } from '../../errors.js';
import type { BareNode, Schema } from '../../schema/types.js';
import { unwrap } from '../../schema/walk.js';
import type { Arena } from '../arena.js';
import { BitVector } from '../bit-vector.js';
import { Column, type ColumnParts } from '../column.js';

export interface BuildContext {
  readonly arena: Arena;
  /** Values come from a decoder, so JavaScript values can be kept without a checked copy. */
  readonly decoded: boolean;
  builderOf(schema: Schema): ColumnBuilder;
}

export function setBit(bytes: Uint8Array, index: number, value: boolean): void {
  if (value) bytes[index >>> 3]! |= 1 << (index & 7);
  else bytes[index >>> 3]! &= ~(1 << (index & 7));
}

/** Copies bits to those from `index`, a byte at a time between the edges. */
export function copyBits(target: Uint8Array, index: number, source: BitVector): void {
  const { bytes, offset, length } = source;
  let done = 0;
  for (; done < length && (index + done) & 7; done++) setBit(target, index + done, source.get(done));
  const whole = (length - done) >>> 3;
  const [from, shift, to] = [(offset + done) >>> 3, (offset + done) & 7, (index + done) >>> 3];
  if (shift === 0) target.set(bytes.subarray(from, from + whole), to);
  else for (let k = 0; k < whole; k++) target[to + k] = (bytes[from + k]! | (bytes[from + k + 1]! << 8)) >> shift;
  for (done += 8 * whole; done < length; done++) setBit(target, index + done, source.get(done));
}

export const bytesForBits = (bits: number): number => Math.ceil(bits / 8);

/** The next size for something that holds `capacity` and needs `needed`. Offsets are 32 bits, as in Arrow. */
export function grownSize(capacity: number, needed: number): number {
  if (needed < 2 ** 31) return Math.min(Math.max(needed, 2 * capacity, 64), 2 ** 31 - 1);
  const advice = 'Read the data in batches with decodeStream.';
  throw new ByteloomError('limit', 'a column holds at most 2^31 - 1 items or bytes', { advice });
}

/**
 * Fills a column slot by slot, in order. A builder keeps no length: writing slot `i` again discards what was
 * there, so a row that fails half way needs no undoing. Generated code writes to the public arrays directly.
 */
export abstract class ColumnBuilder<Type extends BareNode = BareNode> {
  capacity = 0;
  validity: Uint8Array | undefined;
  children: readonly ColumnBuilder[] = [];
  protected readonly type: Type;

  constructor(
    readonly schema: Schema,
    protected readonly context: BuildContext,
  ) {
    const { type, nullable } = unwrap(schema);
    this.type = type as Type;
    this.validity = nullable ? new Uint8Array() : undefined;
  }

  /** Makes room for `capacity` slots. `exact` says that this is the final length. */
  resize(capacity: number, exact: boolean): void {
    this.validity &&= this.context.arena.resize(this.validity, bytesForBits(capacity), exact);
    this.resizeValues(capacity, exact);
    this.capacity = capacity;
  }

  reserve(slots: number): void {
    if (slots > this.capacity) this.resize(grownSize(this.capacity, slots), false);
  }

  /** Checks a row's value and stores it. */
  set(index: number, value: unknown): void {
    if (this.validity) {
      if (value == null) return this.setNull(index);
      setBit(this.validity, index, true);
    }
    this.setValue(index, value);
  }

  /** Stores a null, or fills the slot under a null parent. */
  setNull(index: number): void {
    if (this.validity) setBit(this.validity, index, false);
    this.setZero(index);
  }

  /** Copies a column of the same layout to the slots from `index`. */
  copy(index: number, column: Column): void {
    if (this.validity) copyBits(this.validity, index, column.validity!);
    this.copyValues(index, column);
  }

  finish(length: number): Column {
    const validity = this.validity && this.bitsOf(this.validity, length);
    return new Column(this.schema, { length, validity, ...this.finishValues(length) });
  }

  protected bitsOf(bytes: Uint8Array, length: number): BitVector {
    return BitVector.view(this.context.arena.settle(bytes, bytesForBits(length)), length);
  }

  protected abstract resizeValues(capacity: number, exact: boolean): void;
  protected abstract setValue(index: number, value: unknown): void;
  protected abstract setZero(index: number): void;
  protected abstract copyValues(index: number, column: Column): void;
  protected abstract finishValues(length: number): Omit<ColumnParts, 'length'>;
}
