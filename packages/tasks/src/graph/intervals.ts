export interface Interval {
  readonly start: number;
  readonly end: number;
}

const CHUNK = 256;

const precedes = (item: Interval, start: number, end: number) =>
  item.start < start || (item.start === start && item.end < end);

/** Intervals of similar length, sorted, in chunks so that an insertion moves few of them. */
class SizeClass<T extends Interval> {
  chunks: T[][] = [];
  longest = 0;
  furthest = 0;
  /** Where `seek` stopped. */
  chunk = 0;
  index = 0;

  constructor(readonly size: number) {}

  /** Moves to the first item that does not precede the given one, and returns it. */
  seek(start: number, end: number): T | undefined {
    const { chunks } = this;
    let high = chunks.length - 1;
    if (high < 0 || precedes(chunks[high]!.at(-1)!, start, end)) return undefined;
    let low = 0;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (precedes(chunks[middle]!.at(-1)!, start, end)) low = middle + 1;
      else high = middle;
    }
    this.chunk = low;
    const items = chunks[low]!;
    for (low = 0, high = items.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (precedes(items[middle]!, start, end)) low = middle + 1;
      else high = middle;
    }
    this.index = low;
    return items[low];
  }

  add(item: T): void {
    if (!this.seek(item.start, item.end)) return this.append(item);
    this.include(item);
    const items = this.chunks[this.chunk]!;
    items.splice(this.index, 0, item);
    if (items.length >= 2 * CHUNK) this.chunks.splice(this.chunk + 1, 0, items.splice(CHUNK));
  }

  append(item: T): void {
    this.include(item);
    const last = this.chunks.at(-1);
    if (last && last.length < CHUNK) last.push(item);
    else this.chunks.push([item]);
  }

  include({ start, end }: T): void {
    this.longest = Math.max(this.longest, end - start);
    this.furthest = Math.max(this.furthest, end);
  }

  remove(item: T): void {
    this.seek(item.start, item.end);
    const items = this.chunks[this.chunk]!;
    if (items.length === 1) this.chunks.splice(this.chunk, 1);
    else items.splice(this.index, 1);
  }

  collect(start: number, end: number, found: T[]): void {
    if (start >= this.furthest || !this.seek(start - this.longest + 1, 0)) return;
    for (let chunk = this.chunk, index = this.index; chunk < this.chunks.length; chunk++, index = 0) {
      for (const items = this.chunks[chunk]!; index < items.length; index++) {
        const item = items[index]!;
        if (item.start >= end) return;
        if (item.end > start) found.push(item);
      }
    }
  }
}

const sizeOf = (start: number, end: number) => Math.clz32(Math.min(end - start, 2 ** 31));

/**
 * Distinct intervals that may overlap. They are kept apart by the power of two of their length, so a search for
 * overlaps need look back only one such length in each sorted list.
 */
export class Intervals<T extends Interval> {
  #classes: SizeClass<T>[] = [];

  get empty(): boolean {
    return this.#classes.length === 0;
  }

  find(start: number, end: number): T | undefined {
    const item = this.#classOf(start, end).seek(start, end);
    return item !== undefined && item.start === start && item.end === end ? item : undefined;
  }

  add(item: T): void {
    this.#classOf(item.start, item.end).add(item);
  }

  remove(item: T): void {
    this.#classOf(item.start, item.end).remove(item);
  }

  overlapping(start: number, end: number): T[] {
    const found: T[] = [];
    for (const sizeClass of this.#classes) sizeClass.collect(start, end, found);
    return found;
  }

  filter(keep: (item: T) => boolean): void {
    const classes = this.#classes;
    this.#classes = [];
    for (const { size, chunks } of classes) {
      const kept = new SizeClass<T>(size);
      for (const items of chunks) for (const item of items) if (keep(item)) kept.append(item);
      if (kept.chunks.length > 0) this.#classes.push(kept);
    }
  }

  #classOf(start: number, end: number): SizeClass<T> {
    const size = sizeOf(start, end);
    for (const sizeClass of this.#classes) if (sizeClass.size === size) return sizeClass;
    this.#classes.push(new SizeClass(size));
    return this.#classes.at(-1)!;
  }
}
