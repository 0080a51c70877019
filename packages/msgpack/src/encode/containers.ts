import { concatBytes, type ListNode, type Schema, type StructNode, type VectorNode } from '@byteloom/core';
import * as plugin from '@byteloom/core/plugin';
import type { EncodeGenerator, Encoder, WireWriter } from '@byteloom/core/plugin';
import { storeBytes } from '../constants.js';
import { fieldsOf, type Form } from '../forms.js';
import { HEAD_ROOM, headBytes, keyBytes, putArrayHead, putBinaryHead, putMapHead } from './put.js';
import { writeBinary, writeHead, type PutHead } from './put.js';

/** Beyond this many bytes, one `set` is shorter and faster than a store for each word. */
const LONG_CONSTANT = 64;

function writeWithin(writer: WireWriter, encoder: Encoder, value: unknown, step: string | number): void {
  try {
    encoder.write(writer, value);
  } catch (error) {
    throw plugin.within(error, step);
  }
}

function emitHead(code: EncodeGenerator, put: PutHead, length: string): void {
  code.reserve(HEAD_ROOM);
  code.line(`p = ${code.capture(put, 'putHead')}(d, p, ${length});`);
}

function emitConstant(code: EncodeGenerator, bytes: Uint8Array): void {
  if (bytes.length === 0) return;
  code.reserve(bytes.length);
  const store = bytes.length > LONG_CONSTANT ? `b.set(${code.capture(bytes, 'bytes')}, p);` : storeBytes(bytes);
  code.line(`${store} p += ${bytes.length};`);
}

export function listEncoder(type: ListNode | VectorNode, item: Encoder): Encoder {
  return {
    write(writer, value) {
      const items = plugin.checkList(type, value);
      writer.enter();
      writeHead(writer, putArrayHead, items.length);
      for (let index = 0; index < items.length; index++) writeWithin(writer, item, items[index], index);
      writer.leave();
    },
    emit: (code, from) =>
      code.nested(() => {
        const items = from.list();
        emitHead(code, putArrayHead, items.count);
        items.each((source) => code.inline(item, source));
      }),
  };
}

/** A vector as `bin`, little-endian. */
export function packedEncoder(type: VectorNode): Encoder {
  const { kind } = type.item;
  const { name, BYTES_PER_ELEMENT: width } = plugin.NUMBERS[kind].array;
  return {
    write: (writer, value) => writeBinary(writer, plugin.vectorToBytes(kind, plugin.checkVector(type, value))),
    emit(code, from) {
      const items = from.list();
      emitHead(code, putBinaryHead, `${width} * ${items.count}`);
      items.each((item) => {
        code.reserve(width);
        if (plugin.isWide(kind)) {
          const { low, high } = item.words();
          code.line(`d.setInt32(p, ${low}, true); d.setInt32(p + 4, ${high}, true);`);
        } else code.line(`d.set${name.replace('Array', '')}(p, ${kind === 'f16' ? item.half() : item.value()}, true);`);
        code.line(`p += ${width};`);
      });
    },
  };
}

export function mapEncoder(key: Encoder, value: Encoder): Encoder {
  return {
    write(writer, source) {
      const map = plugin.checkMap(source);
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
    emit: (code, from) =>
      code.nested(() => {
        const entries = from.map();
        emitHead(code, putMapHead, entries.count);
        entries.each((keySource, valueSource) => {
          code.inline(key, keySource);
          code.inline(value, valueSource);
        });
      }),
  };
}

export function structEncoder(
  type: StructNode,
  form: Form,
  encoderOf: (schema: Schema, slot: number) => Encoder,
): Encoder {
  const fields = fieldsOf(type, form).map((field) => ({ ...field, encoder: encoderOf(field.type, field.position) }));
  if (form === 'array') fields.sort((a, b) => a.index - b.index);
  const head =
    form === 'array' ? headBytes(putArrayHead, (fields.at(-1)?.index ?? -1) + 1) : headBytes(putMapHead, fields.length);
  // What precedes each value is known now: the head, then a key or the nils that fill a gap.
  const steps = fields.map(({ name, encoder, key, index }, k) => {
    const gap = index - (fields[k - 1]?.index ?? -1) - 1;
    const own = form === 'array' ? new Uint8Array(gap).fill(0xc0) : keyBytes(key);
    return { name, encoder, before: k === 0 ? concatBytes([head, own]) : own };
  });
  return {
    name: type.name,
    write(writer, value) {
      const row = plugin.checkRecord(value);
      writer.enter();
      if (steps.length === 0) writer.bytes(head);
      for (const { name, encoder, before } of steps) {
        if (before.length > 0) writer.bytes(before);
        writeWithin(writer, encoder, plugin.getField(row, name), name);
      }
      writer.leave();
    },
    emit: (code, from) =>
      code.nested(() => {
        const record = from.struct();
        if (steps.length === 0) emitConstant(code, head);
        for (const { name, encoder, before } of steps) {
          emitConstant(code, before);
          code.block('', () => code.inline(encoder, record.field(name)));
        }
      }),
  };
}

/** `[key, value]`. */
export function unionEncoder(type: StructNode, encoderOf: (schema: Schema, slot: number) => Encoder): Encoder {
  const members = fieldsOf(type, 'union').map(({ name, type: member, key }, slot) => ({
    name,
    encoder: encoderOf(member, slot),
    before: concatBytes([headBytes(putArrayHead, 2), keyBytes(key)]),
  }));
  return {
    name: type.name,
    write(writer, value) {
      const { name, encoder, before } = members[plugin.checkUnion(type, value)]!;
      writer.enter();
      writer.bytes(before);
      writeWithin(writer, encoder, plugin.getField(value as plugin.Row, name), name);
      writer.leave();
    },
    emit: (code, from) =>
      code.nested(() =>
        from.eachMember((source, slot) => {
          emitConstant(code, members[slot]!.before);
          code.inline(members[slot]!.encoder, source);
        }),
      ),
  };
}
