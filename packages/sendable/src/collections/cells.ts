import { ByteReader, ByteWriter, type Schema } from '@byteloom/core';
import {
  check,
  checkerOf,
  isWide,
  NUMBERS,
  readUtf8,
  storageOf,
  unwrap,
  writeUtf8,
  type LeafNode,
} from '@byteloom/core/plugin';
import type { Heap } from './heap.js';
import { packingOf, type Packing } from './packing.js';
import type { Store } from './store.js';
import { utf8Length } from './utf8-length.js';

/** A value that has been checked, in the form in which it is stored. */
export type Item = number | string | Uint8Array;

/** How values of one schema sit in cells of two words. `at` is the index of a cell's first word. */
export interface Cells<T extends Item = Item> {
  readonly inHeap: boolean;
  /** Checks a value. It may run the user's getters, so it comes before a change begins. */
  prepare(value: unknown): T;
  /** As `prepare`, for a value that is only looked for. */
  probe(value: unknown): T;
  /** The heap bytes that an item needs. */
  sizeOf(item: T): number;
  hash(item: T, seed: number): number;
  matches(at: number, item: T): boolean;
  /** Fills a cell. The heap must have `size` bytes reserved. */
  write(at: number, item: T, size: number): void;
  /** Copies an item out. It does not throw on garbage. */
  load(at: number): T;
  /** The value of an item that is known not to be garbage. */
  finish(item: T): unknown;
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);
const FNV_PRIME = 0x01000193;

/** Numbers of every width, enums and booleans are doubles in the cell itself, so that one code path serves them. */
class NumberCells implements Cells<number> {
  readonly inHeap = false;
  private readonly check: (value: unknown) => unknown;
  private readonly isBool: boolean;
  private readonly isDouble: boolean;
  /** Whether a number is stored as it is given, or not at all. */
  private readonly isExact: boolean;
  /** The 32-bit integers that need no further check. */
  private readonly min: number = 1;
  private readonly max: number = 0;

  constructor(
    private readonly store: Store,
    type: LeafNode,
  ) {
    const kind = storageOf(type);
    this.check = checkerOf(type);
    this.isBool = !kind;
    this.isDouble = kind === 'f64';
    this.isExact = !!kind && kind !== 'f32' && kind !== 'f16';
    if (!this.isExact) return;
    this.min = Math.max(Number(NUMBERS[kind!].min), -0x80000000) | 0;
    this.max = Math.min(Number(NUMBERS[kind!].max), 0x7fffffff) | 0;
  }

  prepare(value: unknown): number {
    if (typeof value === 'number') {
      if (this.isDouble) return value;
      if ((value | 0) === value && value >= this.min && value <= this.max) return value | 0;
    }
    return Number(this.check(value));
  }

  probe(value: unknown): number {
    return typeof value === 'number' && this.isExact ? value : Number(this.check(value));
  }

  sizeOf(): number {
    return 0;
  }

  hash(item: number): number {
    if ((item | 0) === item || item !== item) return item | 0;
    double[0] = item;
    return halves[0]! ^ Math.imul(halves[1]! ^ (halves[1]! >>> 15), FNV_PRIME);
  }

  matches(at: number, item: number): boolean {
    const stored = this.store.floats[at >> 1];
    return stored === item || (item !== item && stored !== stored);
  }

  write(at: number, item: number): void {
    this.store.floats[at >> 1] = item;
  }

  load(at: number): number {
    return this.store.floats[at >> 1]!;
  }

  finish(item: number): unknown {
    return this.isBool ? item !== 0 : item;
  }
}

class TextCells implements Cells<string> {
  readonly inHeap = true;

  constructor(private readonly heap: Heap) {}

  prepare(value: unknown): string {
    return check.string(value);
  }

  probe(value: unknown): string {
    return typeof value === 'string' ? value : check.string(value);
  }

  sizeOf(item: string): number {
    return utf8Length(item);
  }

  hash(item: string, seed: number): number {
    for (let i = 0; i < item.length; i++) seed = Math.imul(seed ^ item.charCodeAt(i), FNV_PRIME);
    return seed;
  }

  matches(at: number, item: string): boolean {
    const { words, bytes } = this.heap.store;
    const offset = words[at]!;
    const size = words[at + 1]!;
    if (size !== item.length) return size > item.length && size === utf8Length(item) && this.load(at) === item;
    // As many bytes as units: only ASCII can match.
    for (let i = 0; i < size; i++) {
      const unit = item.charCodeAt(i);
      if (unit >= 0x80 || unit !== bytes[offset + i]) return false;
    }
    return true;
  }

  write(at: number, item: string, size: number): void {
    writeUtf8(this.heap.store.bytes, this.heap.claim(at, size), item);
  }

  load(at: number): string {
    const { words, bytes } = this.heap.store;
    const offset = words[at]!;
    try {
      return readUtf8(bytes, offset, Math.min(offset + words[at + 1]!, bytes.length));
    } catch {
      // Only valid text is written, so this read overlapped a change and will be repeated.
      return '';
    }
  }

  finish(item: string): unknown {
    return item;
  }
}

/** A writer that can start again. */
class Scratch extends ByteWriter {
  take(): Uint8Array {
    const bytes = this.toBytes();
    this.position = 0;
    return bytes;
  }
}

let spare: Scratch | undefined;

/** Every other type is packed into bytes, and compared by them. */
class PackedCells implements Cells<Uint8Array> {
  readonly inHeap = true;

  constructor(
    private readonly heap: Heap,
    private readonly packing: Packing,
  ) {}

  prepare(value: unknown): Uint8Array {
    // Taken out while in use, as a getter on the value may call into a collection.
    const writer = spare ?? new Scratch();
    spare = undefined;
    this.packing.write(writer, value, 0);
    const item = writer.take();
    if (item.length <= 65536) spare = writer;
    return item;
  }

  probe(value: unknown): Uint8Array {
    return this.prepare(value);
  }

  sizeOf(item: Uint8Array): number {
    return item.length;
  }

  hash(item: Uint8Array, seed: number): number {
    for (let i = 0; i < item.length; i++) seed = Math.imul(seed ^ item[i]!, FNV_PRIME);
    return seed;
  }

  matches(at: number, item: Uint8Array): boolean {
    const { words, bytes } = this.heap.store;
    const offset = words[at]!;
    return words[at + 1] === item.length && item.every((byte, i) => byte === bytes[offset + i]);
  }

  write(at: number, item: Uint8Array, size: number): void {
    this.heap.store.bytes.set(item, this.heap.claim(at, size));
  }

  load(at: number): Uint8Array {
    const { words, bytes } = this.heap.store;
    return bytes.slice(words[at], words[at]! + words[at + 1]!);
  }

  finish(item: Uint8Array): unknown {
    return this.packing.read(new ByteReader(item));
  }
}

/** Whether values of a schema need the heap. */
export function needsHeap(schema: Schema): boolean {
  const { type, nullable } = unwrap(schema);
  const kind = storageOf(type);
  return nullable || !(type.kind === 'bool' || type.kind === 'enum' || (kind && !isWide(kind)));
}

export function cellsOf(schema: Schema, heap: Heap, isKey: boolean): Cells {
  const { type, nullable } = unwrap(schema);
  if (!needsHeap(schema)) return new NumberCells(heap.store, type as LeafNode);
  return type.kind === 'string' && !nullable ? new TextCells(heap) : new PackedCells(heap, packingOf(schema, isKey));
}
