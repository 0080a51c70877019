import { ByteloomError, t, type Schema } from '@byteloom/core';
import { describe, tooDeep, within } from '@byteloom/core/plugin';
import type { SchemaElement } from 'hyparquet';
import { malformed } from '../errors.js';
import { leafSchema } from '../types.js';

/** The optional and repeated types from the row down to a place, its own being optional included. */
export type Steps = readonly ('OPTIONAL' | 'REPEATED')[];

interface Common {
  readonly steps: Steps;
  readonly name: string;
  readonly optional: boolean;
  readonly children: readonly Node[];
}

export interface Leaf extends Common {
  readonly kind: 'leaf';
  readonly element: SchemaElement;
  /** Its position among a row group's columns. */
  readonly index: number;
  /** What Byteloom wrote it from, if it did. */
  saved?: Schema;
}

/** A type in a file, without the groups that only wrap a list or a map. */
export type Node = Leaf | (Common & { readonly kind: 'struct' | 'list' | 'map' });

/** Levels are checked in 16 bits, and a type adds at most two. */
const MAX_DEPTH = 2 ** 14;

const isRepeated = (element: SchemaElement | undefined) => element?.repetition_type === 'REPEATED';

/** Builds the tree from the footer's flat list, with the specification's rules for older forms of lists and maps. */
export function treeOf(elements: readonly SchemaElement[], maxDepth: number): Node {
  let [next, leaves] = [0, 0];

  function take(): SchemaElement {
    if (next < elements.length) return elements[next++]!;
    throw malformed('its schema ends early');
  }

  function fields({ num_children: count = 0 }: SchemaElement, steps: Steps, depth: number): Node[] {
    const children = [];
    while (children.length < count) children.push(field(take(), steps, depth + 1));
    return children;
  }

  function field(element: SchemaElement, steps: Steps, depth: number): Node {
    const { name, repetition_type: repetition } = element;
    if (!repetition) throw malformed(`column ${describe(name)} is neither required, optional nor repeated`);
    if (repetition === 'REPEATED') {
      const item = value(element, false, [...steps, repetition], depth + 1);
      return { kind: 'list', name, optional: false, steps, children: [item] };
    }
    const optional = repetition === 'OPTIONAL';
    return value(element, optional, optional ? [...steps, repetition] : steps, depth);
  }

  function value(element: SchemaElement, optional: boolean, steps: Steps, depth: number): Node {
    const { name, type, num_children: count } = element;
    const common = { name, optional, steps };
    if (!count) {
      if (!type) throw malformed(`column ${describe(name)} has no type`);
      return { kind: 'leaf', ...common, children: [], element, index: leaves++ };
    }
    if (!(count > 0)) throw malformed(`group ${describe(name)} has no columns`);
    if (depth > Math.min(maxDepth, MAX_DEPTH)) throw tooDeep(Math.min(maxDepth, MAX_DEPTH));
    const mark = count === 1 && isRepeated(elements[next]) && (element.logical_type?.type ?? element.converted_type);
    if (mark !== 'LIST' && mark !== 'MAP' && mark !== 'MAP_KEY_VALUE') {
      return { kind: 'struct', ...common, children: fields(element, steps, depth) };
    }
    const [inner, inside] = [take(), [...steps, 'REPEATED'] as const];
    if (mark !== 'LIST' && inner.num_children === 2) {
      return { kind: 'map', ...common, children: fields(inner, inside, depth) };
    }
    const isItem = inner.name === 'array' || inner.name === `${name}_tuple` || isRepeated(elements[next]);
    const isWrapper = inner.num_children === 1 && !isItem;
    const children = isWrapper ? fields(inner, inside, depth) : [value(inner, false, inside, depth + 1)];
    return { kind: 'list', ...common, children };
  }

  const children = fields(take(), [], 1);
  if (next < elements.length) throw malformed('its schema has columns outside the row');
  return { kind: 'struct', name: '', optional: false, steps: [], children };
}

export const firstLeaf = (node: Node): Leaf => (node.kind === 'leaf' ? node : firstLeaf(node.children[0]!));

/** A record of a group's columns, which Parquet allows to share a name. */
export function recordOf({ children }: Node, schemaOf: (child: Node) => Schema): [string, Schema][] {
  const names = new Set<string>();
  return children.map((child) => {
    if (names.size === names.add(child.name).size) {
      const advice = 'Rename one, or read with a schema that leaves them out.';
      throw new ByteloomError('unsupported', `the data has more than one column ${describe(child.name)}`, { advice });
    }
    try {
      return [child.name, schemaOf(child)];
    } catch (error) {
      throw within(error, child.name);
    }
  });
}

function plainType(node: Node): Schema {
  const [first, second] = node.children as [Node, Node];
  if (node.kind === 'leaf') return leafSchema(node.element);
  if (node.kind === 'list') return t.list(plainSchema(first));
  if (node.kind === 'map') return t.map(plainType(first), plainSchema(second));
  return t.struct(recordOf(node, plainSchema));
}

/** What a node reads as by its Parquet types alone. */
export const plainSchema = (node: Node): Schema => (node.optional ? t.nullable(plainType(node)) : plainType(node));
