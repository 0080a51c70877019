// A message set holds each extension as a group of its number and its bytes.
import type { WireReader, WireWriter } from '@byteloom/core/runtime';
import { readField, type Draft } from './decode/read-message.js';
import { malformed, nextTag, readVarint, skipValue } from './decode/wire.js';
import { writeVarint } from './encode/wire.js';
import { writeTag, writeValue } from './encode/write-message.js';
import { END_GROUP, GROUP, SIZED, VARINT, type Field, type Message } from './model/types.js';

/** Reads an item after its first tag, and returns whether it is a known one. */
function read(draft: Draft, reader: WireReader, stop: number, message: Message): boolean {
  const start = reader.position;
  const bodies = [];
  let number: number | undefined;
  for (let tag; (tag = nextTag(reader, stop, 1)) !== 0;) {
    if (tag === 3 * 8 + SIZED) bodies.push(reader.position);
    if (tag === 2 * 8 + VARINT && number === undefined) number = readVarint(reader, stop) >>> 0;
    else skipValue(reader, stop, tag);
  }
  if (number === 0) throw malformed('an item of a message set has number zero', start);
  const field = message.byNumber[number ?? 0];
  if (!field) return false;
  const end = reader.position;
  for (const body of bodies) {
    reader.position = body;
    readField(draft, reader, stop, message, field, field.number * 8 + SIZED, start);
  }
  reader.position = end;
  return true;
}

function write(writer: WireWriter, field: Field, value: unknown): void {
  writeTag(writer, 1, GROUP);
  writeTag(writer, 2, VARINT);
  writeVarint(writer, field.number);
  writeValue(writer, { ...field, number: 3 }, value);
  writeTag(writer, 1, END_GROUP);
}

/** Reads and writes the items of a message set. */
export const messageSetItems = { read, write };
