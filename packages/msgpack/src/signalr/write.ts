import { ByteloomError } from '@byteloom/core';
import { asLimit, check, describe, WireWriter } from '@byteloom/core/plugin';
import { putArrayHead, putMapHead, writeHead, writeInteger, writeText } from '../encode/put.js';
import * as hub from './messages.js';
import type { Completion, Headers, HubMessage, Invocation, StreamItem } from './messages.js';
import { checkArity, inside } from './methods.js';
import { messageOf, type Session } from './session.js';

/** Stands between two streams in a call, as the client overlooks a stream that directly follows another. */
export const SPACER = Symbol('spacer');

/** A writer up to this size is kept for the next message. */
const KEPT_BYTES = 1 << 20;

// Taken while in use, because a getter or an extension may send a message of its own.
let idle: WireWriter | undefined;

/** Starts a message, or starts it again, after room for its length. */
function begin(writer: WireWriter, count: number, type: number): void {
  writer.position = hub.MAX_PREFIX;
  writer.depth = 0;
  writeHead(writer, putArrayHead, count);
  writeInteger(writer, type);
}

function writeOptionalText(writer: WireWriter, text: string | undefined): void {
  if (text) writeText(writer, check.string(text));
  else writer.u8(0xc0);
}

function writeAddress(writer: WireWriter, headers: Headers | undefined, id: string | undefined): void {
  if (!headers) writeHead(writer, putMapHead, 0);
  else {
    const entries = Object.entries(headers);
    writeHead(writer, putMapHead, entries.length);
    for (const text of entries.flat()) writeText(writer, check.string(text));
  }
  writeOptionalText(writer, id);
}

function writeInvocation(writer: WireWriter, message: Invocation, session: Session): void {
  const { type, invocationId, streamIds } = message;
  const target = check.string(message.target);
  const method = session.server.find(target) ?? session.undeclared;
  const values = streamIds ? message.arguments.filter((value) => value !== SPACER) : message.arguments;
  begin(writer, streamIds ? 6 : 5, type);
  writeAddress(writer, message.headers, invocationId);
  writeText(writer, target);
  writeHead(writer, putArrayHead, values.length);
  let index = -1;
  try {
    if (invocationId) session.checkUnused(invocationId);
    if (streamIds) for (const id of streamIds) session.checkUnused(id);
    checkArity('argument', method.args, values.length);
    checkArity('stream', method.uploads, streamIds?.length ?? 0);
    for (index = 0; index < values.length; index++) {
      (method.args?.[index] ?? session.coders.untyped).write(writer, values[index]);
    }
  } catch (error) {
    throw index < 0 ? inside(error, target) : inside(asLimit(error), target, 'args', index);
  }
  if (streamIds) {
    writeHead(writer, putArrayHead, streamIds.length);
    for (const id of streamIds) writeText(writer, id);
  }

  if (session.server.isEmpty) return;
  if (invocationId) {
    // A new connection counts from zero again, and the last one may have left this id open as the other kind.
    (type === hub.INVOCATION ? session.streams : session.calls).end(invocationId);
    (type === hub.INVOCATION ? session.calls : session.streams).open(invocationId, method);
  }
  streamIds?.forEach((id, index) => session.uploads.open(id, { method, index }));
}

function writeError(writer: WireWriter, { headers, invocationId }: Completion | StreamItem, error: string): void {
  begin(writer, 5, hub.COMPLETION);
  writeAddress(writer, headers, invocationId);
  writeInteger(writer, hub.ERROR_RESULT);
  writeText(writer, error.toWellFormed());
}

/** The client has nobody to throw to for an item or a result, and the server would wait for ever. So it is told. */
function writeFailure(writer: WireWriter, message: Completion | StreamItem, error: unknown, session: Session): void {
  session.logError(`A value could not be sent, so the server was sent this error. ${messageOf(error)}`);
  writeError(writer, message, messageOf(error));
}

function writeStreamItem(writer: WireWriter, message: StreamItem, session: Session): void {
  const upload = session.uploads.get(message.invocationId);
  begin(writer, 4, hub.STREAM_ITEM);
  writeAddress(writer, message.headers, message.invocationId);
  try {
    (upload?.method.uploads?.[upload.index] ?? session.coders.untyped).write(writer, message.item);
  } catch (error) {
    const steps = upload?.method.name ? [upload.method.name, 'uploads', upload.index] : ['item'];
    writeFailure(writer, message, inside(asLimit(error), ...steps), session);
  }
}

function writeCompletion(writer: WireWriter, message: Completion, session: Session): void {
  const { invocationId, error, result } = message;
  // An older server numbers its calls as the client does its uploads, so an id may be both. An upload has no result.
  const isUpload = result === undefined && session.uploads.end(invocationId) !== undefined;
  const method = (!isUpload && session.requests.end(invocationId)) || session.undeclared;
  if (typeof method === 'string') return writeError(writer, message, method);
  if (error) return writeError(writer, message, error);
  begin(writer, result === undefined ? 4 : 5, hub.COMPLETION);
  writeAddress(writer, message.headers, invocationId);
  writeInteger(writer, result === undefined ? hub.NO_RESULT : hub.VALUE_RESULT);
  try {
    if (result !== undefined) method.result.write(writer, result);
  } catch (error) {
    writeFailure(writer, message, inside(asLimit(error), ...(method.name ? [method.name] : []), 'result'), session);
  }
}

function writeBody(writer: WireWriter, message: HubMessage, session: Session): void {
  switch (message.type) {
    case hub.INVOCATION:
    case hub.STREAM_INVOCATION:
      return writeInvocation(writer, message, session);
    case hub.STREAM_ITEM:
      return writeStreamItem(writer, message, session);
    case hub.COMPLETION:
      return writeCompletion(writer, message, session);
    case hub.CANCEL:
      session.streams.end(message.invocationId);
      session.calls.end(message.invocationId);
      begin(writer, 3, message.type);
      return writeAddress(writer, message.headers, message.invocationId);
    case hub.PING:
      session.connections++;
      return begin(writer, 1, message.type);
    case hub.CLOSE:
      session.close();
      begin(writer, message.allowReconnect === undefined ? 2 : 3, message.type);
      writeOptionalText(writer, message.error);
      if (message.allowReconnect !== undefined) writer.u8(message.allowReconnect ? 0xc3 : 0xc2);
      return;
    case hub.ACK:
    case hub.SEQUENCE:
      begin(writer, 2, message.type);
      return writeInteger(writer, check.u64(message.sequenceId));
    default:
      throw new ByteloomError('argument', `SignalR has no message of type ${describe((message as HubMessage).type)}`);
  }
}

/** Puts the length just before the message, and returns where it starts. */
function writePrefix({ data, position }: WireWriter): number {
  let length = position - hub.MAX_PREFIX;
  if (length > hub.MAX_LENGTH) throw new ByteloomError('limit', "the message is over SignalR's limit of 2 GiB");
  const start = hub.MAX_PREFIX - Math.ceil((32 - Math.clz32(length)) / 7);
  for (let at = start; at < hub.MAX_PREFIX; at++, length >>>= 7) data[at] = length > 0x7f ? length | 0x80 : length;
  return start;
}

/** A message after its length, in a buffer of its own. */
export function writeMessage(message: HubMessage, session: Session): ArrayBuffer {
  const writer = idle ?? new WireWriter(session.coders.settings);
  idle = undefined;
  writer.settings = session.coders.settings;
  writeBody(writer, message, session);
  const frame = writer.data.slice(writePrefix(writer), writer.position).buffer;
  if (writer.data.length <= KEPT_BYTES) idle = writer;
  return frame;
}
