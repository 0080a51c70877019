import { ByteloomError, type Schema } from '@byteloom/core';
import { describe } from '@byteloom/core/plugin';
import { find } from './attributes.js';
import type { Schemas } from './schemas.js';
import { fullNameOf } from './syntax.js';

interface Entry {
  readonly full: string;
  readonly schema: Schema;
}

/** Each type under its own name, or under its full name where two share one. Its other names work too, unlisted. */
export function indexOf(schemas: Schemas): Record<string, Schema> {
  const byName = new Map<string, Entry[]>();
  const generic = new Map<string, Schema>();
  for (const { type, schema } of schemas.built.values()) {
    const { scope, bindings } = type;
    const { kind, parameters } = scope.type!;
    const isUnion = schemas.options.unions && !!find(scope.type!.attributes, 'Union');
    if (type.isPart || (kind === 'interface' && !isUnion) || kind === 'delegate' || bindings.size > parameters.length)
      continue;
    const open = bindings.size < parameters.length;
    if (open) generic.set(scope.name, schema!);
    const parts = [
      ...fullNameOf(scope).split('.').slice(0, -1),
      open ? `${scope.name}<${parameters.join(', ')}>` : type.title,
    ];
    const entry = { full: parts.join('.'), schema: schema! };
    for (const name of parts.map((_, k) => parts.slice(k).join('.'))) {
      if (!byName.has(name)) byName.set(name, []);
      byName.get(name)!.push(entry);
    }
  }

  const types: Record<string, Schema> = {};
  const listed = new Set<Entry>();
  for (const [name, entries] of [...byName].sort(([a], [b]) => +a.includes('.') - +b.includes('.'))) {
    const exact = entries.filter(({ full }) => full === name);
    const [only, ...others] = (exact.length > 0 ? exact : entries) as [Entry, ...Entry[]];
    const enumerable = others.length === 0 && (!name.includes('.') || name === only.full) && !listed.has(only);
    if (enumerable) listed.add(only);
    function get(): never {
      const advice = `Use ${entries.map(({ full }) => describe(full)).join(' or ')}.`;
      throw new ByteloomError('schema', `several types are called ${name}`, { advice });
    }
    Object.defineProperty(types, name, others.length > 0 ? { get } : { value: only.schema, enumerable });
  }
  // Using one of these explains how to give it type arguments.
  for (const [name, value] of generic) if (!byName.has(name)) Object.defineProperty(types, name, { value });
  return types;
}
