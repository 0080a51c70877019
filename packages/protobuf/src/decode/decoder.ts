import type { Decoder } from '@byteloom/core/plugin';
import type { Extent, Message } from '../model/types.js';
import { readMessage } from './read-message.js';
import { unbounded } from './wire.js';

/** The plain decoder of a message. */
export const messageDecoder = (message: Message, extent: Extent): Decoder => ({
  name: message.name,
  read: (reader) => readMessage(reader, unbounded(reader), message, extent),
});
