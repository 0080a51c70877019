import { ByteloomError, ByteWriter } from '@byteloom/core';
import { viewOf } from '@byteloom/core/plugin';
import { Version } from '@uwdata/flechette';
import { FlatTable, malformed } from './flatbuffer.js';

/** "ARROW1", which starts and ends a file. At the start it is padded to eight bytes. */
export const MAGIC = [0x41, 0x52, 0x52, 0x4f, 0x57, 0x31];

export const hasMagic = (bytes: Uint8Array, at = 0): boolean => MAGIC.every((byte, i) => bytes[at + i] === byte);

/** Where a message starts in a file, the size of its metadata, and that of its body. */
export type Block = [offset: number, metadata: number, body: number];

/** After the footer come its size and the magic. */
export const TRAILER = 10;

/** The footer's size, from the last bytes of a file that ends at `end` and has `room` bytes unread. */
export function footerSize(trailer: Uint8Array, room: number, end: number): number {
  if (!hasMagic(trailer, 4)) {
    const problem = 'the Arrow file lacks its footer, so it was cut short or never closed';
    throw new ByteloomError('truncated', problem, { offset: end });
  }
  const size = viewOf(trailer).getUint32(0, true);
  if (size + TRAILER <= room) return size;
  throw malformed(`the footer claims ${size} bytes, and ${room - TRAILER} are left for it`, end - TRAILER);
}

/** The schema, and where each dictionary and record batch starts. */
export function readFooter(bytes: Uint8Array) {
  const footer = FlatTable.root(bytes);
  const offsets = (slot: number) => footer.structs(slot, 3).map(([offset]) => offset!);
  return { schema: footer.table(1), dictionaries: offsets(2), records: offsets(3) };
}

/**
 * The end of a file, which flechette writes only for a table that is in memory as a whole. Offsets in
 * FlatBuffers are relative, so the footer can hold the schema's message as it is and point into it.
 */
export function writeFooter(schemaMessage: Uint8Array, dictionaries: Block[], records: Block[]): Uint8Array {
  const schema = schemaMessage.subarray(8);
  const recordsAt = 44 + 24 * dictionaries.length;
  const schemaAt = recordsAt + 4 + 24 * records.length + FlatTable.root(schema).table(2)!.position;
  const writer = new ByteWriter().u32(16);
  // Byte 4: the vtable, with its size, the table's size, and where each of the four fields is.
  for (const entry of [12, 20, 16, 4, 8, 12]) writer.u16(entry);
  // Byte 16: the table, with the distances to its vtable, the schema, the dictionaries and the record batches.
  for (const distance of [12, schemaAt - 20, 36 - 24, recordsAt - 28]) writer.u32(distance);
  writer.u32(Version.V5);
  // From byte 36: the two vectors, each with its length just before a multiple of eight.
  for (const blocks of [dictionaries, records]) {
    if (blocks === records) writer.u32(0);
    writer.u32(blocks.length);
    for (const [offset, metadata, body] of blocks) writer.i64(offset).i64(metadata).i64(body);
  }
  writer.bytes(schema);
  return writer.u32(writer.length).bytes(Uint8Array.from(MAGIC)).toBytes();
}
