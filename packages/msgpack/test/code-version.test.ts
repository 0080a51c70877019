import { itHasCodeVersion } from '@byteloom/contract';
import { t } from '@byteloom/core';
import { msgpack } from '../src/index.js';

const hinted = (type, hints) => t.hint(type, { msgpack: hints });

const fields = {
  fixed: hinted(t.i64, { as: 'fixed', key: 1 }),
  day: hinted(t.date, { as: 'day-number' }),
  offset: hinted(t.timestamp(), { as: 'datetime-offset' }),
  given: hinted(t.i32, { default: 5 }),
  omitted: hinted(t.string, { omit: true }),
};

itHasCodeVersion(msgpack, [
  { options: { recordLayout: 'array', vectorLayout: 'bin', enumLayout: 'name' } },
  { options: { nativeGuid: true, nativeDecimal: true, nativeDateTime: true } },
  { schema: hinted(t.struct(fields), { dotnetDefaults: true }) },
]);
