import type { ColumnBuilder } from './base.js';

/**
 * The arrays under a record, sorted by what a null does to them. A message that is absent from most rows may have
 * dozens, and a loop over arrays of one kind is several times faster than a call to each builder.
 */
export class NullSlots {
  readonly bits: Uint8Array[] = [];
  readonly offsets: Int32Array[] = [];
  readonly words: Int32Array[] = [];
  readonly wordPairs: Int32Array[] = [];
  readonly others: ColumnBuilder[] = [];

  /** `used` is the count of used builders that the lists are right for. */
  constructor(readonly used: number) {}

  setNull(index: number): void {
    const { bits, offsets, words, wordPairs, others } = this;
    const mask = ~(1 << (index & 7));
    for (let k = 0; k < bits.length; k++) bits[k]![index >>> 3]! &= mask;
    for (let k = 0; k < offsets.length; k++) offsets[k]![index + 1] = offsets[k]![index]!;
    for (let k = 0; k < words.length; k++) words[k]![index] = 0;
    for (let k = 0; k < wordPairs.length; k++) wordPairs[k]![2 * index] = wordPairs[k]![2 * index + 1] = 0;
    for (let k = 0; k < others.length; k++) others[k]!.setNull(index);
  }
}
