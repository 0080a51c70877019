import { t, type Schema } from '@byteloom/core';
import { SCALARS, WRAPPER_NAMES, type ScalarName } from '../model/types.js';
import type { Declared } from './symbols.js';

/** The core type for a protobuf scalar. It needs a hint unless it is the usual one for that core type. */
export function scalarSchema(name: ScalarName): Schema {
  const schema = t[SCALARS[name].holds];
  return /^sint|fixed/.test(name) ? t.hint(schema, { protobuf: { type: name } }) : schema;
}

/** The fields of protobuf-net's messages. Anyone may have a package called bcl, so a name alone proves nothing. */
const BCL_FIELDS = new Map([
  ['bcl.DateTime', /^value=1,scale=2(?:,kind=3)?$/],
  ['bcl.TimeSpan', /^value=1,scale=2$/],
  ['bcl.Decimal', /^lo=1,hi=2,signScale=3$/],
  ['bcl.Guid', /^lo=1,hi=2$/],
]);

/** The core type that stands for a message, if there is one. */
export function wellKnownSchema({ fullName: name, node }: Declared, exactTime: boolean): Schema | undefined {
  const fields = () => Object.entries(node.fields ?? {}).map(([field, { id }]) => `${field}=${id}`);
  if (BCL_FIELDS.get(name)?.test(fields().join()) === false) return undefined;
  const bcl = (schema: Schema) => t.hint(schema, { protobuf: { type: name } });
  switch (name) {
    case 'google.protobuf.Timestamp':
      return exactTime ? t.timestamp('ns') : t.timestamp();
    case 'google.protobuf.Duration':
      return t.duration('ns');
    case 'bcl.DateTime':
      return bcl(exactTime ? t.timestamp('100ns') : t.timestamp());
    case 'bcl.TimeSpan':
      return bcl(t.duration('100ns'));
    case 'bcl.Decimal':
      return bcl(t.decimal);
    case 'bcl.Guid':
      return bcl(t.uuid);
  }
  const [scalar] = Object.entries(WRAPPER_NAMES).find(([, wrapper]) => wrapper === name) ?? [];
  return scalar ? t.hint(scalarSchema(scalar as ScalarName), { protobuf: { wrapper: true } }) : undefined;
}
