// A message is written after one spare byte for its length, and moved if the length needs more. Moving a large
// one at every level would take time in proportion to its depth, so those wait and all move once, in `settle`.
import type { WireWriter } from '@byteloom/core/plugin';
import { putVarint, varintSize } from './wire.js';

const LARGE = 2048;

interface Waiting {
  readonly start: number;
  readonly length: number;
  /** The bytes that this length and those inside it will add. */
  readonly growth: number;
  /** The place in the list of the first one inside it. */
  readonly first: number;
}

/** Sets the length before a body of over 127 bytes, and returns its new end. One more byte must be free. */
export function closeLong(writer: WireWriter, start: number, stop: number): number {
  if (stop - start < LARGE) {
    writer.data.copyWithin(start + 1, start, stop);
    putVarint(writer.data, start - 1, stop - start, 0);
    return stop + 1;
  }
  const waiting = (writer.state ??= []) as Waiting[];
  let first = waiting.length;
  let inner = 0;
  for (; first > 0 && waiting[first - 1]!.start > start; first = waiting[first - 1]!.first) {
    inner += waiting[first - 1]!.growth;
  }
  const length = stop - start + inner;
  waiting.push({ start, length, growth: inner + varintSize(length) - 1, first });
  return stop;
}

/** Writes the lengths that wait, once the outermost message ends at `stop`. Returns its new end. */
export function settle(writer: WireWriter, stop: number): number {
  const waiting = (writer.state ?? []) as Waiting[];
  writer.state = undefined;
  let shift = waiting.reduce((sum, { length }) => sum + varintSize(length) - 1, 0);
  writer.position = stop;
  writer.reserve(shift);
  const end = stop + shift;
  for (const { start, length } of waiting.sort((a, b) => b.start - a.start)) {
    writer.data.copyWithin(start + shift, start, stop);
    shift -= varintSize(length) - 1;
    stop = start - 1;
    putVarint(writer.data, stop + shift, length | 0, 0);
  }
  return end;
}

/** Drops what generated code left waiting in a value that the plain path now writes again. */
export function rewind(writer: WireWriter): void {
  const waiting = writer.state as Waiting[] | undefined;
  while (waiting?.length && waiting.at(-1)!.start > writer.position) waiting.pop();
}

export function openSized(writer: WireWriter): number {
  return writer.claim(1) + 1;
}

export function closeSized(writer: WireWriter, start: number): void {
  writer.reserve(1);
  if (writer.position - start < 128) writer.data[start - 1] = writer.position - start;
  else writer.position = closeLong(writer, start, writer.position);
}
