import type { StructNode } from '@byteloom/core';
import type { DecodeGenerator, Sink } from '@byteloom/core/plugin';
import { readMember } from '../codec/read.js';
import { isUnrolled, type ArrayShape, type Shape } from '../layout/shape.js';
import { directOf } from './direct.js';
import { emittersOf } from './leaves.js';

/** An offset in generated code: a variable and a constant, which nesting only adds to. */
export const position = (base: string, offset: number): string => (offset ? `${base} + ${offset}` : base);

/** The generated path. The caller has checked the bounds. */
export function emitRead(code: DecodeGenerator, shape: Shape, into: Sink, base: string, offset: number): void {
  if (shape.kind === 'array') return emitItems(code, shape, into, base, offset, shape.length);
  if (shape.kind === 'leaf') {
    const at = position(base, offset);
    const { read } = emittersOf(shape);
    if (read) return read(code, into, at);
    return into.set(`${code.capture(shape.read, 'read')}(d, b, ${at})`);
  }
  if (shape.tag) {
    const key = directOf(shape.tag)!.get('d', position(base, offset));
    return emitSwitch(code, shape.type, key, into, (sink, key) => {
      const member = shape.members.find((each) => each.key === key);
      if (member) code.ifWanted(sink, (wanted) => emitRead(code, member.shape, wanted, base, offset + member.offset));
    });
  }
  const record = into.openStruct();
  for (const member of shape.members) {
    code.ifWanted(record.field(member.name), (field) => {
      if (member.optional && member.shape.partial) {
        const parts = [code.capture(member, 'member'), 'd', 'b', position(base, offset)];
        field.setAny(code.const(`${code.capture(readMember, 'readMember')}(${parts.join(', ')})`));
      } else emitRead(code, member.shape, field, base, offset + member.offset);
    });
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

/** Reads `length` items, which may be an expression. */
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
