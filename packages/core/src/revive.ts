import { ByteloomError, describe } from './errors.js';
import { isShareable, revivers, type Shareable } from './share.js';
import { BitVector } from './table/bit-vector.js';
import { Column } from './table/column.js';
import { Table } from './table/table.js';

const BUILT_IN = /* @__PURE__ */ new Map<string, (clone: never) => Shareable>([
  ['BitVector', ({ bytes, length, offset }: BitVector) => BitVector.view(bytes, length, offset)],
  ['Column', (clone: Column) => new Column(clone.schema, clone)],
  ['Table', ({ schema, root }: Table) => new Table(schema, root)],
]);

/** Restores the tables, columns, bit vectors and other shareable objects in a message, at any depth, in place. */
export function revive<T = unknown>(message: unknown): T {
  const done = new Map<object, unknown>();
  function visit(value: unknown): unknown {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || isShareable(value)) return value;
    if (done.has(value)) return done.get(value);
    done.set(value, value);
    if (value instanceof Map || value instanceof Set) {
      const entries = [...value.entries()].map((entry) => entry.map(visit));
      value.clear();
      for (const [key, item] of entries) void (value instanceof Map ? value.set(key, item) : value.add(item));
      return value;
    }
    const record = value as Record<string, unknown>;
    for (const key of Object.keys(record)) {
      const item = visit(record[key]);
      if (!Object.is(item, record[key])) record[key] = item;
    }
    const name = record['~shareable'];
    if (typeof name !== 'string') return value;
    const rebuild = revivers.get(name) ?? BUILT_IN.get(name);
    if (!rebuild) {
      const advice = 'Import the package that defines it in this thread first.';
      throw new ByteloomError('argument', `cannot revive an object of type ${describe(name)}`, { advice });
    }
    done.set(value, rebuild(value as never));
    return done.get(value);
  }
  return visit(message) as T;
}
