import type { Encoder } from '@byteloom/core/plugin';
import type { Extent, Message } from '../model/types.js';
import type { Parts } from '../parts.js';
import { rewind, settle } from './lengths.js';
import { writeMessage } from './write-message.js';

/** The plain encoder of a message inside another, which generated code may have begun. */
export const messageEncoder = (message: Message, extent: Extent): Encoder => ({
  name: message.name,
  write(writer, value) {
    rewind(writer);
    writeMessage(writer, message, extent, value);
  },
});

/** Writes an outermost message, after the bytes of `tag`. Generated modules reach the model through `message`. */
export function rootEncoder(
  message: Message,
  { emitters }: Parts,
  extent: 'whole' | 'sized',
  tag: readonly number[] = [],
): Encoder & { message: Message } {
  const inner = messageEncoder(message, extent);
  return {
    name: message.name,
    message,
    write(writer, value) {
      for (const byte of tag) writer.u8(byte);
      inner.write(writer, value);
      if (writer.state) writer.position = settle(writer, writer.position);
    },
    emit: emitters?.encodeEmitter(message, extent, tag),
  };
}
