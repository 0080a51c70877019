import { toHalf } from '../../bytes/half.js';
import type { TypedArray } from '../../bytes/reinterpret.js';
import { isWide, NUMBERS, storageOf } from '../../schema/numbers.js';
import type { LeafNode } from '../../schema/types.js';
import { normalize } from '../../values/containers.js';
import { check, checkerOf } from '../../values/scalars.js';
import { writeUuid } from '../../values/uuid.js';
import type { ColumnParts } from '../column.js';
import { bytesForBits, ColumnBuilder, setBit } from './base.js';
import type { NullSlots } from './null-slots.js';

type Parts = Omit<ColumnParts, 'length'>;

/** 64-bit values as pairs of 32-bit words, low first, which generated code handles without a bigint. */
export const wordsOf = (values: TypedArray): Int32Array =>
  new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);

const NO_WORDS = /* @__PURE__ */ new Int32Array();

function storerOf(type: LeafNode): (value: unknown) => unknown {
  const checked = checkerOf(type);
  if (type.kind === 'f16') return (value) => toHalf(checked(value) as number);
  return isWide(storageOf(type)) ? (value) => BigInt(checked(value)!.valueOf() as number) : checked;
}

export class NumberBuilder extends ColumnBuilder<LeafNode> {
  values: TypedArray = new NUMBERS[storageOf(this.type)!].array();
  words: Int32Array | undefined;
  readonly #store = storerOf(this.type);
  readonly #wide = isWide(storageOf(this.type));

  protected resizeValues(capacity: number, exact: boolean): void {
    this.values = this.context.arena.resize(this.values, capacity, exact);
    if (this.#wide) this.words = capacity > 0 ? wordsOf(this.values) : NO_WORDS;
  }
  protected setValue(index: number, value: unknown): void {
    this.values[index] = this.#store(value) as number;
  }
  protected setZero(index: number): void {
    this.values[index] = this.#wide ? 0n : 0;
  }
  protected listZero({ words, wordPairs }: NullSlots): boolean {
    const { values } = this;
    const width = values.BYTES_PER_ELEMENT;
    if (width < 4) return false;
    (width === 4 ? words : wordPairs).push(this.words ?? (values instanceof Int32Array ? values : wordsOf(values)));
    return true;
  }
  protected finishValues(length: number): Parts {
    return { values: this.settle(this.values, length) };
  }
}

export class BitBuilder extends ColumnBuilder {
  values: Uint8Array = new Uint8Array();

  protected resizeValues(capacity: number, exact: boolean): void {
    this.values = this.context.arena.resize(this.values, bytesForBits(capacity), exact);
  }
  protected setValue(index: number, value: unknown): void {
    setBit(this.values, index, check.bool(value));
  }
  protected setZero(index: number): void {
    setBit(this.values, index, false);
  }
  protected listZero({ bits }: NullSlots): boolean {
    bits.push(this.values);
    return true;
  }
  protected finishValues(length: number): Parts {
    return { values: this.bitsOf(this.values, length) };
  }
}

export class UuidBuilder extends ColumnBuilder {
  values: Uint8Array = new Uint8Array();

  protected resizeValues(capacity: number, exact: boolean): void {
    this.values = this.context.arena.resize(this.values, 16 * capacity, exact);
  }
  protected setValue(index: number, value: unknown): void {
    writeUuid(this.values, 16 * index, value);
  }
  protected setZero(index: number): void {
    this.values.fill(0, 16 * index, 16 * index + 16);
  }
  protected listZero(): boolean {
    return false;
  }
  protected finishValues(length: number): Parts {
    return { values: this.settle(this.values, 16 * length) };
  }
}

export class ObjectBuilder extends ColumnBuilder {
  readonly values: unknown[] = [];
  /** An Array has no zeros to stand for null. */
  override unused = false;

  protected resizeValues(): void {
    // An Array grows by itself.
  }
  protected setValue(index: number, value: unknown): void {
    this.values[index] = (this.context.decoded ? value : normalize(this.schema, value)) ?? null;
  }
  protected setZero(index: number): void {
    this.values[index] = null;
  }
  protected listZero(): boolean {
    return false;
  }
  protected finishValues(length: number): Parts {
    return { values: this.values.slice(0, length) };
  }
  override reset(): void {
    this.values.length = 0;
    super.reset();
  }
}
