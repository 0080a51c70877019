import type { Factory, Wire } from '../contract.js';
import type { Row } from '../data.js';
import { structOf } from '../declarations.js';
import { binaryWriter } from './binary-writer.js';

export const struct: Factory<Wire> = (data) => {
  if (!data.struct) return binaryWriter(data.schema);
  const { fields, size } = structOf(data);
  const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

  function write(rows: Row[]): Uint8Array {
    const bytes = new Uint8Array(rows.length * size);
    const view = new DataView(bytes.buffer);
    rows.forEach((row, index) => {
      for (const { name, access, offset } of fields) {
        const at = index * size + offset;
        if (access === 'Text') bytes.set(encoder.encode(row[name] as string), at);
        else view[`set${access}`](at, row[name] as number, true);
      }
    });
    return bytes;
  }

  function read(bytes: Uint8Array): Row[] {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) => {
      const row: Row = {};
      for (const { name, access, offset } of fields) {
        const at = index * size + offset;
        row[name] =
          access === 'Text' ? decoder.decode(bytes.subarray(at, bytes.indexOf(0, at))) : view[`get${access}`](at, true);
      }
      return row;
    });
  }

  return { write, read, writeOne: (row) => write([row]), readOne: (bytes) => read(bytes)[0] };
};
