import { ByteloomError, type Table } from '@byteloom/core';
import fc from 'fast-check';

/** A form in which vitest's equality sees every difference, and in which no field name can confuse it. */
export function comparable(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  if (Array.isArray(value)) return Array.from(value, comparable);
  const type = (Object.getPrototypeOf(value) as object | null)?.constructor.name;
  if (ArrayBuffer.isView(value)) return { type, items: Array.from(value as Uint8Array) };
  return { type, entries: (value instanceof Map ? [...value] : Object.entries(value)).map(comparable) };
}

/** The value, or the error's code and message. Any other exception escapes and fails the test. */
export function outcome(run: () => unknown): { value: unknown } | { code: string; message: string } {
  try {
    return { value: comparable(run()) };
  } catch (error) {
    if (error instanceof ByteloomError) return { code: error.code, message: error.message };
    throw error;
  }
}

/** The bytes at an odd offset of a larger buffer, with other data on both sides. */
export function embed(bytes: Uint8Array): Uint8Array {
  const outer = new Uint8Array(bytes.length + 11).fill(0xc1);
  outer.set(bytes, 3);
  return outer.subarray(3, 3 + bytes.length);
}

/** Chunks of the given sizes in turn, all in one buffer that is overwritten for the next, as a socket may do. */
export function* cut(bytes: Uint8Array, sizes: readonly number[]): Generator<Uint8Array> {
  const buffer = new Uint8Array(Math.max(...sizes));
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const chunk = bytes.subarray(at, (at += sizes[turn % sizes.length]!));
    buffer.fill(0xc1).set(chunk);
    yield buffer.subarray(0, chunk.length);
  }
}

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

export const rowsOf = async (batches: AsyncIterable<Table>): Promise<unknown[]> =>
  (await collect(batches)).flatMap((batch) => batch.toRows());

const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0x80, 0xff));
const edit = fc.record({ at: fc.nat(), removed: fc.nat(2), inserted: fc.array(byte, { maxLength: 2 }) });

/** Functions that overwrite, insert and remove a few bytes, and may cut the end off. */
export const damages: fc.Arbitrary<(bytes: Uint8Array) => Uint8Array> = fc
  .tuple(fc.array(edit, { maxLength: 3 }), fc.option(fc.nat(), { freq: 2 }))
  .map(([edits, keep]) => (bytes: Uint8Array) => {
    const list = Array.from(bytes);
    for (const { at, removed, inserted } of edits) list.splice(at % (list.length + 1), removed, ...inserted);
    return Uint8Array.from(keep === null ? list : list.slice(0, keep % (list.length + 1)));
  });
