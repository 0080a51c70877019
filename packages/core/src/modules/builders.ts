// A module's schemas were checked when it was written, and the checks and their advice are most of the size of `t`.
import type { t as checked } from '../schema/t.js';
import type { Hints, Schema } from '../schema/types.js';

const { freeze, entries, fromEntries } = Object;

const SIMPLE = 'bool i8 u8 i16 u16 i32 u32 i64 u64 f16 f32 f64 string bytes uuid decimal any';

type Fields = Readonly<Record<string, Schema>> | readonly (readonly [string, Schema])[];

/** Freezes a new node, and its fields, members and hints. It stops at the schemas inside, which are frozen already. */
function frozen<T>(value: T): T {
  if (!Object.isFrozen(value)) Object.values(freeze(value) as object).forEach(frozen);
  return value;
}

const nullable = (inner: Schema) => freeze({ kind: 'nullable' as const, inner });

const sequence = (kind: string) => (item: Schema, length?: number) =>
  freeze({ kind, item, ...(length !== undefined && { length }) });

const record =
  (union: boolean) =>
  (members: Fields, { name }: { name?: string } = {}) => {
    const pairs: (readonly [string, Schema])[] = Array.isArray(members) ? members : entries(members);
    const fields = pairs.map(([name, type]) => ({
      name,
      type: union && type.kind !== 'nullable' ? nullable(type) : type,
    }));
    return frozen({ kind: 'struct', ...(name !== undefined && { name }), fields, ...(union && { union }) });
  };

function lazy(get: () => Schema, hints?: Hints) {
  let target: Schema | undefined;
  return freeze({
    kind: 'lazy',
    ...(hints && { hints }),
    get target() {
      return (target ??= get());
    },
  });
}

const defined = (hints: object) => fromEntries(entries(hints).filter(([, value]) => value !== undefined));

function hint(node: Schema, added: Hints) {
  const merged = entries(added).map(([format, more]) => [format, defined({ ...node.hints?.[format], ...more })]);
  const hints: Hints = frozen({ ...node.hints, ...fromEntries(merged) });
  return node.kind === 'lazy' ? lazy(() => node.target, hints) : freeze({ ...node, hints });
}

const builders = () => ({
  ...fromEntries(SIMPLE.split(' ').map((kind) => [kind, freeze({ kind })])),
  timestamp: (unit = 'ms') => freeze({ kind: 'timestamp', unit }),
  duration: (unit: string) => freeze({ kind: 'duration', unit }),
  date: freeze({ kind: 'timestamp', unit: 'ms', date: true }),
  time: (unit: string) => freeze({ kind: 'duration', unit, time: true }),
  enum: (members: object, base?: Schema) =>
    frozen({ kind: 'enum', members: { ...members }, base: base?.kind ?? 'i32' }),
  list: sequence('list'),
  vector: sequence('vector'),
  map: (key: Schema, value: Schema) => freeze({ kind: 'map', key, value }),
  struct: record(false),
  union: record(true),
  nullable,
  lazy,
  hint,
});

/** The schema builders, without their checks. For generated code: all else uses those of the main entry. */
export const t = /* @__PURE__ */ builders() as unknown as typeof checked;
