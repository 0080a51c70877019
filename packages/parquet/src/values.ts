import { concatBytes, reinterpret, t, Table, toBytes, type TypedArray } from '@byteloom/core';
import type { Budget } from './errors.js';

/** A run of leaf values without nulls, as bytes. */
export interface Values {
  readonly length: number;
  readonly data: Uint8Array;
  /** The bytes of each value, or 0 if `offsets` says. */
  readonly width: number;
  readonly offsets?: Int32Array;
}

/** Up to here a loop beats a call into the engine. */
const SHORT = 64;

export const fixedValues = (array: TypedArray, width = array.BYTES_PER_ELEMENT): Values => ({
  length: array.byteLength / width,
  data: toBytes(array),
  width,
});

export function textValues(texts: string[]): Values {
  const { length, data, offsets } = Table.fromRows(t.string, texts).column('value');
  return { length, data, offsets, width: 0 };
}

export const startOf = ({ offsets, width }: Values, index: number): number =>
  offsets ? offsets[index]! : index * width;

export const bytesAt = (values: Values, index: number): Uint8Array =>
  values.data.subarray(startOf(values, index), startOf(values, index + 1));

export function copyBytes(source: Uint8Array, from: number, to: number, target: Uint8Array, at: number): void {
  if (to - from > SHORT) target.set(source.subarray(from, to), at);
  else while (from < to) target[at++] = source[from++]!;
}

export function withOffsets(values: Values): Values {
  if (values.offsets) return values;
  const offsets = new Int32Array(values.length + 1).map((_, index) => index * values.width);
  return { ...values, offsets, width: 0 };
}

/** The values of several pages, in new memory. */
export function joinValues(parts: readonly Values[], width: number): Values {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  // Values with offsets were already copied out of their page.
  if (width === 0 && parts.length === 1) return parts[0]!;
  const data = concatBytes(parts.map((part) => part.data));
  if (width > 0) return { length, data, width };
  const offsets = new Int32Array(length + 1);
  let at = 0;
  for (const part of parts) {
    const base = offsets[at]!;
    for (let i = 1; i <= part.length; i++) offsets[++at] = base + part.offsets![i]!;
  }
  return { length, data, offsets, width };
}

// Whole words move as integers, which keeps the bits of a NaN and makes no bigint.
function takeWords(source: Int32Array, words: number, indices: Int32Array, target: Int32Array): void {
  for (let i = 0, at = 0; i < indices.length; i++, at += words) {
    const from = indices[i]! * words;
    if (from < 0) continue;
    target[at] = source[from]!;
    for (let k = 1; k < words; k++) target[at + k] = source[from + k]!;
  }
}

function takeBytes(source: Uint8Array, width: number, indices: Int32Array, target: Uint8Array): void {
  for (let i = 0; i < indices.length; i++) {
    const from = indices[i]! * width;
    if (from >= 0) copyBytes(source, from, from + width, target, i * width);
  }
}

function takeVariable(source: Uint8Array, starts: Int32Array, indices: Int32Array, budget?: Budget): Values {
  const { length } = indices;
  const offsets = new Int32Array(length + 1);
  let size = 0;
  for (let i = 0; i < length; i++) {
    const index = indices[i]!;
    if (index >= 0) size += starts[index + 1]! - starts[index]!;
    offsets[i + 1] = size;
  }
  budget?.spend(size);
  const data = new Uint8Array(size);
  for (let i = 0; i < length; i++) {
    const index = indices[i]!;
    if (index >= 0) copyBytes(source, starts[index]!, starts[index + 1]!, data, offsets[i]!);
  }
  return { length, data, offsets, width: 0 };
}

/** The values at `indices`, where a negative one gives zeros or no bytes. */
export function takeValues({ data, offsets, width }: Values, indices: Int32Array, budget?: Budget): Values {
  const { length } = indices;
  budget?.spend(length * (width || 4));
  if (offsets) return takeVariable(data, offsets, indices, budget);
  const taken = new Uint8Array(length * width);
  if (width % 4 === 0) takeWords(reinterpret(data, Int32Array), width / 4, indices, new Int32Array(taken.buffer));
  else takeBytes(data, width, indices, taken);
  return { length, data: taken, width };
}
