// Which of a row group's values are held at one time. A writer may put millions of lists in one group.
import { chunkReader, weightOf, type Chunk } from './chunk.js';
import type { Context } from './columns.js';
import type { ChunkInfo, RowGroup } from './footer.js';
import type { Hold } from './page.js';
import type { Leaf } from './tree.js';

/** A column is read in parts if a leaf's JavaScript values would take more than this share of the limit. */
const WHOLE_SHARE = 1 / 4;
const MAX_WHOLE_BYTES = 2 ** 28;
/** The parts for each such share. Small ones die young, which is cheap. */
const PARTS = 32;
/** Nearly every value takes this much in a table, so a count that cannot fit is refused before any part is read. */
const MIN_VALUE_BYTES = 4;

type Source = (leaf: Leaf) => { bytes: Uint8Array; info: ChunkInfo };

export function contextOf(
  { rows, firstRow }: RowGroup,
  limits: Pick<Context, 'budget' | 'maxDepth'>,
  sourceOf: Source,
): Context {
  const { budget } = limits;
  const wholeBytes = Math.min(MAX_WHOLE_BYTES, WHOLE_SHARE * budget.limit);

  function holder(): Hold {
    let held = 0;
    return (size) => budget.check((held += size));
  }

  function open(leaf: Leaf, hold: Hold) {
    const { bytes, info } = sourceOf(leaf);
    const next = chunkReader(bytes, leaf, info, rows, hold);
    budget.check(MIN_VALUE_BYTES * info.entries);
    return next;
  }

  function* parts(size: number): Generator<Context> {
    const [readers, hold] = [new Map<Leaf, (count: number) => Chunk>(), holder()];
    for (let at = 0; at < rows; at += size) {
      const [count, chunks] = [Math.min(size, rows - at), new Map<Leaf, Chunk>()];
      const chunk = (leaf: Leaf) => {
        if (!readers.has(leaf)) readers.set(leaf, open(leaf, hold));
        if (!chunks.has(leaf)) chunks.set(leaf, readers.get(leaf)!(count));
        return chunks.get(leaf)!;
      };
      yield { ...whole, firstRow: firstRow + at, rows: count, chunk };
    }
  }

  // A type is placed by its first leaf and then read from it, so only the last chunk is asked for again.
  let last: { leaf: Leaf; chunk: Chunk } | undefined;
  const whole: Context = {
    ...limits,
    rows,
    firstRow,
    chunk(leaf) {
      if (last?.leaf !== leaf) last = { leaf, chunk: open(leaf, holder())(rows) };
      return last.chunk;
    },
    split(leaves) {
      const weights = leaves.map((leaf) => weightOf(leaf, sourceOf(leaf).info));
      if (rows < 2 || weights.every((weight) => weight <= wholeBytes)) return undefined;
      const total = weights.reduce((sum, weight) => sum + weight);
      return parts(Math.max(1, Math.floor((rows * wholeBytes) / (PARTS * total))));
    },
  };
  return whole;
}
