import type { ListNode, MapNode, Schema, StructNode, VectorNode } from '@byteloom/core';
import {
  isWide,
  NUMBERS,
  type EncodeGenerator,
  type Encoder,
  type NumberKind,
  type Source,
} from '@byteloom/core/plugin';
import type { ListEncoder, MapEncoder, RecordEncoder, UnionEncoder } from '../encode/containers.js';
import { HEAD_ROOM, putArrayHead, putBinaryHead, putMapHead, type PutHead } from '../encode/put.js';
import { placing } from './budget.js';
import { storeBytes } from './constants.js';
import { Cases, emitRuns } from './wide.js';

/** Beyond this many bytes, one `set` is shorter and faster than a store for each word. */
const LONG_CONSTANT = 64;
/** A longer gap between integer keys would make too long a list of words. */
const MAX_LOOPED_CONSTANT = 1024;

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

export function emitList(code: EncodeGenerator, from: Source, { item }: Pick<ListEncoder, 'item'>): void {
  code.nested(() => {
    const items = from.list();
    emitHead(code, putArrayHead, items.count);
    items.each((source) => code.inline(item, source));
  });
}

function emitPacked(code: EncodeGenerator, from: Source, kind: NumberKind): void {
  const { name, BYTES_PER_ELEMENT: width } = NUMBERS[kind].array;
  const items = from.list();
  emitHead(code, putBinaryHead, `${width} * ${items.count}`);
  items.each((item) => {
    code.reserve(width);
    if (isWide(kind)) {
      const { low, high } = item.words();
      code.line(`d.setInt32(p, ${low}, true); d.setInt32(p + 4, ${high}, true);`);
    } else code.line(`d.set${name.replace('Array', '')}(p, ${kind === 'f16' ? item.half() : item.value()}, true);`);
    code.line(`p += ${width};`);
  });
}

export function emitVector(
  code: EncodeGenerator,
  from: Source,
  { item }: Partial<ListEncoder>,
  type: ListNode | VectorNode,
): void {
  if (item) emitList(code, from, { item });
  else emitPacked(code, from, type.item.kind as NumberKind);
}

export function emitMap(code: EncodeGenerator, from: Source, { sides }: MapEncoder, type: MapNode): void {
  code.nested(() => {
    const entries = from.map();
    emitHead(code, putMapHead, entries.count);
    entries.each((...sources) => sources.forEach((source, side) => code[placing(type, side)](sides[side]!, source)));
  });
}

function emitWideRecord(
  code: EncodeGenerator,
  from: Source,
  steps: RecordEncoder['steps'],
  cases: Cases<{ type: Schema; encoder: Encoder }>,
): void {
  const record = from.wide(steps.map(({ name }) => name));
  const constants = steps.map(({ before }) => before);
  const { starts, words, sizes } = emitRuns(code, constants);
  const [k, at, word] = [code.name('k'), code.name('at'), code.name('word')];
  code.loop(`for (let ${k} = 0; ${k} < ${steps.length}; ${k}++)`, () => {
    const size = code.const(`${sizes}[${k}]`, 'size');
    code.reserve(constants.reduce((most, { length }) => Math.max(most, length), 0) + 3);
    code.line(`for (let ${at} = 0, ${word} = ${starts}[${k}]; ${at} < ${size}; ${at} += 4)`);
    code.line(`  d.setInt32(p + ${at}, ${words}[${word}++], true);`);
    code.line(`p += ${size};`);
    cases.emit(code, k, ({ encoder, type }, placing) => code[placing](encoder, record.at(k, type)));
  });
}

export function emitRecord(
  code: EncodeGenerator,
  from: Source,
  { head, steps }: RecordEncoder,
  type: StructNode,
): void {
  const cases = Cases.of(steps.map((step) => ({ ...step, type: type.fields[step.position]!.type })));
  const looped = cases && steps.every(({ before }) => before.length <= MAX_LOOPED_CONSTANT);
  code.nested(() => {
    if (looped) return emitWideRecord(code, from, steps, cases);
    const record = from.struct();
    if (steps.length === 0) emitConstant(code, head);
    for (const { name, position, encoder, before } of steps) {
      emitConstant(code, before);
      code.block('', () => code[placing(type, position)](encoder, record.field(name)));
    }
  });
}

export function emitUnion(code: EncodeGenerator, from: Source, { members }: UnionEncoder, type: StructNode): void {
  code.nested(() =>
    from.eachMember((source, position) => {
      emitConstant(code, members[position]!.before);
      code[placing(type, position)](members[position]!.encoder, source);
    }),
  );
}
