import protobuf from 'protobufjs';
import type { Factory, Operations } from '../contract.js';
import type { Row } from '../data.js';
import { protoOf } from '../declarations.js';

/** Reflected types generate their code on first use. Rows go in unverified, and messages come out unconverted. */
export const protobufjs: Factory<Operations> = (data, source) => {
  const { root } = protobuf.parse(protoOf(data, source), { keepCase: true });
  const [one, many] = [root.lookupType('Row'), root.lookup('Rows') as protobuf.Type];
  return {
    toRows: (bytes) => (many.decode(bytes) as unknown as Row).rows,
    fromRows: (rows) => many.encode({ rows }).finish(),
    decode: (bytes) => one.decode(bytes),
    encode: (row) => one.encode(row).finish(),
  };
};
