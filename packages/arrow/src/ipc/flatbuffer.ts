import { ByteloomError } from '@byteloom/core';
import { readUtf8, viewOf } from '@byteloom/core/plugin';

export const malformed = (problem: string, offset?: number): ByteloomError =>
  new ByteloomError('malformed', problem, { offset });

/** Metadata that is being read. Offsets can make one part appear many times, so the work has a ceiling. */
class Metadata {
  readonly #view: DataView;
  #work: number;

  constructor(readonly bytes: Uint8Array) {
    this.#view = viewOf(bytes);
    this.#work = 64 * bytes.length;
  }

  check(at: number, size: number): void {
    if (at < 0 || size < 0 || at + size > this.bytes.length)
      throw malformed('the Arrow metadata points outside itself');
    if ((this.#work -= size) < 0) throw malformed('the Arrow metadata repeats itself without end');
  }

  integer(at: number, size: number): number {
    this.check(at, size);
    const view = this.#view;
    if (size === 8) return view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
    return size === 4 ? view.getInt32(at, true) : size === 2 ? view.getInt16(at, true) : view.getInt8(at);
  }

  follow(at: number): number {
    return at + (this.integer(at, 4) >>> 0);
  }
}

/** A FlatBuffers table, read with every bound checked. flechette's own reader trusts lengths and offsets. */
export class FlatTable {
  private constructor(
    private readonly source: Metadata,
    readonly position: number,
  ) {}

  static root(bytes: Uint8Array): FlatTable {
    const source = new Metadata(bytes);
    return new FlatTable(source, source.follow(0));
  }

  /** Where a field is, or 0 if it is absent. */
  #find(slot: number): number {
    const { source, position } = this;
    const vtable = position - source.integer(position, 4);
    const entry = 4 + 2 * slot;
    const offset = entry < source.integer(vtable, 2) ? source.integer(vtable + entry, 2) & 0xffff : 0;
    return offset && position + offset;
  }

  /** Where each item of a vector starts. */
  #items(slot: number, stride: number): { start: number; count: number } {
    const at = this.#find(slot);
    if (!at) return { start: 0, count: 0 };
    const head = this.source.follow(at);
    const count = this.source.integer(head, 4);
    this.source.check(head + 4, count * stride);
    return { start: head + 4, count };
  }

  integer(slot: number, size: 1 | 2 | 4 | 8, absent = 0): number {
    const at = this.#find(slot);
    return at ? this.source.integer(at, size) : absent;
  }

  table(slot: number): FlatTable | undefined {
    const at = this.#find(slot);
    return at ? new FlatTable(this.source, this.source.follow(at)) : undefined;
  }

  string(slot: number): string {
    const { start, count } = this.#items(slot, 1);
    try {
      return readUtf8(this.source.bytes, start, start + count);
    } catch {
      throw malformed('a name in the Arrow metadata is not valid UTF-8');
    }
  }

  tables(slot: number): FlatTable[] {
    const { start, count } = this.#items(slot, 4);
    return Array.from({ length: count }, (_, i) => new FlatTable(this.source, this.source.follow(start + 4 * i)));
  }

  /** A vector of 32-bit integers. */
  integers(slot: number): number[] {
    const { start, count } = this.#items(slot, 4);
    return Array.from({ length: count }, (_, i) => this.source.integer(start + 4 * i, 4));
  }

  /** A vector of structs of `width` 64-bit integers each. */
  structs(slot: number, width: number): number[][] {
    const { start, count } = this.#items(slot, 8 * width);
    return Array.from({ length: count }, (_, i) =>
      Array.from({ length: width }, (_, k) => this.source.integer(start + 8 * (i * width + k), 8)),
    );
  }
}
