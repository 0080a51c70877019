import { ByteloomError, type ListNode, type Schema, type VectorNode } from '@byteloom/core';
import { checkList, tooDeep, unwrap } from '@byteloom/core/plugin';
import type { Decoder, Encoder, Splitter, Wire, WireReader, WireWriter } from '@byteloom/core/plugin';
import { titleOf, type Placement } from '../layout/choose.js';
import { misfit } from '../layout/misfit.js';
import { arrayShape, depthOf, weightOf, type Shape } from '../layout/shape.js';
import { emitItems, emitRead, read, readItems } from './read.js';
import { emitWrite, write, writeItems } from './write.js';

/** Engines do not optimise a function much longer than this many fields make, and compiling it would be slow. */
const MAX_WEIGHT = 5000;

const ifLight = <T>(shape: Shape, emit: T) => (weightOf(shape) <= MAX_WEIGHT ? emit : undefined);
const nameOf = (shape: Shape) => (shape.kind === 'struct' ? shape.type.name : undefined);

function claimZeros(writer: WireWriter, size: number): number {
  const at = writer.claim(size);
  writer.data.fill(0, at, at + size);
  return at;
}

/** `guard` writes the bounds check, where the caller has not made it for all rows at once. */
export const shapeDecoder = (shape: Shape, guard?: (stop: string) => string): Decoder => ({
  name: nameOf(shape),
  read: (reader) => read(shape, reader.view, reader.data, reader.skip(shape.size)),
  emit: ifLight<Decoder['emit']>(shape, (code, into) => {
    if (guard) code.bailUnless(guard(`p + ${shape.size}`));
    emitRead(code, shape, into, 'p', 0);
    code.line(`p += ${shape.size};`);
  }),
});

export const shapeEncoder = (shape: Shape): Encoder => ({
  name: nameOf(shape),
  write(writer, value) {
    const at = claimZeros(writer, shape.size);
    write(shape, writer.view, writer.data, at, value);
  },
  emit: ifLight<Encoder['emit']>(shape, (code, from) => emitWrite(code, shape, from)),
});

function countOf(placement: Placement, { remaining }: WireReader): number {
  if (remaining % placement.shape.size !== 0) throw misfit(placement, remaining, true);
  return remaining / placement.shape.size;
}

function splitterOf(placement: Placement, consumed = 0): Splitter {
  const { size } = placement.shape;
  return ({ end }, maxRows, ended) => {
    const count = Math.min(Math.floor(end / size), maxRows);
    if (count === 0 && ended && end > 0) throw misfit(placement, consumed + end, true, 0);
    consumed += count * size;
    return count > 0 ? { start: 0, end: count * size, count } : undefined;
  };
}

/** Records of one size, back to back. */
export function fixedWire(placement: Placement, maxDepth: number): Wire {
  const { shape } = placement;
  if (depthOf(shape) > maxDepth) throw tooDeep(maxDepth);
  const one = shapeDecoder(shape, (stop) => `${stop} === end`);
  const encoder = shapeEncoder(shape);
  return {
    rowSize: shape.size,
    valueDecoder: () => ({
      ...one,
      read(reader) {
        if (reader.remaining !== shape.size) throw misfit(placement, reader.remaining, false);
        return one.read(reader);
      },
    }),
    valueEncoder: () => encoder,
    rowDecoder(columns) {
      if (!columns || shape.kind !== 'struct') return shapeDecoder(shape);
      return shapeDecoder({ ...shape, members: shape.members.filter(({ name }) => columns.has(name)) });
    },
    rowEncoder: () => encoder,
    sections: (reader) => [countOf(placement, reader)],
    splitter: () => splitterOf(placement),
    cuts: () => ({
      start: 0,
      guess(bytes, from, base) {
        const at = Math.ceil((base + from) / shape.size) * shape.size - base;
        return at < bytes.length ? at : -1;
      },
      splitter: ({ offset }) => splitterOf(placement, offset),
    }),
  };
}

/** An array with no length and no header, which takes all the bytes. `placement` is that of its item. */
export function openArrayWire(schema: Schema, placement: Placement, maxDepth: number): Wire {
  const { shape: item } = placement;
  const array = arrayShape(unwrap(schema).type as ListNode | VectorNode, item, 0);
  if (array.depth > maxDepth) throw tooDeep(maxDepth);
  // A vector is one copy on the plain path.
  const generated = array.type.kind === 'list' || !(item.kind === 'leaf' && item.native);

  function noTable(): never {
    const advice = `Make the codec for ${titleOf(placement.schema)}, or give the array a length.`;
    throw new ByteloomError('schema', 'rows that are arrays with no length cannot be told apart', { advice });
  }

  const decoder: Decoder = {
    name: nameOf(item),
    read(reader) {
      const count = countOf(placement, reader);
      return readItems(array, reader.view, reader.data, reader.skip(reader.remaining), count);
    },
    emit(code, into) {
      code.bailIf(`(end - p) % ${item.size} !== 0`);
      emitItems(code, array, into, 'p', 0, code.const(`(end - p) / ${item.size}`, 'count'));
      code.line('p = end;');
    },
  };
  const encoder: Encoder = {
    name: nameOf(item),
    write(writer, value) {
      const items = checkList(array.type, value);
      const at = claimZeros(writer, items.length * item.size);
      writeItems(array, writer.view, writer.data, at, items);
    },
    emit: (code, from) => from.list().each((source) => emitWrite(code, item, source)),
  };
  const only = <T extends Decoder | Encoder>(coder: T): T =>
    (generated && ifLight(item, coder)) || { ...coder, emit: undefined };
  return {
    valueDecoder: () => only(decoder),
    valueEncoder: () => only(encoder),
    rowDecoder: noTable,
    rowEncoder: noTable,
    sections: noTable,
    splitter: noTable,
  };
}
