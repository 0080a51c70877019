import type { EncodeGenerator, Source } from '@byteloom/core/plugin';
import { writeUnion } from '../codec/union.js';
import type { Shape, Span, StructShape } from '../layout/shape.js';
import type { Leaf } from '../leaves/leaf.js';
import { directOf } from './direct.js';
import { emittersOf } from './leaves.js';
import { position } from './read.js';

type Visit = (leaf: Leaf, from: Source, at: string) => void;

function emitZeros(code: EncodeGenerator, spans: readonly Span[], base: string, start: number): void {
  for (const { offset, size } of spans) {
    const at = (step: number) => position(base, start + offset + step);
    if (size > 32) code.line(`b.fill(0, ${at(0)}, ${at(size)});`);
    else
      for (let k = 0; k < size; k += size - k < 4 ? 1 : 4)
        code.line(size - k < 4 ? `b[${at(k)}] = 0;` : `d.setInt32(${at(k)}, 0);`);
  }
}

function isAllDirect(shape: Shape): boolean {
  if (shape.kind === 'leaf') return !!directOf(shape);
  return shape.kind === 'array'
    ? isAllDirect(shape.item)
    : !shape.tag && shape.members.every((member) => isAllDirect(member.shape));
}

/**
 * Writes every member, and then checks that each still reads as it was given. What that cannot settle, such as a
 * member left out or a NaN, is for `writeUnion`.
 */
function emitUnion(code: EncodeGenerator, shape: StructShape, from: Source, base: string, offset: number): void {
  const at = position(base, offset);
  if (!isAllDirect(shape)) {
    return code.line(
      `${code.capture(writeUnion, 'writeUnion')}(${code.capture(shape, 'union')}, b, ${at}, ${from.raw()});`,
    );
  }
  code.line(`b.fill(0, ${at}, ${position(base, offset + shape.size)});`);
  const isBool = (leaf: Leaf) => leaf.name.startsWith('bool');
  const pass = (visit: Visit) => walk(code, shape, from, base, offset, visit);
  // A true bool may be any bits but zero, so the numbers around it have the last word.
  pass(
    (leaf, source, to) => isBool(leaf) && code.line(`if (${source.value()}) ${directOf(leaf)!.set('d', to, 'true')}`),
  );
  pass((leaf, source, to) => isBool(leaf) || code.line(directOf(leaf)!.set('d', to, source.value())));
  pass((leaf, source, to) => {
    const value = source.value();
    code.bailUnless(`Object.is(${directOf(leaf)!.get('d', to)}, ${value}) && ${value} === ${value}`);
  });
}

/** Without `visit` this writes the value. With it, it only leads to each leaf. */
function walk(code: EncodeGenerator, shape: Shape, from: Source, base: string, offset: number, visit?: Visit): void {
  if (from.nullable) code.bailIf(from.isNull());
  if (shape.kind === 'leaf') {
    const at = position(base, offset);
    if (visit) return visit(shape, from, at);
    const { write } = emittersOf(shape);
    if (write) return write(code, from, at);
    return code.line(`${code.capture(shape.write, 'write')}(d, b, ${at}, ${from.raw()});`);
  }
  if (shape.kind === 'array') {
    const used = shape.length * shape.item.size;
    if (!visit) emitZeros(code, [{ offset: used, size: shape.size - used }], base, offset);
    const [items, at] = [from.list(), code.let(position(base, offset), 'at')];
    return items.each((item) => {
      walk(code, shape.item, item, at, 0, visit);
      code.line(`${at} += ${shape.item.size};`);
    });
  }
  if (shape.tag) {
    const { tag, members } = shape;
    emitZeros(code, [{ offset: tag.size, size: shape.size - tag.size }], base, offset);
    return from.eachMember((source, key) => {
      code.line(directOf(tag)!.set('d', position(base, offset), `${key}`));
      walk(code, members[key]!.shape, source, base, offset + members[key]!.offset);
    });
  }
  if (shape.isUnion && !visit) return emitUnion(code, shape, from, base, offset);
  const record = from.struct();
  for (const member of shape.members) {
    walk(code, member.shape, record.field(member.name), base, offset + member.offset, visit);
  }
  if (!visit) emitZeros(code, shape.padding, base, offset);
}

/** The generated path: writes every byte of the value at `p`, and moves on. */
export function emitWrite(code: EncodeGenerator, shape: Shape, from: Source): void {
  code.reserve(shape.size);
  walk(code, shape, from, 'p', 0);
  code.line(`p += ${shape.size};`);
}
