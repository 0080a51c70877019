import { ByteloomError, describe } from './errors.js';
import { limited } from './limits.js';
import { isShareable, revivers } from './share.js';
import { BitVector } from './table/bit-vector.js';
import { Column, type ColumnParts } from './table/column.js';
import { Table } from './table/table.js';

type Clone = Record<string, unknown>;
type Visit = (value: unknown) => unknown;

// By tag too, as a clone belongs to the outer realm where code runs in a sandbox, such as Jest's.
const isMap = (value: object): value is Map<unknown, unknown> =>
  value instanceof Map || Reflect.get(value, Symbol.toStringTag) === 'Map';
const isSet = (value: object): value is Set<unknown> =>
  value instanceof Set || Reflect.get(value, Symbol.toStringTag) === 'Set';

// Each returns nothing for an object that only has the name. None looks inside a schema or a column's JavaScript
// values, which are data whatever keys they have.
const BUILT_IN = /* @__PURE__ */ new Map<unknown, (clone: Clone, visit: Visit) => unknown>([
  [
    'BitVector',
    ({ bytes, length, offset }) =>
      ArrayBuffer.isView(bytes) ? BitVector.view(bytes, length as number, offset as number) : undefined,
  ],
  [
    'Column',
    (clone, visit) => {
      const { schema, length, validity, values, offsets, data, children, lease } = clone as unknown as Column;
      if (!schema?.kind || !Array.isArray(children) || !('validity' in clone)) return undefined;
      const parts = { validity: visit(validity), values: Array.isArray(values) ? values : visit(values) };
      return new Column(
        schema,
        { length, offsets, data, ...parts, children: children.map(visit) } as ColumnParts,
        lease,
      );
    },
  ],
  [
    'Table',
    (clone, visit) => {
      const root = visit(clone.root);
      return root instanceof Column ? new Table(clone.schema as Table['schema'], root) : undefined;
    },
  ],
]);

/** Restores the tables, columns, bit vectors and other shareable objects in a message, at any depth, in place. */
export function revive<T = unknown>(message: unknown): T {
  const done = new Map<object, unknown>();

  function visit(value: unknown): unknown {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || isShareable(value)) return value;
    if (!done.has(value)) done.set(value, value).set(value, rebuild(value as Clone));
    return done.get(value);
  }

  function rebuild(value: Clone): unknown {
    if (isMap(value) || isSet(value)) {
      const entries = [...value.entries()].map((entry) => entry.map(visit));
      value.clear();
      for (const [key, item] of entries) void (isMap(value) ? value.set(key, item) : value.add(item));
      return value;
    }
    const name = value['~shareable'];
    const builtIn = BUILT_IN.get(name)?.(value, visit);
    if (builtIn) return builtIn;
    for (const key of Object.keys(value)) {
      const item = visit(value[key]);
      if (!Object.is(item, value[key])) value[key] = item;
    }
    if (typeof name !== 'string' || BUILT_IN.has(name)) return value;
    const registered = revivers.get(name);
    if (registered) return registered(value as never);
    const advice =
      "Import the package that defines it in this thread first. If it is data, rename its '~shareable' key.";
    throw new ByteloomError('argument', `cannot revive an object of type ${describe(name)}`, { advice });
  }

  return limited(() => visit(message)) as T;
}
