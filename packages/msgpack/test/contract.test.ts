import { ALL_LEAVES, describeContract, recordSchemas } from '@byteloom/contract';
import { t, type Schema, type StructNode } from '@byteloom/core';
import fc from 'fast-check';
import { msgpack } from '../src/index.js';

/** Records with integer keys that have gaps and run against the declared order. */
const keyed = fc
  .tuple(
    recordSchemas({
      leaves: [...ALL_LEAVES, t.hint(t.timestamp('100ns'), { msgpack: { as: 'datetime-offset' } })],
    }),
    fc.constantFrom(1, 3, 70),
    fc.constantFrom('map', 'array'),
  )
  .map(([schema, step, layout]): Schema => {
    const fields = (schema as StructNode).fields.map(
      ({ name, type }, k, all) => [name, t.hint(type, { msgpack: { key: step * (all.length - 1 - k) } })] as const,
    );
    return t.hint(t.struct(fields), { msgpack: { layout } });
  });

describeContract(msgpack);
describeContract(msgpack, {
  title: 'msgpack in arrays, with integer keys',
  options: { framing: 'array', vectorLayout: 'bin' },
  schemas: keyed,
});
describeContract(msgpack, {
  title: 'msgpack concatenated, by position',
  options: { framing: 'concatenated', recordLayout: 'array', enumLayout: 'name', nativeGuid: true },
});
// Only the framing differs, so nested types need no further run.
describeContract(msgpack, { title: 'msgpack in frames', options: { framing: 'u32le' }, containers: ['nullable'] });
