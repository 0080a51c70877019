// A record whose fields are not simply those of one message: some are in its parts, or not on the wire at all.
import type { StructNode } from '@byteloom/core';
import type { Row } from '@byteloom/core/plugin';
import { setField, within, zeroOf } from '@byteloom/core/runtime';
import type { ProtobufHints } from './hints.js';
import { refuse } from './refuse.js';
import { recordShape } from './shapes.js';
import type { Layer, Member, Shape } from './types.js';

/** Puts a row's fields in their declared order, with zero in those that are not on the wire. */
const completed = (shape: Shape, { fields }: StructNode, omitted: readonly string[]): Shape => ({
  ...shape,
  omitted,
  join(values) {
    const row: Row = {};
    for (const { name, type } of fields) setField(row, name, omitted.includes(name) ? zeroOf(type) : null);
    return Object.assign(row, shape.join(values));
  },
});

/** The record's own message, and then each of its parts. */
export function splitRecord(
  type: StructNode,
  all: readonly Member[],
  { parts = [], messageSet }: ProtobufHints,
): Layer[] {
  if (type.union || messageSet) throw refuse('a union or a message set has no parts or omitted fields');
  const omitted = all.flatMap(({ name, hints }) => (hints.omit ? name : []));
  const layers = [{ name: type.name }, ...parts].map(({ name }, depth): Layer => {
    const members = all.filter(({ hints }) => !hints.omit && (hints.part ?? 0) === depth);
    const next = parts[depth];
    const names = [...members.map((member) => member.name), ...(next ? [undefined] : [])];
    const shape = recordShape(name === undefined ? name : String(name), names);
    return { members, next, shape: depth === 0 ? completed(shape, type, omitted) : shape };
  });
  const stray = all.find(({ hints }) => !layers[hints.part ?? 0]);
  if (stray) throw within(refuse(`its record has no part ${stray.hints.part}`), stray.name);
  return layers;
}
