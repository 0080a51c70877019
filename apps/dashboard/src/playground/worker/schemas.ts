import { schemaToJSON, type Schema } from '@byteloom/core';
import { unwrap } from '@byteloom/core/plugin';
import { parseCSharp } from '@byteloom/csharp';
import { parseProto } from '@byteloom/protobuf';
import { isProto } from '../sources.js';

/** A source's records by name. The largest comes first, because a row is larger than the types that it holds. */
export function recordsOf(source: string): Map<string, Schema> {
  const types = isProto(source) ? parseProto(source) : parseCSharp(source, { strict: true, unions: true });
  const records = Object.entries<Schema>(types)
    .filter(([name, schema]) => unwrap(schema).type.kind === 'struct' && !name.startsWith('google.'))
    .map(([name, schema]) => ({ name, schema, size: schemaToJSON(schema).length }));
  if (records.length === 0) throw new Error('The schema declares no struct, class or message. Paste one that does.');
  return new Map(records.sort((a, b) => b.size - a.size).map(({ name, schema }) => [name, schema]));
}
