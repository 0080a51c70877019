import { PbfReader, PbfWriter } from 'pbf';
import { compile } from 'pbf/compile';
// @ts-expect-error -- the package has no types
import parse from 'protocol-buffers-schema';
import type { Factory, Operations } from '../contract.js';
import { protoOf } from '../declarations.js';

export { PbfReader };

/** The `readX` and `writeX` functions that pbf generates for each message X. */
export const compileProto = (text: string) => compile(parse(text));

export const pbf: Factory<Operations> = (data, source) => {
  const { readRow, readRows, writeRow, writeRows } = compileProto(protoOf(data, source));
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
