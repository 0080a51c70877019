import { copyBytes, copyRun, LONG_RUN } from '../../bytes/copy.js';
import { checkUtf8, writeUtf8 } from '../../bytes/utf8.js';
import { within } from '../../errors.js';
import type { BareNode, LeafNode, ListNode, MapNode, StructNode, VectorNode } from '../../schema/types.js';
import { checkList, checkMap, checkRecord, getField } from '../../values/containers.js';
import { check } from '../../values/scalars.js';
import type { ColumnParts } from '../column.js';
import { childFields } from '../layout.js';
import { checkOffset, ColumnBuilder } from './base.js';
import { NullSlots } from './null-slots.js';
import { giveScratch, MAX_SCRATCH_BYTES, NO_SCRATCH, Overflow, scratchOf, takeScratch } from './scratch.js';

type Parts = Omit<ColumnParts, 'length'>;

function setWithin(builder: ColumnBuilder, index: number, value: unknown, step: string | number): void {
  try {
    builder.set(index, value);
  } catch (error) {
    throw within(error, step);
  }
}

const NO_OFFSETS = /* @__PURE__ */ new Int32Array(1);

abstract class OffsetBuilder<Type extends BareNode> extends ColumnBuilder<Type> {
  offsets: Int32Array = NO_OFFSETS;
  override children = childFields(this.schema).map(({ type }) => this.context.builderOf(type));

  protected resizeValues(capacity: number, exact: boolean): void {
    this.offsets = capacity > 0 || exact ? this.context.arena.resize(this.offsets, capacity + 1, exact) : NO_OFFSETS;
  }

  /** Gives slot `index` room for `count` items and returns where they start. */
  protected open(index: number, count: number): number {
    const start = this.offsets[index]!;
    for (const child of this.children) child.reserve(start + count);
    this.offsets[index + 1] = start + count;
    return start;
  }
  protected setZero(index: number): void {
    this.offsets[index + 1] = this.offsets[index]!;
  }
  protected listZero({ offsets }: NullSlots): boolean {
    offsets.push(this.offsets);
    return true;
  }
  protected finishValues(length: number): Parts {
    const offsets = this.settle(this.offsets, length + 1);
    return { offsets, children: this.children.map((child) => child.finish(offsets[length]!)) };
  }
}

/** Spare bytes after the text, so that a code such as "SFO" can be stored as one word. */
const SLACK = 4;

/** A builder keeps scratch memory up to this size. Larger memory passes from column to column. */
const MAX_OWN_SCRATCH = 1 << 16;

export class BytesBuilder extends OffsetBuilder<LeafNode> {
  #scratch = NO_SCRATCH;
  /** The offset in the column of the scratch memory's first byte. Those before it are in the overflow. */
  #base = 0;
  /** How many bytes may go into the scratch memory without another look. */
  #room = -1;
  #view = this.#scratch.view;
  readonly #overflow = new Overflow(this.context);

  /** Gives slot `index` room for `count` bytes and returns where they start in the scratch memory. */
  protected override open(index: number, count: number): number {
    const start = this.offsets[index]!;
    const at = start - this.#base;
    this.offsets[index + 1] = start + count;
    return at >= 0 && at + count <= this.#room ? at : this.#makeRoom(start, count);
  }

  #makeRoom(start: number, count: number): number {
    checkOffset(start + count);
    let at = start - this.#base;
    // It is negative where a row that failed half way is written again.
    if (at < 0 || at + count + SLACK > MAX_SCRATCH_BYTES) {
      if (at > 0) this.#scratch = this.#overflow.put(this.#base, this.#scratch, at);
      [this.#base, at] = [start, 0];
    }
    const { data } = this.#scratch;
    if (at + count + SLACK > data.length) {
      // Four bytes a slot is the first guess, which spares most of the small steps of doubling.
      const doubled = Math.min(Math.max(2 * data.length, 4 * this.capacity, 64) + SLACK, MAX_SCRATCH_BYTES);
      const size = Math.max(at + count + SLACK, doubled);
      if (size <= MAX_OWN_SCRATCH) this.context.arena.grown += size;
      const spare = size > MAX_OWN_SCRATCH ? takeScratch() : NO_SCRATCH;
      this.#scratch = spare.data.length >= size ? spare : scratchOf(size);
      this.#scratch.data.set(data.subarray(0, at));
    }
    this.#view = this.#scratch.view;
    this.#room = Math.min(this.#scratch.data.length - SLACK, 2 ** 31 - 1 - this.#base);
    return at;
  }

  /** Stores input bytes as UTF-8 text, checking them on the way. */
  putText(index: number, bytes: Uint8Array, view: DataView, from: number, to: number): void {
    const length = to - from;
    // As `open`, which the engine would not inline here.
    const { offsets } = this;
    const start = offsets[index]!;
    let at = start - this.#base;
    offsets[index + 1] = start + length;
    if (at < 0 || at + length > this.#room) at = this.#makeRoom(start, length);
    const target = this.#view;
    if (length <= 4 && from + 4 <= bytes.length) {
      const word = view.getInt32(from, true);
      target.setInt32(at, word, true);
      if ((word & (0x80808080 >>> (32 - 8 * length))) === 0) return;
    } else if (copyRun(view, from, target, at, length) === 0) return;
    checkUtf8(bytes, from, to);
  }

  putBytes(index: number, bytes: Uint8Array, view: DataView, from: number, to: number): void {
    const at = this.open(index, to - from);
    if (to - from > LONG_RUN) this.#scratch.data.set(bytes.subarray(from, to), at);
    else copyRun(view, from, this.#view, at, to - from);
  }

  protected setValue(index: number, value: unknown): void {
    if (this.type.kind === 'bytes') {
      const bytes = check.bytes(value);
      const at = this.open(index, bytes.length);
      return this.#scratch.data.set(bytes, at);
    }
    const text = this.type.kind === 'decimal' ? check.decimal(value) : check.string(value);
    const at = this.open(index, 3 * text.length);
    this.offsets[index + 1] = this.#base + writeUtf8(this.#scratch.data, at, text);
  }
  protected override finishValues(length: number): Parts {
    const { offsets } = super.finishValues(length);
    const { arena } = this.context;
    if (this.#base === 0 && this.#scratch.data.length <= MAX_OWN_SCRATCH) {
      return { offsets, data: arena.resize(this.#scratch.data, offsets![length]!, true) };
    }
    const data = arena.allocate(offsets![length]!);
    const base = Math.min(this.#base, data.length);
    this.#overflow.drainInto(data, base);
    copyBytes(data, base, this.#scratch.data.subarray(0, data.length - base));
    giveScratch(this.#scratch);
    // A builder may go on after `finish`.
    this.#overflow.startWith(data);
    [this.#scratch, this.#base, this.#room] = [NO_SCRATCH, data.length, -1];
    return { offsets, data };
  }
  override reset(): void {
    if (this.#base > 0) this.#overflow.clear();
    this.#base = 0;
    super.reset();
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
  #nullSlots: NullSlots | undefined;
  override unused: boolean = !this.context.arena.transit && this.children.every(({ unused }) => unused);

  protected resizeValues(capacity: number, exact: boolean): void {
    this.#nullSlots = undefined;
    const slots = checkOffset(capacity * this.#width);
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
    if (this.#nullSlots?.used !== this.context.used) {
      this.#nullSlots = new NullSlots(this.context.used);
      for (const child of this.children) child.listNull(this.#nullSlots);
    }
    for (let i = 0; i < this.#width; i++) this.#nullSlots.setNull(index * this.#width + i);
  }
  protected listZero(slots: NullSlots): boolean {
    if (this.#width === 1) for (const child of this.children) child.listNull(slots);
    return this.#width === 1;
  }
  protected finishValues(length: number): Parts {
    return { children: this.children.map((child) => child.finish(length * this.#width)) };
  }
}
