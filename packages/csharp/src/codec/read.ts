import { ByteloomError, type StructNode } from '@byteloom/core';
import { atOffset, setField, unknownMember, vectorClass, vectorFromBytes, within } from '@byteloom/core/plugin';
import type { DecodeGenerator, Row, Sink } from '@byteloom/core/plugin';
import { isUnrolled, type ArrayShape, type Member, type Shape, type StructShape } from '../layout/shape.js';

/** The plain path. The caller has checked the bounds. */
export function read(shape: Shape, view: DataView, bytes: Uint8Array, at: number): unknown {
  if (shape.kind === 'array') return readItems(shape, view, bytes, at, shape.length);
  if (shape.kind === 'struct') {
    const row: Row = {};
    const key = shape.tag && readKey(shape, view, bytes, at);
    for (const member of shape.members) {
      setField(row, member.name, member.key === key ? readMember(member, view, bytes, at) : null);
    }
    return row;
  }
  try {
    return shape.read(view, bytes, at);
  } catch (error) {
    throw atOffset(error, at);
  }
}

/** Which member of a `t.union` is set. */
export function readKey({ type, tag }: StructShape, view: DataView, bytes: Uint8Array, at: number): number {
  const key = tag!.read(view, bytes, at) as number;
  if (key >= 0 && key < type.fields.length) return key;
  throw atOffset(unknownMember(type, key, [...type.fields.keys()]), at);
}

export function readMember(member: Member, view: DataView, bytes: Uint8Array, at: number): unknown {
  try {
    return read(member.shape, view, bytes, at + member.offset);
  } catch (error) {
    if (member.optional && error instanceof ByteloomError) return null;
    throw within(error, member.name);
  }
}

export function readItems({ type, item }: ArrayShape, view: DataView, bytes: Uint8Array, at: number, length: number) {
  if (type.kind === 'vector' && item.kind === 'leaf' && item.native) {
    return vectorFromBytes(type.item.kind, bytes.subarray(at, at + length * item.size));
  }
  const items = type.kind === 'vector' ? new (vectorClass(type.item.kind))(length) : [];
  let index = 0;
  try {
    for (; index < length; index++) (items as unknown[])[index] = read(item, view, bytes, at + index * item.size);
  } catch (error) {
    throw within(error, index);
  }
  return items;
}

/** An offset in generated code: a variable and a constant, which nesting only adds to. */
export const position = (base: string, offset: number): string => (offset ? `${base} + ${offset}` : base);

/** The generated path. The caller has checked the bounds. */
export function emitRead(code: DecodeGenerator, shape: Shape, into: Sink, base: string, offset: number): void {
  if (shape.kind === 'array') return emitItems(code, shape, into, base, offset, shape.length);
  if (shape.kind === 'leaf') {
    const at = position(base, offset);
    if (shape.emitRead) return shape.emitRead(code, into, at);
    return into.set(`${code.capture(shape.read, 'read')}(d, b, ${at})`);
  }
  if (shape.tag) {
    const key = shape.tag.direct!.get('d', position(base, offset));
    return emitSwitch(code, shape.type, key, into, (sink, key) => {
      const member = shape.members.find((each) => each.key === key);
      if (sink && member) emitRead(code, member.shape, sink, base, offset + member.offset);
    });
  }
  const record = into.openStruct();
  for (const member of shape.members) {
    const field = record.field(member.name);
    if (!field) continue;
    if (member.optional && member.shape.partial) {
      const parts = [code.capture(member, 'member'), 'd', 'b', position(base, offset)];
      field.setAny(code.const(`${code.capture(readMember, 'readMember')}(${parts.join(', ')})`));
    } else emitRead(code, member.shape, field, base, offset + member.offset);
  }
  record.close();
}

/** Reads the member of a `t.union` at the position that `key` gives. There is no sink for one that is left out. */
export function emitSwitch(
  code: DecodeGenerator,
  { fields }: StructNode,
  key: string,
  into: Sink,
  emitMember: (sink: Sink | undefined, key: number) => void,
): void {
  code.block(`switch (${key})`, () => {
    fields.forEach(({ name }, k) =>
      code.block(`case ${k}:`, () => {
        into.setMember(name, (sink) => emitMember(sink, k));
        code.line('break;');
      }),
    );
    code.block('default:', () => code.bailIf('true'));
  });
}

export function emitItems(
  code: DecodeGenerator,
  { item }: ArrayShape,
  into: Sink,
  base: string,
  offset: number,
  length: number | string,
): void {
  const items = into.openList(`${length}`);
  if (typeof length === 'number' && isUnrolled(item, length)) {
    for (let k = 0; k < length; k++) items.push((sink) => emitRead(code, item, sink, base, offset + k * item.size));
  } else {
    const [at, stop] = [code.name('at'), code.const(`${position(base, offset)} + ${length} * ${item.size}`, 'stop')];
    code.loop(`for (let ${at} = ${position(base, offset)}; ${at} < ${stop}; ${at} += ${item.size})`, () =>
      items.push((sink) => emitRead(code, item, sink, at, 0)),
    );
  }
  items.close();
}
