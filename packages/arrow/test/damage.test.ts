import { outcome } from '@byteloom/contract';
import { concatBytes, t } from '@byteloom/core';
import * as f from '@uwdata/flechette';
import { describe, expect, it } from 'vitest';
import { arrow } from '../src/index.js';
import { fault, read } from './support.js';

describe('damaged input', () => {
  const codec = arrow.codec(t.struct({ name: t.string }));
  const file = codec.encodeTable([{ name: 'abc' }]);

  it('is never taken for a whole file when cut short', () => {
    for (let size = 0; size < file.length; size++)
      expect(() => read(file.subarray(0, size))).toThrow(fault('truncated'));
  });

  it('names invalid text, trailing bytes and other formats', () => {
    const bad = file.with(Buffer.from(file).indexOf('abc'), 0xff);
    expect(() => read(bad)).toThrow(fault('malformed', /^rows\[0\]\.name.*UTF-8/));
    const stream = arrow.codec(codec.schema, { framing: 'stream' }).encodeTable([]);
    expect(() => read(concatBytes([stream, stream]))).toThrow(fault('malformed', /follow the end/));
    expect(() => read(concatBytes([file, file]))).toThrow(fault('malformed', /footer/));
    expect(() => read(Buffer.from('PAR1....'))).toThrow(fault('malformed', /Parquet/));
    expect(() => read(Buffer.from('a,b\n1,2\n'))).toThrow(fault('malformed', /not an Arrow/));
  });

  it('gives rows or a ByteloomError whichever byte of an encoded table is changed', () => {
    const columns = {
      d: f.columnFromArray(['a', null], f.dictionary(f.utf8())),
      r: f.columnFromArray([1, 1], f.runEndEncoded(f.int32(), f.int8())),
      m: f.columnFromArray([new Map([['k', 1.5]]), null], f.map(f.utf8(), f.decimal(5, 1))),
      l: f.columnFromArray([[{}], []], f.list(f.struct([]))),
    };
    const bytes = f.tableToIPC(f.tableFromColumns(columns), {})!;
    const limits = { maxDecompressedBytes: 1e6 };
    const codes = Array.from(bytes, (byte, at) => {
      const damaged = bytes.with(at, byte ^ (at % 3 ? 0x7f : 0x81));
      const result = outcome(() => arrow.codec(arrow.infer(damaged), limits).decodeTable(damaged).toRows());
      return 'code' in result ? result.code : 'rows';
    });
    expect(codes).toEqual(expect.arrayContaining(['rows', 'malformed', 'truncated', 'limit']));
  });

  it('refuses a dictionary that would expand beyond the limit', () => {
    const x = f.columnFromArray(Array(2000).fill('x'.repeat(1000)), f.dictionary(f.utf8()));
    const bytes = f.tableToIPC(f.tableFromColumns({ x }), {})!;
    expect(() => arrow.codec(arrow.infer(bytes), { maxDecompressedBytes: 1e6 }).decodeTable(bytes)).toThrow(
      fault('limit'),
    );
  });
});
