import { ByteloomError, type ListNode, type Schema, type VectorNode } from '@byteloom/core';
import { isRecursive, typeName, unwrap, type LeafNode } from '@byteloom/core/plugin';
import { csharpHints, type CSharpHints } from '../hints.js';
import { withAddresses } from './addresses.js';
import { storesNull, variesInStream, type Context } from './place.js';
import { named, placementOf, tryPlace } from './placement.js';
import { REFUSALS, STREAM } from './refusals.js';
import { refusal, refuse } from './refuse.js';
import type { Settings } from './settings.js';
import { storedPart } from './stored.js';

const MAX_DEPTH = 200;

const HINTED_KINDS = {
  char: ['string', 'u16'],
  nint: ['i64'],
  nuint: ['u64'],
  Int128: ['decimal'],
  UInt128: ['decimal'],
  DateTimeOffset: ['timestamp'],
};

/** Refuses a hint that the type has no use for, as its author expects it to change the bytes. */
function leafHints(type: LeafNode, hints: CSharpHints): void {
  const wrongType = hints.type && !HINTED_KINDS[hints.type].includes(type.kind);
  const stray = wrongType ? `type: '${hints.type}'` : hints.length && type.kind !== 'string' && 'length';
  if (stray) throw refuse(hints, `the hint ${stray} does not apply to ${typeName(type)}`);
}

function depth(levels: number, hints: CSharpHints): void {
  if (levels > MAX_DEPTH) throw refuse(hints, `types are nested more than ${MAX_DEPTH} deep`);
}

function node(schema: Schema, hints: CSharpHints, context: Context, settings: Settings): void {
  const { type } = unwrap(schema);
  if (settings.layout === 'binary-writer' && variesInStream(schema)) {
    throw refuse(
      hints,
      `BinaryWriter gives ${hints.type ?? typeName(schema)} no fixed size`,
      'Use csharp.codec, which needs none.',
    );
  }
  depth(context.depth, hints);
  if (isRecursive(schema) && context.depth > 0)
    throw refuse(hints, `${typeName(type)} contains itself`, `Break the cycle, or ${STREAM}.`);
  if (storesNull(schema) && !context.mayBeNull) throw refusal(settings, hints, 'null');
  if (type.kind === 'map')
    throw refuse(hints, 'a map has no fixed size', `Use an array of fixed length, or ${STREAM}.`);
  if ((type.kind === 'struct' || 'item' in type) && (hints.length !== undefined || hints.type)) {
    throw refuse(hints, `the hints length and type do not apply to ${typeName(type)}`);
  }
}

function length(type: ListNode | VectorNode, hints: CSharpHints): void {
  if (!type.length) {
    const advice = `Give it [MarshalAs(UnmanagedType.ByValArray, SizeConst = N)], which is t.${type.kind}(item, N), or ${STREAM}.`;
    throw refuse(hints, type.length === 0 ? 'an array needs at least one item' : 'an array has no fixed size', advice);
  }
}

function leaf(type: LeafNode, hints: CSharpHints): void {
  if (type.kind === 'bytes') {
    throw refuse(
      hints,
      'bytes have no fixed size',
      "Use ByValArray or t.vector(t.u8, N), or pass layout: 'binary-writer'.",
    );
  }
  leafHints(type, hints);
  if (hints.type === 'DateTimeOffset') {
    const problem = 'DateTimeOffset cannot be marshalled, and its layout in memory differs by runtime';
    throw refuse(hints, problem, 'Store a DateTime and the offset as two fields.');
  }
}

/** Whether the size that BinaryWriter gives a schema depends on the value. */
function varies(schema: Schema, settings: Settings): boolean {
  const placement = tryPlace(schema, settings);
  return placement instanceof ByteloomError || placement.shape.size === 0;
}

const omits = (schema: Schema) => storedPart(schema) !== schema;

const hasPointers = (schema: Schema, isMarshalled: boolean) =>
  named(schema, () => withAddresses(schema, isMarshalled)) !== schema;

/**
 * What is settled when a module is generated, and so need not be in it: which parts a schema needs, and the refusals
 * that no fixed layout escapes. Those that tell layouts apart stay with placing, as the error for input of the wrong
 * size tries the other layouts.
 */
export const checks = {
  refusals: REFUSALS,
  hints: csharpHints,
  node,
  depth,
  length,
  leaf,
  leafHints,
  varies,
  omits,
  hasPointers,
  choose: placementOf,
};
