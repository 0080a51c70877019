import type { LeafNode } from '@byteloom/core/plugin';
import { checkerOf, storageOf } from '@byteloom/core/runtime';
import type { ProtobufHints } from './hints.js';
import { SCALARS, type Scalar, type ScalarName } from './types.js';

const USUAL: Partial<Record<string, ScalarName>> = {
  i8: 'int32',
  i16: 'int32',
  i32: 'int32',
  u8: 'uint32',
  u16: 'uint32',
  u32: 'uint32',
  i64: 'int64',
  u64: 'uint64',
  f16: 'float',
  f32: 'float',
  f64: 'double',
  bool: 'bool',
  string: 'string',
  uuid: 'string',
  decimal: 'string',
  bytes: 'bytes',
};

/** The protobuf scalar that a type travels as unless it is hinted. `t.any` has none. */
export const usualScalar = (type: LeafNode): ScalarName | undefined =>
  type.kind === 'enum' && /8|16/.test(type.base) ? 'int32' : USUAL[storageOf(type) ?? type.kind];

/** How a type travels as a scalar. */
export function scalarOf(type: LeafNode, hints: ProtobufHints): Scalar {
  const name = (hints.type ?? usualScalar(type)) as ScalarName;
  return { kind: 'scalar', name, ...SCALARS[name], type, check: checkerOf(type), enumName: hints.name };
}
