import { closeSync, openSync, readSync } from 'node:fs';
import { Totals, type Delay } from './totals.js';

interface Row {
  origin: string;
  delay: number;
}

/** Adds at least the rows that start before `limit` to the totals, and gives the end of the last that it added. */
type RowReader = (bytes: Buffer, limit: number, totals: Totals) => number;

const [CHUNK, LONGEST_ROW] = [2 ** 20, 256];

/** Like Byteloom, each peer reads the file in chunks and keeps no row. */
function inChunks(path: string, read: RowReader): Delay[] {
  const [file, buffer, totals] = [openSync(path, 'r'), Buffer.alloc(CHUNK), new Totals()];
  for (let kept = 0, added = 1; added > 0;) {
    added = readSync(file, buffer, kept, CHUNK - kept, null);
    const bytes = buffer.subarray(0, kept + added);
    const limit = added > 0 ? bytes.length - LONGEST_ROW : bytes.length;
    kept = bytes.copy(buffer, 0, limit > 0 ? read(bytes, limit, totals) : 0);
  }
  closeSync(file);
  return totals.ranked();
}

// Like Byteloom, a peer skips the other fields if it can.
const PROTO = 'syntax = "proto3"; message Row { sint32 delay = 2; string origin = 4; }';
const STRUCT_SIZE = 16;

export async function msgpackr(path: string): Promise<Delay[]> {
  const { Unpackr } = await import('msgpackr');
  const unpackr = new Unpackr({ useRecords: false });
  return inChunks(path, (bytes, limit, totals) => {
    let at = 0;
    unpackr.unpackMultiple(bytes, ({ origin, delay }: Row, _start, end) => {
      totals.add(origin, delay);
      at = end!;
      return at < limit;
    });
    return at;
  });
}

export async function protobufjs(path: string): Promise<Delay[]> {
  const { parse, Reader } = (await import('protobufjs')).default;
  const type = parse(PROTO).root.lookupType('Row');
  return inChunks(path, (bytes, limit, totals) => {
    const reader = Reader.create(bytes);
    while (reader.pos < limit) {
      const { origin, delay } = type.decodeDelimited(reader) as unknown as Row;
      totals.add(origin, delay);
    }
    return reader.pos;
  });
}

export async function pbf(path: string): Promise<Delay[]> {
  const { compileProto, PbfReader } = await import('../codecs/contenders/pbf.js');
  const { readRow } = compileProto(PROTO);
  return inChunks(path, (bytes, limit, totals) => {
    const reader = new PbfReader(bytes);
    while (reader.pos < limit) {
      const { origin, delay }: Row = readRow(reader, reader.readVarint() + reader.pos);
      totals.add(origin, delay);
    }
    return reader.pos;
  });
}

export async function binaryParser(path: string): Promise<Delay[]> {
  // @ts-expect-error -- the package's exports hide its types
  const { Parser } = await import('binary-parser');
  const row = new Parser().seek(4).int16le('delay').seek(2).string('origin', { length: 3 }).seek(5);
  const many = new Parser().array('rows', { type: row, readUntil: 'eof' });
  return inChunks(path, (bytes, _limit, totals) => {
    const end = bytes.length - (bytes.length % STRUCT_SIZE);
    for (const { origin, delay } of many.parse(bytes.subarray(0, end)).rows as Row[]) totals.add(origin, delay);
    return end;
  });
}
