import { ByteloomError } from '@byteloom/core';
import { viewOf } from '@byteloom/core/plugin';
import { Version } from '@uwdata/flechette';
import { FlatTable, malformed } from './flatbuffer.js';
import type { Message } from './record-batch.js';
import { readSchema } from './schema.js';

export const [SCHEMA, DICTIONARY, RECORDS] = [1, 2, 3];

/** Whether the four bytes that start a message are at `at`. */
export const hasMarker = (bytes: Uint8Array, at = 0): boolean =>
  at + 4 <= bytes.length && viewOf(bytes).getInt32(at) === -1;

/** The message at the start of `bytes`, with its size. Until it is all there, only the size needed so far. */
export function frame(bytes: Uint8Array): { size: number; message?: Message } {
  const view = viewOf(bytes);
  // Before Arrow 0.15 there was no marker in front of the length.
  const start = hasMarker(bytes) ? 8 : 4;
  if (bytes.length < start) return { size: start };
  const end = start + view.getUint32(start - 4, true);
  if (end === start || end > bytes.length) return { size: end };
  const root = FlatTable.root(bytes.subarray(start, end));
  const [version, header, size] = [root.integer(0, 2), root.table(2), end + root.integer(3, 8)];
  if (!header || size < end) throw malformed('this is not an Arrow message');
  if (version < Version.V4 || version > Version.V5) {
    throw new ByteloomError('unsupported', `the metadata is version ${version + 1}, and this release reads 4 and 5`);
  }
  if (size > bytes.length) return { size };
  return { size, message: { version, kind: root.integer(1, 1), header, body: bytes.subarray(end, size) } };
}

/** How far into a file a schema without a length is looked for. */
export const BARE_SCHEMA_BYTES = 2 ** 20;

/** Polars starts a file with a schema that has neither marker nor length. It ends at the next message's marker. */
export function bareSchema(bytes: Uint8Array, maxDepth: number): { size: number; header: FlatTable } | undefined {
  for (let size = 8, tries = 8; size < Math.min(bytes.length, BARE_SCHEMA_BYTES) && tries > 0; size += 4) {
    if (bytes[size] !== 0xff || !hasMarker(bytes, size)) continue;
    try {
      const root = FlatTable.root(bytes.subarray(0, size));
      const header = root.integer(1, 1) === SCHEMA ? root.table(2) : undefined;
      return header && readSchema(header, maxDepth) && { size, header };
    } catch {
      // The four bytes were part of the schema, or this is something else, which the footer will tell.
      tries--;
    }
  }
}
