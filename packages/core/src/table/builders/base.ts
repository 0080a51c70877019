import type { TypedArray } from '../../bytes/reinterpret.js';
import { ByteloomError } from '../../errors.js';
import type { BareNode, Schema } from '../../schema/types.js';
import { unwrap } from '../../schema/walk.js';
import type { Arena } from '../arena.js';
import { BitVector } from '../bit-vector.js';
import { Column, type ColumnParts } from '../column.js';
import type { NullSlots } from './null-slots.js';

export interface BuildContext {
  /** The memory of the table now being built. */
  arena: Arena;
  /** Values come from a decoder, so JavaScript values can be kept without a checked copy. */
  readonly decoded: boolean;
  /** How many builders `use` has been called on. */
  used: number;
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

/** A builder that has only had nulls keeps arrays of up to this many slots. Its first value then costs a copy. */
const MAX_KEPT_NULLS = 1 << 14;

/**
 * Fills a column slot by slot, in order. A builder keeps no length: writing slot `i` again discards what was
 * there, so a row that fails half way needs no undoing. Generated code writes to the public arrays directly.
 */
export abstract class ColumnBuilder<Type extends BareNode = BareNode> {
  capacity = 0;
  validity: Uint8Array | undefined;
  children: readonly ColumnBuilder[] = [];
  /**
   * In a nullable column: whether it has held nothing but nulls. Its memory is then all zeros, so another null needs
   * no writing. Most optional fields of real messages stay so.
   */
  unused: boolean;
  protected readonly type: Type;
  /** Whether the arrays are in the table's own memory, and so go to its columns without a copy. */
  protected exact = false;
  #finishedAllNull = false;

  constructor(
    readonly schema: Schema,
    readonly context: BuildContext,
  ) {
    const { type, nullable } = unwrap(schema);
    this.type = type as Type;
    this.validity = nullable ? new Uint8Array() : undefined;
    this.unused = !context.arena.transit;
  }

  /** Call before a value is first written to a nullable column. */
  use(): void {
    this.unused = false;
    this.context.used++;
  }

  /** Whether the column can do without memory of its own, as long as nobody looks at it. */
  get #isAllNull(): boolean {
    return this.unused && !!this.validity && this.context.arena.ordinary;
  }

  /** Makes room for `capacity` slots. `exact` says that this is the final length. */
  resize(capacity: number, exact: boolean): void {
    // It will probably stay so, and then these zeros serve again.
    if (this.#finishedAllNull && this.#isAllNull && !this.exact && capacity <= MAX_KEPT_NULLS) {
      if (capacity <= this.capacity) return;
      exact = false;
    }
    this.validity &&= this.context.arena.resize(this.validity, bytesForBits(capacity), exact);
    this.resizeValues(capacity, exact);
    this.capacity = capacity;
    this.exact = exact;
  }

  reserve(slots: number): void {
    if (slots <= this.capacity) return;
    this.resize(Math.min(Math.max(checkOffset(slots), 2 * this.capacity, 64), 2 ** 31 - 1), false);
  }

  /** Checks a row's value and stores it. */
  set(index: number, value: unknown): void {
    if (this.validity) {
      if (value == null) return this.setNull(index);
      if (this.unused) this.use();
      setBit(this.validity, index, true);
    }
    this.setValue(index, value);
  }

  /** Stores a null, or fills the slot under a null parent. */
  setNull(index: number): void {
    if (this.validity && this.unused) return;
    if (this.validity) setBit(this.validity, index, false);
    this.setZero(index);
  }

  /** Lists what `setNull` writes to. */
  listNull(slots: NullSlots): void {
    if (this.validity && this.unused) return;
    if (!this.listZero(slots)) slots.others.push(this);
    else if (this.validity) slots.bits.push(this.validity);
  }

  /** The builder may go on afterwards: arrays that it shares with the column are full, so growing copies them. */
  finish(length: number): Column {
    const { arena } = this.context;
    this.#finishedAllNull = this.#isAllNull;
    if (this.#finishedAllNull) return new Column(this.schema, length, arena.lease);
    const { capacity, exact } = this;
    if (arena.transit ? capacity === 0 : exact ? capacity !== length : !arena.keepsArrays) this.resize(length, true);
    const validity = this.validity && this.bitsOf(this.validity, length);
    const { values, offsets, data, children } = this.finishValues(length);
    return new Column(this.schema, { length, validity, values, offsets, data, children }, arena.lease);
  }

  /** Lets go of what it shares with the finished column, to start on another. */
  reset(): void {
    if (this.exact) this.resize(0, false);
    for (const child of this.children) child.reset();
  }

  /** The first `length` items, in the table's own memory. */
  protected settle<T extends TypedArray>(array: T, length: number): T {
    const { arena } = this.context;
    if (arena.transit) return array.subarray(0, length) as T;
    return this.exact ? array : arena.resize(array, length, true);
  }

  protected bitsOf(bytes: Uint8Array, length: number): BitVector {
    const settled = this.settle(bytes, bytesForBits(length));
    // The spare bits may be an earlier table's.
    if (length & 7) settled[length >>> 3]! &= (1 << (length & 7)) - 1;
    return BitVector.over(settled, length);
  }

  /** Lists what `setZero` writes to, if `NullSlots` can do that for it. */
  protected abstract listZero(slots: NullSlots): boolean;
  protected abstract resizeValues(capacity: number, exact: boolean): void;
  protected abstract setValue(index: number, value: unknown): void;
  protected abstract setZero(index: number): void;
  protected abstract finishValues(length: number): Omit<ColumnParts, 'length'>;
}
