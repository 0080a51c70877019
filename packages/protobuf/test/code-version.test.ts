import { itHasCodeVersion } from '@byteloom/contract';
import { t } from '@byteloom/core';
import { protobuf } from '../src/index.js';
import { formSchemas, hintedLeaves } from './schemas.js';
import { message } from './support.js';

const schemas = [
  ...hintedLeaves.map((value) => t.struct({ value })),
  ...Object.values(formSchemas),
  message('oneof o { int32 a = 1; M b = 2; } repeated int32 c = 3 [packed = false];'),
  // So many fields make the code compact.
  t.struct(Array.from({ length: 100 }, (_, k) => [`f${k}`, t.i32] as const)),
];

itHasCodeVersion(protobuf, [
  { options: { framing: 'delimited', partial: true } },
  ...schemas.map((schema) => ({ schema })),
]);
