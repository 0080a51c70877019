import { copyRun, LONG_RUN } from '../../bytes/copy.js';
import { viewOf } from '../../bytes/input.js';
import { checkUtf8, writeUtf8 } from '../../bytes/utf8.js';
import { within } from '../../errors.js';
import type { BareNode, LeafNode, ListNode, MapNode, StructNode, VectorNode } from '../../schema/types.js';
import { checkList, checkMap, checkRecord, getField } from '../../values/containers.js';
import { check } from '../../values/scalars.js';
import type { Column, ColumnParts } from '../column.js';
import { childFields } from '../layout.js';
import { ColumnBuilder, grownSize } from './base.js';
import { giveScratch, scratchOf, takeScratch } from './scratch.js';

type Parts = Omit<ColumnParts, 'length'>;

function setWithin(builder: ColumnBuilder, index: number, value: unknown, step: string | number): void {
  try {
    builder.set(index, value);
  } catch (error) {
    throw within(error, step);
  }
}

abstract class OffsetBuilder<Type extends BareNode> extends ColumnBuilder<Type> {
  offsets: Int32Array = new Int32Array(1);
  override children = childFields(this.schema).map(({ type }) => this.context.builderOf(type));

  protected resizeValues(capacity: number, exact: boolean): void {
    this.offsets = this.context.arena.resize(this.offsets, capacity + 1, exact);
  }

  /** Gives slot `index` room for `count` items and returns where they start. */
  protected open(index: number, count: number): number {
    const start = this.offsets[index]!;
    this.reserveItems(start + count);
    this.offsets[index + 1] = start + count;
    return start;
  }
  protected reserveItems(count: number): void {
    for (const child of this.children) child.reserve(count);
  }
  protected setZero(index: number): void {
    this.offsets[index + 1] = this.offsets[index]!;
  }
  protected copyValues(index: number, column: Column): void {
    const offsets = column.offsets!;
    const [from, to] = [offsets[0]!, offsets[column.length]!];
    const start = this.offsets[index]!;
    this.reserveItems(start + to - from);
    for (let i = 1; i <= column.length; i++) this.offsets[index + i] = offsets[i]! - from + start;
    this.copyItems(start, column, from, to);
  }
  protected copyItems(start: number, column: Column, from: number, to: number): void {
    this.children.forEach((child, k) => child.copy(start, column.children[k]!.slice(from, to)));
  }
  protected finishValues(length: number): Parts {
    const offsets = this.context.arena.settle(this.offsets, length + 1);
    return { offsets, children: this.children.map((child) => child.finish(offsets[length]!)) };
  }
}

/** Spare bytes after the text, so that a code such as "SFO" can be stored as one word. */
const SLACK = 4;

export class BytesBuilder extends OffsetBuilder<LeafNode> {
  #scratch = takeScratch();

  protected override reserveItems(count: number): void {
    const { data } = this.#scratch;
    if (count + SLACK <= data.length) return;
    // Four bytes a slot is the first guess, which spares most of the small steps of doubling.
    this.#scratch = scratchOf(grownSize(Math.max(data.length, 2 * this.capacity), count) + SLACK);
    this.#scratch.data.set(data);
  }

  /** Stores input bytes as UTF-8 text, checking them on the way. */
  putText(index: number, bytes: Uint8Array, view: DataView, from: number, to: number): void {
    const { offsets } = this;
    const start = offsets[index]!;
    const length = to - from;
    if (start + length + SLACK > this.#scratch.data.length) this.reserveItems(start + length);
    offsets[index + 1] = start + length;
    const target = this.#scratch.view;
    if (length < 4 && from + 4 <= bytes.length) {
      const word = view.getInt32(from, true);
      target.setInt32(start, word, true);
      if ((word & (0x808080 >> (24 - 8 * length))) === 0) return;
    } else if (copyRun(view, from, target, start, length) === 0) return;
    checkUtf8(bytes, from, to);
  }

  putBytes(index: number, bytes: Uint8Array, view: DataView, from: number, to: number): void {
    const start = this.open(index, to - from);
    if (to - from > LONG_RUN) this.#scratch.data.set(bytes.subarray(from, to), start);
    else copyRun(view, from, this.#scratch.view, start, to - from);
  }

  protected setValue(index: number, value: unknown): void {
    if (this.type.kind === 'bytes') {
      const bytes = check.bytes(value);
      const start = this.open(index, bytes.length);
      return this.#scratch.data.set(bytes, start);
    }
    const text = this.type.kind === 'decimal' ? check.decimal(value) : check.string(value);
    const start = this.open(index, 3 * text.length);
    this.offsets[index + 1] = writeUtf8(this.#scratch.data, start, text);
  }
  protected override copyItems(start: number, { data }: Column, from: number, to: number): void {
    this.#scratch.data.set(data!.subarray(from, to), start);
  }
  protected override finishValues(length: number): Parts {
    const { offsets } = super.finishValues(length);
    const data = this.context.arena.resize(this.#scratch.data, offsets![length]!, true);
    giveScratch(this.#scratch);
    this.#scratch = { data, view: viewOf(data) };
    return { offsets, data };
  }
}

export class ListBuilder extends OffsetBuilder<ListNode | VectorNode> {
  protected setValue(index: number, value: unknown): void {
    const items = checkList(this.type, value);
    const start = this.open(index, items.length);
    for (let i = 0; i < items.length; i++) setWithin(this.children[0]!, start + i, items[i], i);
  }
}

export class MapBuilder extends OffsetBuilder<MapNode> {
  protected setValue(index: number, value: unknown): void {
    const map = checkMap(value);
    const start = this.open(index, map.size);
    let i = 0;
    for (const entry of map) {
      this.children.forEach((child, side) => setWithin(child, start + i, entry[side], i));
      i++;
    }
  }
}

/** Records and lists of a fixed length: children that grow in step with their parent, with no offsets. */
export class InlineBuilder extends ColumnBuilder<StructNode | ListNode | VectorNode> {
  override children = childFields(this.schema).map(({ type }) => this.context.builderOf(type));
  readonly #width = this.type.kind === 'struct' ? 1 : this.type.length!;

  protected resizeValues(capacity: number, exact: boolean): void {
    const slots = capacity * this.#width;
    if (slots >= 2 ** 31) grownSize(0, slots);
    for (const child of this.children) child.resize(slots, exact);
  }
  protected setValue(index: number, value: unknown): void {
    const { type, children } = this;
    if (type.kind === 'struct') {
      const row = checkRecord(value);
      for (let k = 0; k < children.length; k++) {
        const { name } = type.fields[k]!;
        setWithin(children[k]!, index, getField(row, name), name);
      }
    } else {
      const items = checkList(type, value);
      for (let i = 0; i < items.length; i++) setWithin(children[0]!, index * this.#width + i, items[i], i);
    }
  }
  protected setZero(index: number): void {
    for (const child of this.children) for (let i = 0; i < this.#width; i++) child.setNull(index * this.#width + i);
  }
  protected copyValues(index: number, column: Column): void {
    this.children.forEach((child, k) => child.copy(index * this.#width, column.children[k]!));
  }
  protected finishValues(length: number): Parts {
    return { children: this.children.map((child) => child.finish(length * this.#width)) };
  }
}
