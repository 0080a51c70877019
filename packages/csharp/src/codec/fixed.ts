import type { ListNode, Schema, VectorNode } from '@byteloom/core';
import type { Decoder, Encoder, WireReader, WireWriter } from '@byteloom/core/plugin';
import { checkList, tooDeep, unwrap, type ValueWire } from '@byteloom/core/runtime';
import { misfit } from '../layout/misfit.js';
import { openItem, place, type Placement } from '../layout/placement.js';
import type { Settings } from '../layout/settings.js';
import { arrayShape, depthOf, type Shape } from '../layout/shape.js';
import type { Parts } from '../parts.js';
import { read, readItems } from './read.js';
import { write, writeItems } from './write.js';

/** Records of one size, or an `open` array of them. Generated modules find the leaves through `shape`. */
export interface FixedWire extends ValueWire {
  readonly shape: Shape;
  /** A function, as the search for the leaves would otherwise read every part in its settings. */
  placement(): Placement;
  readonly open?: true;
}

const nameOf = (shape: Shape) => (shape.kind === 'struct' ? shape.type.name : undefined);

function claimZeros(writer: WireWriter, size: number): number {
  const at = writer.claim(size);
  writer.data.fill(0, at, at + size);
  return at;
}

/** `bounds` is how the value's end must compare with the input's, unless the caller has checked all rows at once. */
export const shapeDecoder = (shape: Shape, { emit }: Parts, bounds?: '<=' | '==='): Decoder => ({
  name: nameOf(shape),
  read: (reader) => read(shape, reader.view, reader.data, reader.skip(shape.size)),
  emit: emit?.readShape(shape, bounds),
});

/** Writes a value of fixed size, with zeros for padding. */
export const shapeEncoder = (shape: Shape, { emit }: Parts): Encoder => ({
  name: nameOf(shape),
  write(writer, value) {
    const at = claimZeros(writer, shape.size);
    write(shape, writer.view, writer.data, at, value);
  },
  emit: emit?.writeShape(shape),
});

/** How many records the rest of the input holds. */
export function countOf(placement: Placement, { remaining }: WireReader): number {
  if (remaining % placement.shape.size !== 0) throw misfit(placement, remaining, true);
  return remaining / placement.shape.size;
}

/** One record of fixed size. */
function fixedWire(placement: Placement, maxDepth: number): FixedWire {
  const { shape, settings } = placement;
  if (depthOf(shape) > maxDepth) throw tooDeep(maxDepth);
  return {
    shape,
    placement: () => placement,
    valueDecoder() {
      const one = shapeDecoder(shape, settings.parts, '===');
      return {
        ...one,
        read(reader) {
          if (reader.remaining !== shape.size) throw misfit(placement, reader.remaining, false);
          return one.read(reader);
        },
      };
    },
    valueEncoder: () => shapeEncoder(shape, settings.parts),
  };
}

/** An array with no length and no header, which takes all the bytes. `placement` is that of its item. */
export function openArrayWire(schema: Schema, placement: Placement, maxDepth: number): FixedWire {
  const { shape: item } = placement;
  const array = arrayShape(unwrap(schema).type as ListNode | VectorNode, item, 0);
  if (array.depth > maxDepth) throw tooDeep(maxDepth);
  const { emit } = placement.settings.parts;
  return {
    shape: item,
    placement: () => placement,
    open: true,
    valueDecoder: () => ({
      name: nameOf(item),
      read(reader) {
        const count = countOf(placement, reader);
        return readItems(array, reader.view, reader.data, reader.skip(reader.remaining), count);
      },
      emit: emit?.readOpenArray(array),
    }),
    valueEncoder: () => ({
      name: nameOf(item),
      write(writer, value) {
        const items = checkList(array.type, value);
        const at = claimZeros(writer, items.length * item.size);
        writeItems(array, writer.view, writer.data, at, items);
      },
      emit: emit?.writeOpenArray(array),
    }),
  };
}

/** The wire for a schema of fixed size, or an array of such. Unless the layout was `asked` for, it is worked out. */
export function fixedLayout(schema: Schema, settings: Settings, asked: boolean, maxDepth: number): FixedWire {
  const { parts } = settings;
  const item = openItem(schema);
  const chosen = parts.checks?.choose(item ?? schema, settings, asked);
  const inMemory = !asked && (chosen ? chosen.settings.layout === 'memory' : 'inMemory' in parts);
  const layout = inMemory ? parts.inMemory : settings.layout;
  const placement = chosen ?? place(item ?? schema, { ...settings, layout });
  return item ? parts.openArrayWire(schema, placement, maxDepth) : fixedWire(placement, maxDepth);
}
