// From a leaf's levels to the validity and offsets of each type above it, with no object for a row. An entry starts a
// slot of a type if it repeats no list inside that type, and the list around the type has an item there.
import { BitVector } from '@byteloom/core';
import type { Chunk } from './chunk.js';
import type { Node } from './tree.js';

export interface Slots {
  readonly length: number;
  /** Missing where no slot is null, or under a null. */
  readonly validity: BitVector | undefined;
}

export function slotsOf({ defined, lists }: Node, { entries, definitions, repetitions }: Chunk): Slots {
  if (!definitions) return { length: entries, validity: undefined };
  const [depth, floor] = [lists.length, lists.at(-1) ?? 0];
  const bits = new Uint8Array(Math.ceil(entries / 8));
  let [length, valid] = [0, 0];
  for (let i = 0; i < entries; i++) {
    const level = definitions[i]!;
    if (level < floor || (repetitions && repetitions[i]! > depth)) continue;
    if (level >= defined) {
      bits[length >>> 3]! |= 1 << (length & 7);
      valid++;
    }
    length++;
  }
  return { length, validity: valid === length ? undefined : BitVector.view(bits, length) };
}

/** The offsets of a list or a map that has `length` slots. */
export function offsetsOf({ defined, lists }: Node, chunk: Chunk, length: number): Int32Array {
  const [definitions, repetitions] = [chunk.definitions!, chunk.repetitions!];
  const [depth, floor] = [lists.length, lists.at(-1) ?? 0];
  const offsets = new Int32Array(length + 1);
  let [slot, items] = [0, 0];
  for (let i = 0; i < definitions.length; i++) {
    if (repetitions[i]! <= depth && definitions[i]! >= floor) offsets[slot++] = items;
    if (repetitions[i]! <= depth + 1 && definitions[i]! > defined) items++;
  }
  offsets[length] = items;
  return offsets;
}

/** For each slot of a leaf, the index of its value in the chunk, or -1. Nothing where that is the slot's own. */
export function indicesOf({ length, validity }: Slots, { indices }: Chunk): Int32Array | undefined {
  if (!validity) return indices;
  const [bits, spread] = [validity.bytes, new Int32Array(length)];
  for (let slot = 0, next = 0; slot < length; slot++) {
    if (((bits[slot >>> 3]! >> (slot & 7)) & 1) === 0) spread[slot] = -1;
    else spread[slot] = indices ? indices[next++]! : next++;
  }
  return spread;
}

/** The row that a slot is in, for an error. */
export function rowOf({ lists }: Node, { definitions, repetitions }: Chunk, slot: number): number {
  if (!repetitions) return slot;
  let row = -1;
  for (let i = 0; i < repetitions.length && slot >= 0; i++) {
    if (repetitions[i] === 0) row++;
    if (repetitions[i]! <= lists.length && definitions![i]! >= (lists.at(-1) ?? 0)) slot--;
  }
  return row;
}
