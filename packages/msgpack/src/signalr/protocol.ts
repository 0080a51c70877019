import { ByteloomError, type ByteInput } from '@byteloom/core';
import type { HubMessage, Logger } from './messages.js';
import type { HubOptions } from './methods.js';
import { readMessages } from './read.js';
import { Session } from './session.js';
import { writeMessage } from './write.js';

/** An `IHubProtocol` of @microsoft/signalr. */
export interface HubProtocol {
  readonly name: string;
  readonly version: number;
  readonly transferFormat: number;
  parseMessages(input: string | ByteInput, logger?: Logger | null): HubMessage[];
  writeMessage(message: HubMessage): ArrayBuffer;
}

/** The first version with stateful reconnect. The client offers version 1 where it does not need that. */
const VERSION = 2;
const BINARY = 2;

/**
 * SignalR's MessagePack protocol, for one connection. Methods that `options` does not declare are read and written as
 * `t.any`. It throws if a declaration is wrong.
 *
 * @example
 * const protocol = hubProtocol({ server: { GetQuote: { args: [t.string], result: Quote } } });
 * const connection = new HubConnectionBuilder().withUrl('/quotes').withHubProtocol(protocol).build();
 */
export function hubProtocol(options: HubOptions = {}): HubProtocol {
  const session = new Session(options);
  return {
    name: 'messagepack',
    version: VERSION,
    transferFormat: BINARY,
    parseMessages(input, logger) {
      if (typeof input === 'string') {
        const advice = 'Use WebSockets or long polling. Server-sent events carry only text.';
        throw new ByteloomError('argument', 'expected the bytes of MessagePack messages, found text', { advice });
      }
      session.logger = logger ?? undefined;
      return readMessages(input, session);
    },
    writeMessage: (message) => writeMessage(message, session),
  };
}
