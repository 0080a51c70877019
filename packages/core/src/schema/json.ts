import { readTextFile } from '../bytes/text-file.js';
import type { ByteInput } from '../bytes/input.js';
import { ByteloomError, describe, within } from '../errors.js';
import { asLimit, limited } from '../limits.js';
import { isRefined, refinedKind } from './scalars.js';
import { t } from './t.js';
import type { Hints, IntegerKind, Schema, TimeUnit } from './types.js';
import { descendantsOf, unwrap } from './walk.js';

const FORMAT = 'byteloom-schema';
/** Version 2 adds dates, times and unions. A schema without them is saved as version 1, which every release reads. */
const VERSION = 2;

/** A union's member without the `nullable` that `t.union` will put back. */
const declared = (member: Schema) =>
  member.kind === 'nullable' && !member.hints && member.inner.kind !== 'nullable' ? member.inner : member;

/** A schema as JSON text, with its hints and a format version. */
export function schemaToJSON(schema: Schema): string {
  unwrap(schema);
  const nodes = [schema, ...descendantsOf(schema)];
  const references = nodes.flatMap((node) => (node.kind === 'lazy' ? [node.target] : []));
  const targets = new Map([...new Set(references)].map((target, index) => [target, index]));

  function save(node: Schema): unknown {
    const { kind, hints } = node;
    if (kind === 'lazy') return { kind, definition: targets.get(node.target), hints };
    if (kind === 'nullable') return { kind, inner: save(node.inner), hints };
    if (kind === 'list' || kind === 'vector') return { kind, item: save(node.item), length: node.length, hints };
    if (kind === 'map') return { kind, key: save(node.key), value: save(node.value), hints };
    if (kind === 'timestamp' && node.date) return hints ? { kind: 'date', hints } : 'date';
    if (kind === 'duration' && node.time) return { kind: 'time', unit: node.unit, hints };
    if (kind !== 'struct') return Object.keys(node).length === 1 ? kind : node;
    const fields = node.fields.map(({ name, type }) => ({ name, type: save(node.union ? declared(type) : type) }));
    return { kind: refinedKind(node), name: node.name, fields, hints };
  }

  return limited(() => {
    const definitions = targets.size > 0 ? Array.from(targets.keys(), save) : undefined;
    const version = nodes.some((node) => node.kind !== 'nullable' && node.kind !== 'lazy' && isRefined(node))
      ? VERSION
      : 1;
    return `${JSON.stringify({ format: FORMAT, version, schema: save(schema), definitions }, null, 2)}\n`;
  });
}

type Saved = Record<string, unknown>;

const refuse = (problem: string, advice?: string) => new ByteloomError('schema', problem, { advice });

const KEYS: Record<string, string[]> = {
  timestamp: ['unit'],
  duration: ['unit'],
  time: ['unit'],
  enum: ['members', 'base'],
  list: ['item', 'length'],
  vector: ['item', 'length'],
  map: ['key', 'value'],
  struct: ['name', 'fields'],
  union: ['name', 'fields'],
  nullable: ['inner'],
  lazy: ['definition'],
};

const types = () => Object.keys(t).filter((name) => name !== 'hint');

function parse(input: string | ByteInput): Saved {
  if (describe(input) === 'an object') {
    const advice = 'For parsed JSON, pass JSON.stringify(saved).';
    throw new ByteloomError('argument', "expected a saved schema's text or bytes, found an object", { advice });
  }
  const text = readTextFile(input);
  let saved: Saved | null;
  try {
    saved = JSON.parse(text) as Saved | null;
  } catch (cause) {
    const advice = /^[^{\n]*\.json$/i.test(text) ? "Pass the file's contents, not its path." : undefined;
    throw new ByteloomError('malformed', `the saved schema is not JSON: ${(cause as Error).message}`, {
      cause,
      advice,
    });
  }
  if (saved?.format !== FORMAT) throw refuse(`this is not a saved schema: it lacks "format": "${FORMAT}"`);
  if (saved.version === 1 || saved.version === VERSION) return saved;
  const problem = `the schema has format version ${describe(saved.version)}, and this release reads up to ${VERSION}`;
  const isLater = typeof saved.version === 'number' && saved.version > VERSION;
  throw refuse(problem, isLater ? 'Upgrade @byteloom/core.' : `Give it "version": ${VERSION}.`);
}

/** Reads what `schemaToJSON` wrote, as text or as the bytes of a file. */
export function schemaFromJSON(input: string | ByteInput): Schema {
  const { schema, definitions: saved = [] } = parse(input);
  if (!Array.isArray(saved)) throw refuse(`definitions must be an array, found ${describe(saved)}`);
  const count = saved.length;
  let definitions: Schema[];

  function build(node: Saved): Schema {
    const { kind, length } = node as { kind: string; length?: number };
    switch (kind) {
      case 'timestamp':
        return node.unit === 'ms' || node.unit === undefined ? t.timestamp() : t.timestamp(node.unit as TimeUnit);
      case 'duration':
      case 'time':
        return t[kind](node.unit as TimeUnit);
      case 'date':
        return t.date;
      case 'enum':
        return t.enum(node.members as Record<string, number>, { kind: (node.base ?? 'i32') as IntegerKind });
      case 'list':
        return t.list(load(node.item), length);
      case 'vector':
        return t.vector(load(node.item) as typeof t.f64, length);
      case 'map':
        return t.map(load(node.key), load(node.value));
      case 'nullable':
        return t.nullable(load(node.inner));
      case 'struct':
      case 'union':
        if (!Array.isArray(node.fields)) throw refuse(`fields must be an array, found ${describe(node.fields)}`);
        return t[kind](node.fields.map(loadField), { name: node.name as string | undefined });
      case 'lazy': {
        const index = node.definition as number;
        if (Number.isInteger(index) && index >= 0 && index < count) return t.lazy(() => definitions[index]!);
        throw refuse(`there is no definition ${describe(index)}`);
      }
    }
    const simple = Object.values(t).find((type) => 'kind' in type && type.kind === kind);
    if (!simple) throw refuse(`${describe(kind)} is not a type`, `The types are ${types().join(', ')}.`);
    return simple as Schema;
  }

  function loadField(field: Saved | null): [string, Schema] {
    if (typeof field?.name !== 'string') throw refuse(`a field needs a name, found ${describe(field?.name)}`);
    try {
      return [field.name, load(field.type)];
    } catch (error) {
      throw within(error, field.name);
    }
  }

  function load(value: unknown): Schema {
    const node = (typeof value === 'object' && value !== null ? value : { kind: value }) as Saved;
    const built = build(node);
    // A misspelt key, such as "lenght", would otherwise change the type without a word.
    const stray = Object.keys(node).find(
      (key) => !['kind', 'hints', ...(KEYS[node.kind as string] ?? [])].includes(key),
    );
    if (stray !== undefined) throw refuse(`${node.kind as string} has no setting ${describe(stray)}`);
    return node.hints === undefined ? built : t.hint(built, node.hints as Hints);
  }

  try {
    definitions = saved.map(load);
    definitions.forEach(unwrap);
    return load(schema);
  } catch (error) {
    throw asLimit(error);
  }
}
