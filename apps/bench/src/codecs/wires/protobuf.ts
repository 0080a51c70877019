import protobufjs from 'protobufjs';
import type { Factory, Wire } from '../contract.js';
import type { Row } from '../data.js';
import { protoOf } from '../declarations.js';

/** Reads a `Row` message into a plain object with every field present. */
export function plainReader(proto: string): (bytes: Uint8Array) => Row {
  const type = protobufjs.parse(proto, { keepCase: true }).root.lookupType('Row');
  return (bytes) => type.toObject(type.decode(bytes), { defaults: true, arrays: true, longs: Number });
}

export const protobuf: Factory<Wire> = (data, source) => {
  const proto = protoOf(data, source);
  const { root } = protobufjs.parse(proto, { keepCase: true });
  return {
    write: (rows) => root.lookupType('Rows').encode({ rows }).finish(),
    read: (bytes) => (root.lookupType('Rows').decode(bytes) as unknown as Row).rows,
    writeOne: (row) => root.lookupType('Row').encode(row).finish(),
    readOne: plainReader(proto),
  };
};
