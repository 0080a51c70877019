import { ByteloomError } from '@byteloom/core';
import { eachField, FIXED32, GROUP, SIZED, VARINT, type RawField } from '../protobuf-fields.js';

/** How deep protoc looks for messages inside bytes. */
const MAX_GUESSED = 10;

const NAMED: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't', '"': '"', "'": "'", '\\': '\\' };

const escaped = (char: string) => `\\${NAMED[char] ?? char.charCodeAt(0).toString(8).padStart(3, '0')}`;

function scalarText(bytes: Buffer, { wireType, body, end }: RawField): string {
  if (wireType === SIZED) return `"${bytes.toString('latin1', body, end).replace(/[^ -~]|["'\\]/g, escaped)}"`;
  if (wireType === VARINT) {
    let value = 0n;
    for (let at = end - 1; at >= body; at--) value = (value << 7n) | BigInt(bytes[at]! & 127);
    return String(BigInt.asUintN(64, value));
  }
  const value = wireType === FIXED32 ? bytes.readUInt32LE(body) : bytes.readBigUInt64LE(body);
  return `0x${value.toString(16).padStart(2 * (end - body), '0')}`;
}

function* linesOf(bytes: Buffer, fields: readonly RawField[], depth: number): Generator<string> {
  const indent = '  '.repeat(depth);
  for (const field of fields) {
    const { number, wireType, body, bodyEnd } = field;
    const inner: RawField[] = [];
    const parses = (groups?: number) => eachField(bytes, (each) => inner.push(each), body, bodyEnd, groups) === bodyEnd;
    const mayBeMessage = wireType === SIZED && body < bodyEnd && depth < MAX_GUESSED;
    if (wireType === GROUP ? parses() : mayBeMessage && parses(MAX_GUESSED - depth)) {
      yield `${indent}${number} {`;
      yield* linesOf(bytes, inner, depth + 1);
      yield `${indent}}`;
    } else yield `${indent}${number}: ${scalarText(bytes, field)}`;
  }
}

/** A message without its schema, as `protoc --decode_raw` prints it. Bytes that parse as a message are shown as one. */
export function rawLines(bytes: Uint8Array): Generator<string> {
  const fields: RawField[] = [];
  const offset = eachField(bytes, (field) => fields.push(field));
  if (offset < bytes.length) {
    const advice = 'If it holds rows that each follow their length, pass --framing and --schema.';
    throw new ByteloomError('malformed', 'this is not one whole protobuf message', { offset, advice });
  }
  return linesOf(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), fields, 0);
}
