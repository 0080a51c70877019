import { OWN_WORDS, type Store } from './store.js';

/** Where the unused bytes start. */
const TOP = OWN_WORDS;
/** How many bytes below TOP are still in use. */
const LIVE = OWN_WORDS + 1;
/** The first header word that is the collection's own. */
export const COLLECTION_WORDS = OWN_WORDS + 2;

/**
 * The bytes of strings and records. A cell holds their offset and length. New bytes go on top, and gaps are closed
 * when the top is reached, so freed space serves values of any size.
 */
export class Heap {
  constructor(
    readonly store: Store,
    /** Visits every cell that points into the heap. */
    private readonly eachCell: (visit: (at: number) => void) => void,
  ) {}

  get live(): number {
    return this.store.words[LIVE]!;
  }

  /** Whether `more` bytes can be added, growing if need be. A fifth stays free, so that closing gaps is rare. */
  fits(more: number): boolean {
    const live = this.live + more;
    const needed = live + Math.ceil(live / 4);
    return needed <= this.store.bytes.length || this.store.growHeap(needed, Math.max(2 * live, 256));
  }

  /** Makes `size` bytes that fit available on top. Every cell that is visited must be filled or freed. */
  reserve(size: number): void {
    const { words, bytes } = this.store;
    if (words[TOP]! + size <= bytes.length) return;
    const old = bytes.slice(0, words[TOP]);
    let [top, cells] = [0, 0];
    this.eachCell((at) => {
      const [from, length] = [words[at]!, words[at + 1]!];
      if (length > 64) bytes.set(old.subarray(from, from + length), top);
      else for (let i = 0; i < length; i++) bytes[top + i] = old[from + i]!;
      words[at] = top;
      top += length;
      cells++;
    });
    words[TOP] = top;
    // Many empty strings would otherwise be visited again after every few bytes.
    if (cells > bytes.length) this.store.growHeap(cells, 2 * cells);
  }

  /** Points a cell at `size` reserved bytes, and returns their offset. */
  claim(at: number, size: number): number {
    const { words } = this.store;
    const offset = (words[at] = words[TOP]!);
    words[at + 1] = size;
    words[TOP] = offset + size;
    words[LIVE]! += size;
    return offset;
  }

  free(at: number): void {
    const { words } = this.store;
    words[LIVE]! -= words[at + 1]!;
    words[at + 1] = 0;
  }

  clear(): void {
    this.store.words.fill(0, TOP, LIVE + 1);
  }
}
