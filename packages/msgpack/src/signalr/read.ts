import { ByteloomError, type ByteInput } from '@byteloom/core';
import { asLimit, check, setField, WireReader } from '@byteloom/core/plugin';
import { peek, readLength, readNumber, readString, unexpected } from '../decode/head.js';
import { readShortKey } from '../decode/keys.js';
import { ARRAY, MAP } from '../tags.js';
import * as hub from './messages.js';
import type { Completion, Headers, HubMessage } from './messages.js';
import { checkArity, inside, type Method } from './methods.js';
import { messageOf, type Session } from './session.js';
import type { ValueCoder } from './values.js';

const NIL_TAG = 0xc0;
const EMPTY_ARRAY = 0x90;
const SHORT_TEXT = 0xa0;

/** The fewest items that each type of message has. Later versions of the protocol may add more. */
const LEAST_ITEMS = [0, 5, 4, 4, 5, 3, 1, 2, 2, 2];

const malformed = (problem: string, offset: number) => new ByteloomError('malformed', problem, { offset });

function readPrefix(reader: WireReader): number {
  const offset = reader.position;
  let length = 0;
  for (let index = 0, scale = 1; index < hub.MAX_PREFIX; index++, scale *= 0x80) {
    const byte = reader.u8();
    length += (byte & 0x7f) * scale;
    if (byte >= 0x80) continue;
    if (length > hub.MAX_LENGTH) break;
    if (length <= reader.remaining) return length;
    const problem = `expected a message of ${length} bytes, found only ${reader.remaining}`;
    throw new ByteloomError('truncated', problem, { offset });
  }
  throw malformed("a message's length is over SignalR's limit of 2 GiB", offset);
}

function readOptionalText(reader: WireReader, expected: string): string | undefined {
  if (peek(reader) !== NIL_TAG) return readString(reader, expected);
  reader.position++;
  return undefined;
}

function readHeaders(reader: WireReader): Headers {
  const headers: Headers = {};
  for (let left = readLength(reader, MAP, 'a map of headers'); left > 0; left--) {
    setField(headers, readString(reader, "a header's name"), readString(reader, "a header's text"));
  }
  return headers;
}

function readTarget(reader: WireReader): string {
  const length = peek(reader) ^ SHORT_TEXT;
  return length < 32 ? readShortKey(reader, length) : readString(reader, "a method's name");
}

function readFlag(reader: WireReader): boolean {
  const tag = peek(reader);
  if (tag !== 0xc2 && tag !== 0xc3) throw unexpected(reader, 'allowReconnect');
  reader.position++;
  return tag === 0xc3;
}

/** Reads the last argument. Guessing that an empty list of streams follows saves a pass over it to find its end. */
function readLastArgument(reader: WireReader, coder: ValueCoder, count: number): unknown {
  const { position, end } = reader;
  if (count === 5) return coder.read(reader, end);
  if (count === 6 && reader.data[end - 1] === EMPTY_ARRAY && position < end - 1) {
    try {
      return coder.read(reader, end - 1);
    } catch {
      reader.position = position;
      reader.depth = 0;
    }
  }
  return coder.read(reader, -1);
}

function readArguments(reader: WireReader, method: Method, count: number, untyped: ValueCoder): unknown[] {
  const length = readLength(reader, ARRAY, 'an array of arguments');
  checkArity('argument', method.args, length);
  const values: unknown[] = [];
  try {
    for (let index = 0; index < length; index++) {
      const coder = method.args?.[index] ?? untyped;
      values.push(index === length - 1 ? readLastArgument(reader, coder, count) : coder.read(reader, -1));
    }
  } catch (error) {
    throw inside(asLimit(error), 'args', values.length);
  }
  return values;
}

function readInvocation(reader: WireReader, session: Session, type: 1 | 4, count: number): HubMessage {
  const headers = readHeaders(reader);
  const invocationId = readOptionalText(reader, 'an invocation id');
  const target = readTarget(reader);
  const method = session.client.find(target) ?? session.undeclared;
  let values: unknown[];
  try {
    values = readArguments(reader, method, count, session.coders.untyped);
  } catch (error) {
    reader.position = reader.end;
    return refuseCall(session, invocationId, messageOf(inside(error, target)));
  }
  const streamIds: string[] = [];
  for (let left = count > 5 ? readLength(reader, ARRAY, 'an array of stream ids') : 0; left > 0; left--) {
    streamIds.push(readString(reader, 'a stream id'));
  }
  if (!invocationId) return { type: type as 1, headers, target, arguments: values, streamIds };
  if (!session.client.isEmpty) session.requests.open(invocationId, method);
  return { type, headers, invocationId, target, arguments: values, streamIds };
}

/** Stateful reconnect counts messages, so a call that is refused leaves one in its place that reaches no handler. */
function refuseCall(session: Session, invocationId: string | undefined, reason: string): HubMessage {
  session.logError(`A call from the server was dropped. ${reason}`);
  if (!invocationId) return { type: hub.COMPLETION, headers: {}, invocationId: '', error: reason };
  // The server is waiting. The client answers a method that it lacks with an error, which is then given this reason.
  session.requests.open(invocationId, reason);
  return { type: hub.INVOCATION, headers: {}, invocationId, target: '', arguments: [], streamIds: [] };
}

function failed(headers: Headers, invocationId: string, error: unknown, method: Method | undefined): Completion {
  const placed = inside(asLimit(error), ...(method?.name ? [method.name] : []), 'result');
  return { type: hub.COMPLETION, headers, invocationId, error: messageOf(placed), result: undefined };
}

function readStreamItem(reader: WireReader, session: Session, count: number): HubMessage {
  const headers = readHeaders(reader);
  const invocationId = readString(reader, 'an invocation id');
  let method = session.streams.get(invocationId) ?? session.calls.get(invocationId);
  try {
    method ??= session.methodOfEnded(invocationId);
    const item = method.result.read(reader, count === 4 ? reader.end : -1);
    return { type: hub.STREAM_ITEM, headers, invocationId, item };
  } catch (error) {
    reader.position = reader.end;
    // A stream with an item left out would pass for a whole one, so it ends here.
    return failed(headers, invocationId, error, method);
  }
}

function readCompletion(reader: WireReader, session: Session, count: number): Completion {
  const headers = readHeaders(reader);
  const invocationId = readString(reader, 'an invocation id');
  const offset = reader.position;
  const kind = readNumber(reader, 'the kind of a result');
  const hasMore = kind === hub.ERROR_RESULT || kind === hub.VALUE_RESULT;
  if (!hasMore && kind !== hub.NO_RESULT) throw malformed(`a completion has no kind of result ${kind}`, offset);
  if (hasMore && count < 5) throw malformed('the completion lacks its result or error', offset);

  let method = session.calls.end(invocationId) ?? session.streams.end(invocationId);
  // The client would take an empty error for success.
  const error = kind === hub.ERROR_RESULT ? readOptionalText(reader, 'an error') || 'The call failed.' : undefined;
  if (kind !== hub.VALUE_RESULT) return { type: hub.COMPLETION, headers, invocationId, error, result: undefined };
  try {
    method ??= session.methodOfEnded(invocationId);
    const result = method.result.read(reader, count === 5 ? reader.end : -1);
    return { type: hub.COMPLETION, headers, invocationId, error, result };
  } catch (error) {
    reader.position = reader.end;
    return failed(headers, invocationId, error, method);
  }
}

function readMessage(reader: WireReader, session: Session): HubMessage | undefined {
  const offset = reader.position;
  const count = readLength(reader, ARRAY, 'a hub message');
  if (count === 0) throw malformed('the message is an empty array', offset);
  const type = Number(readNumber(reader, 'the type of a message'));
  if (count < (LEAST_ITEMS[type] ?? 0)) {
    throw malformed(`a message of type ${type} has at least ${LEAST_ITEMS[type]} items, found ${count}`, offset);
  }
  switch (type) {
    case hub.INVOCATION:
    case hub.STREAM_INVOCATION:
      return readInvocation(reader, session, type, count);
    case hub.STREAM_ITEM:
      return readStreamItem(reader, session, count);
    case hub.COMPLETION:
      return readCompletion(reader, session, count);
    case hub.CANCEL:
      return { type, headers: readHeaders(reader), invocationId: readString(reader, 'an invocation id') };
    case hub.PING:
      return { type };
    case hub.CLOSE:
      session.close();
      return {
        type,
        // The official protocol gives null for no error, whatever its types say.
        error: readOptionalText(reader, 'an error') ?? null!,
        allowReconnect: count > 2 ? readFlag(reader) : undefined,
      };
    case hub.ACK:
    case hub.SEQUENCE:
      session.hasResumed ||= type === hub.SEQUENCE;
      return { type, sequenceId: Number(check.u64(readNumber(reader, 'a sequence id'))) };
    default:
      session.logger?.log(hub.INFORMATION, `A message of the unknown type ${type} was ignored.`);
      return undefined;
  }
}

/** What follows the known items must be items too. Anything else shows a wrong length, which may hide a message. */
function checkRest(reader: WireReader, start: number, session: Session): void {
  const offset = session.coders.skip(reader, start);
  if (offset !== reader.end) throw malformed('the message ends before the length that it was given', offset);
}

/** A fault around the values is no fault of a schema, so it does not get the advice that one would. */
function asMalformed(error: unknown): unknown {
  if (!(error instanceof ByteloomError) || error.code !== 'mismatch') return error;
  return new ByteloomError('malformed', 'this is not what a hub message has here', {
    offset: error.offset,
    cause: error,
    advice: "Check that the server uses SignalR's MessagePack protocol.",
  });
}

/** The messages in a buffer. It throws only if the framing or the fields around the values are broken. */
export function readMessages(input: ByteInput, session: Session): HubMessage[] {
  const reader = new WireReader(input, session.coders.settings);
  const messages: HubMessage[] = [];
  const { end } = reader;
  try {
    while (reader.position < end) {
      const length = readPrefix(reader);
      const start = reader.position;
      const stop = (reader.end = start + length);
      const message = readMessage(reader, session);
      if (reader.position !== stop) checkRest(reader, start, session);
      if (message) messages.push(message);
      reader.end = end;
      reader.depth = 0;
      reader.state = undefined;
    }
  } catch (error) {
    throw asMalformed(error);
  }
  return messages;
}
