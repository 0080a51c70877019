import { csharp } from '@byteloom/csharp';
import { json } from '@byteloom/json';
import { msgpack } from '@byteloom/msgpack';
import { protobuf } from '@byteloom/protobuf';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { refinedRows } from './stored-data-2.js';
import { Full, fullRows } from './stored-data.js';

const stored = (name) => new URL(`stored/${name}`, import.meta.url);

describe.each(readdirSync(stored('modules')))('the stored modules %s', (release) => {
  async function codecOf(name) {
    const exported = await import(stored(`modules/${release}/${name}.js`).href);
    return Object.entries(exported).find(([key]) => key.endsWith('Codec'))[1];
  }

  it.each([
    ['msgpack', msgpack.codec(Full)],
    ['protobuf', protobuf.codec(Full)],
    ['json', json.codec(Full)],
    ['csharp', csharp.codec(Full, { layout: 'binary-writer' })],
  ])('still read and write values as %s', async (name, today) => {
    const [codec, messages] = [await codecOf(name), fullRows.map((row) => today.encode(row))];
    expect(messages.map((bytes) => codec.decode(bytes))).toEqual(fullRows);
    expect(fullRows.map((row) => codec.encode(row))).toEqual(messages);
  });

  it.each([
    ['msgpack-tables', 'refined.msgpack'],
    ['protobuf-tables', 'refined.pb'],
    ['ndjson-tables', 'refined.ndjson'],
  ])('still read and write tables, as %s', async (name, file) => {
    const [codec, bytes] = [await codecOf(name), new Uint8Array(readFileSync(stored(file)))];
    expect(codec.decodeTable(bytes).toRows()).toEqual(refinedRows);
    expect(codec.encodeTable(refinedRows)).toEqual(bytes);
  });
});
