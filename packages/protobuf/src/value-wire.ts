import type { Schema } from '@byteloom/core';
import { ByteloomError, once, withAdvice, type ValueWire, type WireReader } from '@byteloom/core/runtime';
import { readMessage } from './decode/read-message.js';
import { readExtent, readTag, unbounded } from './decode/wire.js';
import { rootEncoder } from './encode/encoder.js';
import { modelOf } from './model/build.js';
import { SIZED, type Message } from './model/types.js';
import type { ProtobufOptions } from './options.js';
import type { Parts } from './parts.js';

/** Whether the input starts as a table of this message does, for two rows or to its end. */
function startsAsTable(reader: WireReader, message: Message, { framing, fieldNumber = 1 }: ProtobufOptions): boolean {
  const stop = unbounded(reader);
  reader.position = reader.depth = 0;
  // A length of four bytes starts with a zero, or soon has one.
  if (/^[gu]/.test(framing ?? '')) return reader.end > 3 && reader.data.subarray(0, 3).includes(0);
  try {
    for (let row = 0; row < 2 && reader.position < reader.end; row++) {
      if (framing !== 'delimited' && readTag(reader, stop) !== fieldNumber * 8 + SIZED) return false;
      const end = readExtent(reader, stop);
      const start = reader.position;
      // Almost any message can be read as unknown fields.
      if (start < end && !message.byNumber[readTag(reader, end) >>> 3]) return false;
      reader.position = start;
      readMessage(reader, end, message, 'whole');
    }
  } catch {
    return false;
  }
  return reader.end > 0;
}

function rootDecoder(message: Message, { emitters }: Parts, options: ProtobufOptions) {
  function read(reader: WireReader): unknown {
    try {
      return readMessage(reader, unbounded(reader), message, 'whole');
    } catch (error) {
      const isUnfit = error instanceof ByteloomError && error.code !== 'range';
      if (!isUnfit || !startsAsTable(reader, message, options)) throw error;
      throw withAdvice(error, 'The bytes look like a table of such messages. Read them with decodeTable.');
    }
  }
  return { name: message.name, message, read, emit: emitters?.decodeEmitter(message, 'whole') };
}

/** How one message sits on the wire. The model is built when first needed, and `model` gives it. */
export function valueWire(schema: Schema, options: ProtobufOptions, parts: Parts): ValueWire & { model(): Message } {
  const model = once(() => modelOf(schema, parts, { ...options, keepUnknown: options.keepUnknown ?? true }));
  return {
    model,
    valueDecoder: () => rootDecoder(model(), parts, options),
    valueEncoder: () => rootEncoder(model(), parts, 'whole'),
  };
}
