// The schema that Byteloom saves in a file. Other tools carry metadata along as they change columns, so it must still fit.
import { ByteloomError, schemaFromJSON, t, type Schema } from '@byteloom/core';
import { refinedKind, typeName, unwrap, type BareNode } from '@byteloom/core/plugin';
import { isJson, leafSchema } from '../types.js';
import { plainSchema, recordOf, type Leaf, type Node } from './tree.js';

function fitsLeaf(saved: Schema, { element }: Leaf): boolean {
  const [{ type }, { type: plain }] = [unwrap(saved), unwrap(leafSchema(element))];
  if (isJson(saved) || type.kind === 'enum') return plain.kind === 'string';
  if (type.kind === 'decimal') return plain.kind === 'decimal' || plain.kind === 'string';
  if (type.kind === 'struct' && type.fields.length === 0) return plain.kind === 'bool';
  if (refinedKind(type) === 'duration') return plain.kind === 'i64';
  if ('unit' in type && type.unit === '100ns') return plain.kind === 'i64' || refinedKind(plain) === refinedKind(type);
  return type.kind === plain.kind && typeName(type) === typeName(plain);
}

function partsOf(type: BareNode, node: Node): readonly Schema[] | undefined {
  if (node.kind === 'list') return 'item' in type ? [type.item] : undefined;
  if (node.kind === 'map') return type.kind === 'map' ? [type.key, type.value] : undefined;
  const named = type.kind === 'struct' && type.fields.every(({ name }, k) => name === node.children[k]?.name);
  return named ? type.fields.map((field) => field.type) : undefined;
}

/** Each leaf with the type that it was written from, or nothing if the node is not what `saved` is written as. */
function match(saved: Schema, node: Node): [Leaf, Schema][] | undefined {
  const { type, nullable } = unwrap(saved);
  if (node.optional !== nullable && type.kind !== 'any') return undefined;
  if (node.kind === 'leaf') return fitsLeaf(saved, node) ? [[node, saved]] : undefined;
  const parts = isJson(saved) ? undefined : partsOf(type, node);
  if (parts?.length !== node.children.length) return undefined;
  const matches = parts.map((part, k) => match(part, node.children[k]!));
  return matches.every((leaves) => !!leaves) ? matches.flat() : undefined;
}

function adopt(saved: Schema, node: Node): boolean {
  const leaves = match(saved, node);
  for (const [leaf, type] of leaves ?? []) leaf.saved = type;
  return leaves !== undefined;
}

/** A schema that this release cannot read must not lock the data away, which Parquet's own types still describe. */
function parse(text: string | undefined): Schema | undefined {
  try {
    return text === undefined ? undefined : schemaFromJSON(text);
  } catch (error) {
    if (error instanceof ByteloomError) return undefined;
    throw error;
  }
}

/** Marks the leaves that still fit the saved schema, and returns how to get the row type. */
export function rowSchema(root: Node, isBoxed: boolean, text: string | undefined): () => Schema {
  const rows = isBoxed ? root.children[0]! : root;
  const saved = parse(text);
  if (!saved) return () => plainSchema(rows);
  const { type, nullable } = unwrap(saved);
  if (adopt(nullable ? t.nullable(type) : type, rows)) return () => saved;
  if (isBoxed || type.kind !== 'struct') return () => plainSchema(rows);

  const fields = new Map(type.fields.map((field) => [field.name, field.type]));
  const kept = new Map(
    root.children.map((column) => {
      const field = fields.get(column.name);
      return [column, field && [field, t.nullable(field)].find((choice) => adopt(choice, column))];
    }),
  );
  return () => t.struct(recordOf(root, (column) => kept.get(column) ?? plainSchema(column)));
}
