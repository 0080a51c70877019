import type { ListNode, StructNode, VectorNode } from '@byteloom/core';
import type { Leaf } from '../leaves/leaf.js';

interface Container {
  readonly size: number;
  readonly align: number;
  /** Levels of nesting, this one included. */
  readonly depth: number;
  /** How many leaves generated code spells out for it. */
  readonly weight: number;
  /** Some bytes are no value of this type. */
  readonly partial: boolean;
}

export interface ArrayShape extends Container {
  readonly kind: 'array';
  readonly type: ListNode | VectorNode;
  readonly item: Shape;
  /** The items are back to back. An InlineArray may have padding after them. */
  readonly length: number;
}

export interface Member {
  readonly name: string;
  readonly offset: number;
  readonly shape: Shape;
  /** It shares bytes with another member. */
  readonly overlaps: boolean;
  /** It is in a union and reads as null when the bytes are no value of its type. */
  readonly optional: boolean;
  /** In a `t.union`, the value of the tag that selects it. */
  readonly key?: number;
}

export interface StructShape extends Container {
  readonly kind: 'struct';
  readonly type: StructNode;
  readonly members: readonly Member[];
  readonly padding: readonly Span[];
  /** Some members overlap. */
  readonly isUnion: boolean;
  /** In a `t.union`, the `int` at offset 0 that says which member is set. */
  readonly tag?: Leaf;
  /** Writes the struct, if members overlap and there is no tag. */
  readonly writeUnion?: (shape: StructShape, target: Uint8Array, start: number, value: unknown) => void;
}

export interface Span {
  readonly offset: number;
  readonly size: number;
}

/** A schema placed in one layout: all that reading, writing, viewing and printing need. */
export type Shape = Leaf | ArrayShape | StructShape;

export const depthOf = (shape: Shape): number => (shape.kind === 'leaf' ? 0 : shape.depth);
export const weightOf = (shape: Shape): number => (shape.kind === 'leaf' ? 1 : shape.weight);

/** Generated code reads an array this light item by item, with no loop. */
export const isUnrolled = (item: Shape, length: number): boolean => length * weightOf(item) <= 16;

export function arrayShape(type: ListNode | VectorNode, item: Shape, length: number, align = item.align): ArrayShape {
  const weight = weightOf(item) * (isUnrolled(item, length) ? length : 1);
  const [size, depth, partial] = [item.size * length, depthOf(item) + 1, !!item.partial];
  return { kind: 'array', type, item, length, size, align, depth, weight, partial };
}

export type Placed = Pick<Member, 'name' | 'offset' | 'shape'> & { nullable: boolean };

export function structShape(
  type: StructNode,
  placed: readonly Placed[],
  size: number,
  align: number,
  tag?: Leaf,
): StructShape {
  const [padding, shared] = [[] as Span[], new Set<Placed>()];
  let [end, furthest] = [tag?.size ?? 0, placed[0]];
  for (const member of placed.toSorted((a, b) => a.offset - b.offset)) {
    if (member.offset > end) padding.push({ offset: end, size: member.offset - end });
    if (member.offset < end) shared.add(member).add(furthest!);
    if (member.offset + member.shape.size > end) [end, furthest] = [member.offset + member.shape.size, member];
  }
  if (size > end) padding.push({ offset: end, size: size - end });
  const members = placed.map((member, key): Member => {
    const { name, offset, shape, nullable } = member;
    const overlaps = shared.has(member);
    return { name, offset, shape, overlaps, optional: nullable && overlaps && !tag, key: tag && key };
  });
  return {
    kind: 'struct',
    type,
    members,
    padding,
    size,
    align,
    isUnion: shared.size > 0,
    tag,
    depth: 1 + members.reduce((most, { shape }) => Math.max(most, depthOf(shape)), 0),
    weight: members.reduce((sum, { shape }) => sum + weightOf(shape), 1),
    partial: !!tag || members.some(({ shape, optional }) => shape.partial && !optional),
  };
}
