import { t } from '@byteloom/core';
import { msgpack } from '@byteloom/msgpack';
import type { Factory, Operations } from '../contract.js';
import { operationsOf, type Adapter } from './byteloom.js';

export { msgpack };

export const adapter: Adapter =
  ({ shared, ...options }) =>
  ({ schema }) => {
    const many = msgpack.codec(t.list(schema), options);
    return { ...operationsOf(msgpack.codec(schema, options), shared), toRows: (bytes) => many.decode(bytes) };
  };

/** As msgpackr's, its output is a view of a larger buffer. */
export const pooled: Factory<Operations> = ({ schema }) => {
  const codec = msgpack.codec(schema);
  return { encode: (row) => codec.encode(row, { pooled: true }) };
};

export function schemaless(): Operations {
  const codec = msgpack.codec(t.any);
  return { toRows: (bytes) => codec.decode(bytes), fromRows: (rows) => codec.encode(rows) };
}
