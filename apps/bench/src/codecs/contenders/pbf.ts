import { PbfReader, PbfWriter } from 'pbf';
import { compile } from 'pbf/compile';
// @ts-expect-error -- the package has no types
import parse from 'protocol-buffers-schema';
import type { Factory, Operations } from '../contract.js';
import { protoOf } from '../declarations.js';

export const pbf: Factory<Operations> = (data, source) => {
  const { readRow, readRows, writeRow, writeRows } = compile(parse(protoOf(data, source)));
  // One writer keeps its grown buffer, and the copy makes the result the caller's own, as the others' results are.
  const writer = new PbfWriter();
  const finish = () => {
    const bytes = writer.buf.slice(0, writer.pos);
    writer.pos = 0;
    return bytes;
  };
  return {
    dropsNulls: true,
    toRows: (bytes) => readRows(new PbfReader(bytes)).rows,
    fromRows: (rows) => (writeRows({ rows }, writer), finish()),
    decode: (bytes) => readRow(new PbfReader(bytes)),
    encode: (row) => (writeRow(row, writer), finish()),
  };
};
