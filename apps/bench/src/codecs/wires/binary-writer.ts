import type { Schema } from '@byteloom/core';
import type { Wire } from '../contract.js';
import type { Row } from '../data.js';
import { STRUCT_TYPES } from '../declarations.js';

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
const numberType = (type: Schema) => STRUCT_TYPES[type.kind as Exclude<keyof typeof STRUCT_TYPES, 'string'>];

function write(type: Schema, value: unknown, out: number[]): void {
  if (type.kind === 'nullable') {
    out.push(Number(value !== null));
    if (value !== null) write(type.inner, value, out);
  } else if (type.kind === 'struct') {
    for (const field of type.fields) write(field.type, (value as Row)[field.name], out);
  } else if (type.kind === 'list') {
    write({ kind: 'i32' }, (value as unknown[]).length, out);
    for (const item of value as unknown[]) write(type.item, item, out);
  } else if (type.kind === 'string') {
    const text = encoder.encode(value as string);
    let rest = text.length;
    for (; rest > 127; rest >>= 7) out.push((rest & 127) | 128);
    out.push(rest, ...text);
  } else {
    const [, access, size] = numberType(type);
    const bytes = new Uint8Array(size);
    new DataView(bytes.buffer)[`set${access}`](0, value as number, true);
    out.push(...bytes);
  }
}

function readAll(schema: Schema, bytes: Uint8Array): unknown[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  function read(type: Schema): unknown {
    if (type.kind === 'nullable') return bytes[at++] ? read(type.inner) : null;
    if (type.kind === 'struct') return Object.fromEntries(type.fields.map((field) => [field.name, read(field.type)]));
    if (type.kind === 'list') return Array.from({ length: read({ kind: 'i32' }) as number }, () => read(type.item));
    if (type.kind === 'string') {
      let [length, shift] = [0, -7];
      do length |= (bytes[at]! & 127) << (shift += 7);
      while (bytes[at++]! > 127);
      return decoder.decode(bytes.subarray(at, (at += length)));
    }
    const [, access, size] = numberType(type);
    return view[`get${access}`]((at += size) - size, true);
  }
  const rows = [];
  while (at < bytes.length) rows.push(read(schema));
  return rows;
}

/** For data that no fixed layout holds: a flag before a nullable value, and a count before a list. */
export const binaryWriter = (schema: Schema): Wire => ({
  read: (bytes) => readAll(schema, bytes),
  write(rows) {
    const out: number[] = [];
    for (const row of rows) write(schema, row, out);
    return Uint8Array.from(out);
  },
});
