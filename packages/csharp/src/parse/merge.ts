import { t, type Schema } from '@byteloom/core';
import { faulty, type ContractName } from './serializer.js';
import { attempt } from './syntax.js';
import { withHints } from './usual-types.js';

/** The two schemas as one with the hints of both, if they hold the same values. The first is never protobuf's. */
function merge(a: Schema, b: Schema): Schema | undefined {
  if (a === b) return a;
  if (a.kind === 'nullable' && b.kind !== 'nullable') {
    // Protobuf has no null here, so it goes on reading a missing value as zero or as no items.
    const inner = merge(a.inner, b);
    return inner && t.hint(t.nullable(inner), { ...a.hints, protobuf: { implicit: true } });
  }
  if (b.kind === 'nullable' && a.kind !== 'nullable') return merge(withHints(t.nullable(a), { implicitNull: true }), b);
  // Protobuf has no null item, so its `int?[]` is a vector.
  if (a.kind === 'list' && b.kind === 'vector') return merge(a, t.hint(t.list(b.item, b.length), b.hints ?? {}));
  if (a.kind !== b.kind) return undefined;
  // A reference that closes a cycle has no target yet, and stands for the same declared type on both sides.
  if (b.kind === 'lazy') return t.hint(b, a.hints ?? {});
  const [first, parts]: Record<string, unknown>[] = [{ ...a }, { ...b }];
  if (first!.unit !== parts!.unit) return undefined;
  for (const name of ['inner', 'item', 'key', 'value']) {
    if (name in b && !(parts![name] = merge(first![name] as Schema, parts![name] as Schema))) return undefined;
  }
  if (a.kind === 'struct' && b.kind === 'struct' && a.fields !== b.fields) {
    const fields = b.fields.map(({ name, type }, k) => {
      const other = a.fields[k];
      return Object.freeze({ name, type: other?.name === name ? merge(other.type, type) : undefined });
    });
    if (fields.length !== a.fields.length || fields.some(({ type }) => !type)) return undefined;
    parts!.fields = Object.freeze(fields);
  }
  return t.hint(t.hint(parts as unknown as Schema, a.hints ?? {}), b.hints ?? {});
}

/**
 * One schema for a member that several serializers write. It throws its reason for one that it cannot serve. Where they
 * disagree, that is `secondary`, or else the later one.
 */
export function mergedSchema(
  builders: readonly [ContractName, () => Schema][],
  source: string,
  secondary?: ContractName,
): Schema {
  const problems = new Map<string, string>();
  let merged: Schema | undefined;
  for (const [format, build] of builders) {
    const schema = attempt(build, (reason, at = source) => void problems.set(format, `${at}: ${reason}`));
    if (!schema) continue;
    const both = merged ? merge(merged, schema) : schema;
    const loser = secondary ?? format;
    if (!both) {
      const advice = `Parse with contracts: ['${loser}']`;
      problems.set(loser, `${source}: the serializers give this member different forms. ${advice}`);
    }
    merged = both ?? (loser === format ? merged : schema);
  }
  if (!merged) problems.set('csharp', [...problems.values()][0]!);
  return [...problems].reduce((schema, [format, problem]) => faulty(schema, problem, [format]), merged ?? t.any);
}

/** The serializers' schema for a member, made to hold the same values as its storage. Where it cannot, they refuse it. */
export function mergedWithStorage(stored: Schema, serialized: Schema, source: string): Schema {
  const formats = ['msgpack', 'protobuf'];
  const problemOf = (format: string) => serialized.hints?.[format]?.problem as string | undefined;
  if (stored.hints?.csharp?.problem || (serialized.kind === 'any' && !formats.some(problemOf))) return serialized;
  const problem = `${source}: this member is stored in another form than it is serialized. Parse with strict: true`;
  return (
    merge(stored, serialized) ??
    formats.reduce((schema, format) => faulty(schema, problemOf(format) ?? problem, [format]), stored)
  );
}
