import { parseProto, protobuf } from '@byteloom/protobuf';
import type { Row } from '../data.js';
import { protoOf } from '../declarations.js';
import { operationsOf, type Adapter } from './byteloom.js';

export const adapter: Adapter =
  ({ shared, ...options }) =>
  (data, source) => {
    const types = parseProto(protoOf(data, source));
    const many = types.Rows && protobuf.codec(types.Rows, options);
    return {
      ...operationsOf(protobuf.codec(types.Row!, options), shared),
      toRows: (bytes) => (many!.decode(bytes) as Row).rows,
    };
  };
