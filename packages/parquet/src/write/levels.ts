// From a column's validity and offsets to its leaves' levels, with no object for a row.
import type { BitVector } from '@byteloom/core';

/** The values, nulls and empty lists on the way from the rows down to one column. */
export interface Entries {
  readonly length: number;
  /** Each entry's slot in the column, or `~level` for one that ended at that definition level. Missing for 0, 1, 2… */
  readonly slots?: Int32Array;
  /** Missing outside lists. */
  readonly repetitions?: Uint16Array;
}

/** Ends the entries that are null, at definition level `level`. */
export function throughNulls(entries: Entries, { bytes, offset }: BitVector, level: number): Entries {
  const { length, slots } = entries;
  const next = new Int32Array(length);
  for (let i = 0; i < length; i++) {
    const slot = slots ? slots[i]! : i;
    next[i] = slot < 0 || (bytes[(offset + slot) >>> 3]! >> ((offset + slot) & 7)) & 1 ? slot : ~level;
  }
  return { ...entries, slots: next };
}

/** The entries of the items of lists that start where `startOf` says, and that are the `depth`th from the row. */
export function throughLists(
  { length, slots, repetitions }: Entries,
  startOf: (slot: number) => number,
  level: number,
  depth: number,
): Entries {
  let count = 0;
  for (let i = 0; i < length; i++) {
    const slot = slots ? slots[i]! : i;
    count += slot < 0 ? 1 : Math.max(1, startOf(slot + 1) - startOf(slot));
  }
  const [items, repeats] = [new Int32Array(count), new Uint16Array(count).fill(depth)];
  for (let i = 0, at = 0; i < length; i++) {
    const slot = slots ? slots[i]! : i;
    const end = slot < 0 ? 0 : startOf(slot + 1);
    let item = slot < 0 ? 0 : startOf(slot);
    repeats[at] = repetitions ? repetitions[i]! : 0;
    if (item >= end) items[at++] = slot < 0 ? slot : ~level;
    while (item < end) items[at++] = item++;
  }
  return { length: count, slots: items, repetitions: repeats };
}

/** A leaf's definition levels, and the slots of its entries that are values. */
export function leafLevels(
  { length, slots }: Entries,
  max: number,
): { definitions?: Uint16Array; present?: Int32Array } {
  if (max === 0) return {};
  const definitions = new Uint16Array(length).fill(max);
  if (!slots) return { definitions };
  const present = new Int32Array(length);
  let count = 0;
  for (let i = 0; i < length; i++) {
    if (slots[i]! < 0) definitions[i] = ~slots[i]!;
    else present[count++] = slots[i]!;
  }
  return { definitions, present: present.subarray(0, count) };
}

/** The row that holds a slot, for an error. */
export function rowOf({ slots, repetitions }: Entries, slot: number): number {
  const entry = slots ? slots.indexOf(slot) : slot;
  return repetitions ? repetitions.subarray(0, entry + 1).filter((level) => level === 0).length - 1 : entry;
}
