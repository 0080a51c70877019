import { ByteloomError, describe } from '../errors.js';
import { isNumberKind } from './numbers.js';
import { isRefined, refinedKind } from './scalars.js';
import type { BareNode, HintValue, NumberKind, Schema, StructNode } from './types.js';

// Not taken from SCALARS, which a generated module would then carry.
const KINDS: readonly Exclude<Schema['kind'], NumberKind>[] = [
  ...(['bool', 'string', 'bytes', 'uuid', 'decimal', 'any', 'timestamp', 'duration', 'enum'] as const),
  ...(['list', 'vector', 'map', 'struct', 'nullable', 'lazy'] as const),
];

const isKind = (kind: Schema['kind']) => isNumberKind(kind) || KINDS.includes(kind);

const BUILDER = /^(?:timestamp|time|duration|enum|list|vector|map|struct|union|nullable|lazy)/;

/** The way out, for what is commonly given in the place of a schema. */
function adviceFor(given: unknown): string {
  if (given == null) return 'Check its spelling. For a type that is declared later, use t.lazy(() => Type).';
  if (given instanceof Promise) return 'Await it.';
  if (Array.isArray(given)) return 'For an array, use t.list(item).';
  if (typeof given === 'object') return 'Wrap fields in t.struct({ … }), or pick one type from a set of them.';
  const name = typeof given === 'function' && BUILDER.exec(given.name)?.[0];
  if (name) return `Call it, as in t.${name}(${name === 'timestamp' ? '' : '…'}).`;
  if (given instanceof Function && !given.prototype) return 'Call it, or wrap it in t.lazy.';
  return 'Use the builders on t, such as t.string, t.f64 and t.struct({ … }).';
}

const noSchema = (given: unknown, advice?: string) =>
  new ByteloomError('schema', `expected a schema such as t.i32, found ${describe(given)}`, { advice });

/** For where a user hands over a schema. Walking one checks it too, without the advice, which modules would carry. */
export function checkSchema<T extends Schema>(schema: T): T {
  if (isKind(schema?.kind)) return schema;
  throw noSchema(schema, adviceFor(schema));
}

/** A schema and what it wraps through `nullable` and `lazy`, outermost first. */
function layersOf(schema: Schema): Schema[] {
  if (!isKind(schema?.kind)) throw noSchema(schema);
  const layers: Schema[] = [schema];
  for (let node = schema; node.kind === 'nullable' || node.kind === 'lazy';) {
    layers.push((node = node.kind === 'lazy' ? node.target : node.inner));
    if (layers.length > 256) throw new ByteloomError('schema', 'a lazy type refers to itself and to nothing else');
  }
  return layers;
}

/** The type under any `nullable` and `lazy`, and whether null is allowed. */
export function unwrap(schema: Schema): { type: BareNode; nullable: boolean } {
  const layers = layersOf(schema);
  return { type: layers.at(-1) as BareNode, nullable: layers.some(({ kind }) => kind === 'nullable') };
}

/**
 * One format's hints, gathered through `nullable` and `lazy`. The outermost wins. An importer that cannot describe
 * a type for this format leaves its reason as the hint `problem`, which is thrown here, when the type is used.
 */
export function hintsOf(schema: Schema, format: string): Readonly<Record<string, HintValue | undefined>> {
  const hints = layersOf(schema).reduceRight<Record<string, HintValue | undefined>>(
    (inner, layer) => ({ ...inner, ...layer.hints?.[format] }),
    {},
  );
  if (typeof hints.problem === 'string') throw new ByteloomError('schema', hints.problem);
  return hints;
}

const positions = /* @__PURE__ */ new WeakMap<StructNode, Map<string, number>>();

/** Where a field is among a record's fields, without a search, as there may be thousands. */
export function positionOf(struct: StructNode, name: string): number | undefined {
  if (!positions.has(struct)) positions.set(struct, new Map(struct.fields.map((field, index) => [field.name, index])));
  return positions.get(struct)!.get(name);
}

/** The schemas that this one holds directly. */
export function childrenOf(schema: Schema): readonly Schema[] {
  switch (schema.kind) {
    case 'struct':
      return schema.fields.map(({ type }) => type);
    case 'list':
    case 'vector':
      return [schema.item];
    case 'map':
      return [schema.key, schema.value];
    case 'nullable':
      return [schema.inner];
    case 'lazy':
      return [schema.target];
    default:
      return [];
  }
}

/** Every schema that can be reached from the children of this one, each once. */
export function descendantsOf(schema: Schema): Set<Schema> {
  const found = new Set(childrenOf(schema));
  for (const node of found) {
    for (const child of childrenOf(node)) found.add(child);
    if (found.size > 1e6) {
      const advice = 'Have t.lazy return a schema that is declared once, not a new one on each call.';
      throw new ByteloomError('schema', 'the schema never ends', { advice });
    }
  }
  return found;
}

const recursive = /* @__PURE__ */ new WeakMap<Schema, boolean>();

/** Whether this is a `lazy` reference, nullable or not, to a type that contains itself. */
export function isRecursive(schema: Schema): boolean {
  return layersOf(schema).some((layer) => {
    if (layer.kind !== 'lazy') return false;
    const { target } = layer;
    if (!recursive.has(target)) recursive.set(target, descendantsOf(target).has(target));
    return recursive.get(target);
  });
}

/** A `lazy` that builds a new schema on each call never ends, so a search through it has to. */
export const MAX_SEARCHED = 100_000;

const refined = /* @__PURE__ */ new WeakMap<Schema, boolean>();

/** Whether a schema has a date, a time or a union anywhere in it. One too large to search is taken to. */
export function hasRefinement(schema: Schema): boolean {
  if (refined.has(schema)) return refined.get(schema)!;
  // Every type on the way gets its answer too, as generated code asks about each.
  const parents = new Map<Schema, Schema[]>([[schema, []]]);
  const found = new Set<Schema>();
  for (const node of parents.keys()) {
    const own = node.kind !== 'nullable' && node.kind !== 'lazy' && isRefined(node);
    if (own || refined.get(node) || parents.size > MAX_SEARCHED) found.add(node);
    else if (!refined.has(node)) {
      for (const child of childrenOf(node)) (parents.get(child) ?? parents.set(child, []).get(child)!).push(node);
    }
  }
  for (const node of found) for (const parent of parents.get(node)!) found.add(parent);
  for (const node of parents.keys()) refined.set(node, found.has(node));
  return found.has(schema);
}

/** A type in a few words, such as `list<i16?>`. Records are given by name only. */
export function typeName(schema: Schema): string {
  const { type, nullable } = unwrap(schema);
  const mark = nullable ? '?' : '';
  if (type.kind === 'struct') return (type.name ?? refinedKind(type)) + mark;
  if (isRecursive(schema)) return type.kind + mark;
  const details = childrenOf(type).map(typeName);
  if ('length' in type) details.push(String(type.length));
  if ('unit' in type && type.unit !== 'ms') details.push(type.unit);
  return refinedKind(type) + (details.length > 0 ? `<${details.join(', ')}>` : '') + mark;
}
