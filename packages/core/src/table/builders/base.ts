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

export const bytesForBits = (bits: number): number => Math.ceil(bits / 8);

/** Refuses more items or bytes than a column's offsets can count. They are 32 bits, as in Arrow. */
export function checkOffset(count: number): number {
  if (count < 2 ** 31) return count;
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
    if (slots <= this.capacity) return;
    this.resize(Math.min(Math.max(checkOffset(slots), 2 * this.capacity, 64), 2 ** 31 - 1), false);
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

  /** The builder keeps the finished arrays, as settling may free its own. They are full, so going on copies them. */
  finish(length: number): Column {
    const validity = this.validity && this.bitsOf(this.validity, length);
    [this.validity, this.capacity] = [validity?.bytes, length];
    return new Column(this.schema, { length, validity, ...this.finishValues(length) }, this.context.arena.lease);
  }

  protected bitsOf(bytes: Uint8Array, length: number): BitVector {
    return BitVector.view(this.context.arena.settle(bytes, bytesForBits(length)), length);
  }

  protected abstract resizeValues(capacity: number, exact: boolean): void;
  protected abstract setValue(index: number, value: unknown): void;
  protected abstract setZero(index: number): void;
  protected abstract finishValues(length: number): Omit<ColumnParts, 'length'>;
}
