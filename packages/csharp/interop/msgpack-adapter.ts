import { concatBytes } from '@byteloom/core';
import { msgpack } from '@byteloom/msgpack';
import type { Adapter } from './contracts/check.js';

export const adapter: Adapter = {
  usings: ['MessagePack', 'MessagePack.Formatters', 'MessagePack.Resolvers'],
  codec: (schema, options) => msgpack.codec(schema, { ...options, framing: 'concatenated' }),
  table: (rows) => concatBytes([...rows]),
};
