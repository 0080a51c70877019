import { t, type ListNode, type MapNode, type StructNode, type VectorNode } from '@byteloom/core';
import { isWide, NUMBERS, type DecodeGenerator, type NumberKind, type Sink } from '@byteloom/core/plugin';
import type { ListDecoder, MapDecoder } from '../decode/collections.js';
import type { UnionDecoder } from '../decode/union.js';
import { ARRAY, BINARY, MAP, TEXT } from '../tags.js';
import { placing } from './budget.js';
import { emitFamily, emitLength, emitSkip, emitSwitch, emitTakeLength } from './read-heads.js';
import { emitNumber } from './read-numbers.js';
import { emitText } from './read-scalars.js';

function emitItems(code: DecodeGenerator, into: Sink, count: string, body: (item: Sink) => void): void {
  const [list, left] = [into.openList(count), code.name('left')];
  code.loop(`for (let ${left} = ${count}; ${left} > 0; ${left}--)`, () => list.push(body));
  list.close();
}

export function emitList(code: DecodeGenerator, into: Sink, { item }: ListDecoder): void {
  code.nested(() => emitItems(code, into, emitLength(code, ARRAY), (sink) => code.inline(item, sink)));
}

function emitPacked(code: DecodeGenerator, into: Sink, kind: NumberKind): void {
  const { name, BYTES_PER_ELEMENT: width } = NUMBERS[kind].array;
  const length = emitTakeLength(code);
  code.bailIf(`${length} % ${width} !== 0`);
  emitItems(code, into, code.const(`${length} / ${width}`, 'count'), (sink) => {
    if (isWide(kind)) sink.setWords('d.getInt32(p, true)', 'd.getInt32(p + 4, true)');
    else sink[kind === 'f16' ? 'setHalf' : 'set'](`d.get${name.replace('Array', '')}(p, true)`);
    code.line(`p += ${width};`);
  });
}

export function emitVector(code: DecodeGenerator, into: Sink, decoder: ListDecoder, type: ListNode | VectorNode): void {
  code.block(`if (${emitFamily(code)} === ${BINARY})`, () => emitPacked(code, into, type.item.kind as NumberKind));
  code.block('else', () => emitList(code, into, decoder));
}

export function emitMap(code: DecodeGenerator, into: Sink, { sides }: MapDecoder, type: MapNode): void {
  code.nested(() => {
    const [left, map] = [emitLength(code, MAP), into.openMap()];
    code.loop(`for (; ${left} > 0; ${left}--)`, () =>
      map.push((...sinks) => sinks.forEach((sink, side) => code[placing(type, side)](sides[side]!, sink))),
    );
    map.close();
  });
}

/** Writes code that moves past a member's key, and returns the key's name. */
function emitKey(code: DecodeGenerator, mayBeText: boolean): string {
  const { sink, variable } = code.variable(t.i32);
  code.line(`if ((${variable} = d.getUint8(p)) < 128) p++;`);
  if (mayBeText) {
    code.block(`else if (${emitFamily(code)} === ${TEXT})`, () => {
      const text = code.variable(t.string);
      emitText(code, text.sink);
      code.line(`${variable} = ${text.variable};`);
    });
  }
  // MessagePack-CSharp's generated formatters write even a small key in five bytes.
  code.block('else', () => emitNumber(code, sink));
  return variable;
}

export function emitUnion(
  code: DecodeGenerator,
  into: Sink,
  { members, dialect }: UnionDecoder,
  type: StructNode,
): void {
  const emitMember = ({ name, position, decoder }: (typeof members)[number]) =>
    into.setMember(name, (sink) => {
      if (sink) return code[placing(type, position)](decoder, sink);
      code.bailIf('d.getUint8(p) === 0xc0');
      emitSkip(code, 1, dialect);
    });
  code.nested(() => {
    code.bailIf('d.getUint8(p++) !== 0x92');
    const mayBeText = members.some((member) => typeof member.key === 'string');
    const cases = members.map((member) => [member.key, member] as const);
    emitSwitch(code, emitKey(code, mayBeText), cases, emitMember, code.bail);
  });
}
