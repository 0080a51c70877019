// `--column NAME:TYPE`, which overrides an inferred type.
import { t, type Schema, type TimeUnit } from '@byteloom/core';
import { isRecursive, unwrap } from '@byteloom/core/plugin';
import { refuse } from './messages.js';

const PLAIN = 'bool i8 u8 i16 u16 i32 u32 i64 u64 f16 f32 f64 decimal string bytes uuid date any'.split(' ');

const TIMES: Record<string, (unit?: TimeUnit) => Schema> = {
  timestamp: (unit) => (unit ? t.timestamp(unit) : t.timestamp()),
  time: (unit = 'us') => t.time(unit),
  duration: (unit = 'us') => t.duration(unit),
};

/** A type as `inspect` spells it. A unit may also stand in round brackets. */
function typeOf(text: string): Schema {
  const [, name = '', unit, mark] = /^(\w+)(?:[<(](\w+)[>)])?(\??)$/.exec(text) ?? [];
  const isPlain = PLAIN.includes(name) && !unit;
  if (!isPlain && !Object.hasOwn(TIMES, name)) {
    const known = [...PLAIN, ...Object.keys(TIMES)].join(', ');
    throw refuse(`--column knows no type ${JSON.stringify(text)}`, `The types are ${known}, as in timestamp<us>?.`);
  }
  const type = isPlain
    ? t[name as 'bool']
    : TIMES[name]!(name === 'timestamp' && unit === 'ms' ? undefined : (unit as TimeUnit));
  return mark ? t.nullable(type) : type;
}

/** The schema with `type` at a dotted path, which goes through lists. Nothing if there is no such field. */
function replaced(schema: Schema, path: string, type: Schema): Schema | undefined {
  if (isRecursive(schema)) return undefined;
  const { type: node, nullable } = unwrap(schema);
  let result: Schema | undefined;
  if (node.kind === 'list') {
    const item = replaced(node.item, path, type);
    result = item && t.list(item, node.length);
  } else if (node.kind === 'struct') {
    const fields = node.fields.map(({ name, type: old }) => {
      const own = unwrap(old).nullable && !unwrap(type).nullable ? t.nullable(type) : type;
      const inner = () => path.startsWith(`${name}.`) && replaced(old, path.slice(name.length + 1), type);
      return [name, name === path ? own : inner() || old] as const;
    });
    const isFound = fields.some(([name, field], k) => name === path || field !== node.fields[k]!.type);
    result = isFound ? t.struct(fields, { name: node.name }) : undefined;
  }
  return result && nullable ? t.nullable(result) : result;
}

/** The columns that the flags make text, about whose numbers inference then has nothing to ask. */
export const textColumnsIn = (flags: readonly string[]): string[] =>
  flags.flatMap((flag) => /^(.*):\s*string\??\s*$/s.exec(flag)?.[1] ?? []);

/** Checks the flags, and returns a function that applies them. Names may start from the list that `rows` names. */
export function columnTypes(flags: readonly string[], rows?: string): (schema: Schema) => Schema {
  const overrides = flags.map((flag) => {
    const colon = flag.lastIndexOf(':');
    if (colon < 0)
      throw refuse(`--column takes NAME:TYPE, found ${JSON.stringify(flag)}`, 'To keep some, use --columns.');
    return { name: flag.slice(0, colon), type: typeOf(flag.slice(colon + 1).trim()) };
  });
  return (inferred) =>
    overrides.reduce((schema, { name, type }) => {
      const result = (rows && replaced(schema, `${rows}.${name}`, type)) || replaced(schema, name, type);
      if (result) return result;
      const { type: node } = unwrap(schema);
      const names = node.kind === 'struct' ? node.fields.slice(0, 20).map((field) => JSON.stringify(field.name)) : [];
      throw refuse(`--column names no column: ${JSON.stringify(name)}`, `The data has ${names.join(', ') || 'none'}.`);
    }, inferred);
}
