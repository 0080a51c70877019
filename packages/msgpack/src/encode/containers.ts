import type { ListNode, MapNode, StructNode, VectorNode } from '@byteloom/core';
import { checkList, checkMap, checkRecord, checkUnion, checkVector, getField } from '@byteloom/core/runtime';
import { vectorToBytes, within, type Encoder, type Row, type WireWriter } from '@byteloom/core/runtime';
import type { Context } from '../coders.js';
import { fieldsOf } from '../forms.js';
import { headBytes, keyBytes, putArrayHead, putMapHead, writeBinary, writeHead } from './put.js';

export interface ListEncoder extends Encoder {
  readonly item: Encoder;
}

export interface MapEncoder extends Encoder {
  readonly sides: readonly Encoder[];
}

/** A field or a member, and the bytes that go before its value. */
export interface Step {
  readonly name: string;
  readonly position: number;
  readonly encoder: Encoder;
  readonly before: Uint8Array;
}

export interface RecordEncoder extends Encoder {
  /** The first step starts with these bytes too. */
  readonly head: Uint8Array;
  readonly steps: readonly Step[];
}

export interface UnionEncoder extends Encoder {
  readonly members: readonly Step[];
}

const joined = (first: Uint8Array, second: Uint8Array) => new Uint8Array([...first, ...second]);

function writeWithin(writer: WireWriter, encoder: Encoder, value: unknown, step: string | number): void {
  try {
    encoder.write(writer, value);
  } catch (error) {
    throw within(error, step);
  }
}

export function listEncoder(type: ListNode | VectorNode, { coderOf }: Context<Encoder>): ListEncoder {
  const item = coderOf(type.item);
  return {
    item,
    write(writer, value) {
      const items = checkList(type, value);
      writer.enter();
      writeHead(writer, putArrayHead, items.length);
      for (let index = 0; index < items.length; index++) writeWithin(writer, item, items[index], index);
      writer.leave();
    },
  };
}

/** A vector as `bin`, little-endian. */
export function packedEncoder(type: VectorNode): Encoder {
  const { kind } = type.item;
  return {
    write: (writer, value) => writeBinary(writer, vectorToBytes(kind, checkVector(type, value))),
  };
}

export function mapEncoder(type: MapNode, { coderOf }: Context<Encoder>): MapEncoder {
  const [key, value] = [coderOf(type.key), coderOf(type.value)];
  return {
    sides: [key, value],
    write(writer, source) {
      const map = checkMap(source);
      writer.enter();
      writeHead(writer, putMapHead, map.size);
      let index = 0;
      for (const [name, item] of map) {
        writeWithin(writer, key, name, index);
        writeWithin(writer, value, item, typeof name === 'string' ? name : index);
        index++;
      }
      writer.leave();
    },
  };
}

export function structEncoder(type: StructNode, { form, coderOf }: Context<Encoder>): RecordEncoder {
  const fields = fieldsOf(type, form).map((field) => ({ ...field, encoder: coderOf(field.type) }));
  if (form === 'array') fields.sort((a, b) => a.index - b.index);
  const head =
    form === 'array' ? headBytes(putArrayHead, (fields.at(-1)?.index ?? -1) + 1) : headBytes(putMapHead, fields.length);
  // What precedes each value is known now: the head, then a key or the nils that fill a gap.
  const steps = fields.map(({ name, position, encoder, key, index }, k) => {
    const gap = index - (fields[k - 1]?.index ?? -1) - 1;
    const own = form === 'array' ? new Uint8Array(gap).fill(0xc0) : keyBytes(key);
    return { name, position, encoder, before: k === 0 ? joined(head, own) : own };
  });
  return {
    name: type.name,
    head,
    steps,
    write(writer, value) {
      const row = checkRecord(value);
      writer.enter();
      if (steps.length === 0) writer.bytes(head);
      for (const { name, encoder, before } of steps) {
        if (before.length > 0) writer.bytes(before);
        writeWithin(writer, encoder, getField(row, name), name);
      }
      writer.leave();
    },
  };
}

/** `[key, value]`. */
export function unionEncoder(type: StructNode, { coderOf }: Context<Encoder>): UnionEncoder {
  const members = fieldsOf(type, 'union').map(({ name, position, type: member, key }) => ({
    name,
    position,
    encoder: coderOf(member, true),
    before: joined(headBytes(putArrayHead, 2), keyBytes(key)),
  }));
  return {
    name: type.name,
    members,
    write(writer, value) {
      const { name, encoder, before } = members[checkUnion(type, value)]!;
      writer.enter();
      writer.bytes(before);
      writeWithin(writer, encoder, getField(value as Row, name), name);
      writer.leave();
    },
  };
}
