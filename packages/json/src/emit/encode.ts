import type { StructNode } from '@byteloom/core';
import { calendarBytesOf, derived, emitWriteNumber, isNumberKind, isWide, writeNumber } from '@byteloom/core/plugin';
import type { EncodeGenerator, Encoder, LeafNode, NumberKind, Source } from '@byteloom/core/plugin';
import type { JsonEncoder } from '../parts.js';
import { QUOTE } from '../tokens.js';
import { needsEscapes } from '../write-leaf.js';
import { placeOf } from './children.js';
import { isUnrolled } from './usual.js';
import { wideRecord, type Wide } from './wide.js';

/** Writes code that appends fixed text, four bytes at a time. */
function emitText(code: EncodeGenerator, text: string): void {
  const bytes = new TextEncoder().encode(text);
  const view = new DataView(bytes.buffer);
  const stores = [];
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) stores.push(`d.setInt32(p + ${at}, ${view.getInt32(at, true)}, true);`);
  for (; at < bytes.length; at++) stores.push(`b[p + ${at}] = ${bytes[at]};`);
  code.reserve(bytes.length);
  code.line(`${stores.join(' ')} p += ${bytes.length};`);
}

function emitWideRecord(code: EncodeGenerator, from: Source, wide: Wide, children: readonly JsonEncoder[]): void {
  const { names, types, byType } = wide;
  const keys = names.map((name, k) => new TextEncoder().encode(`${k === 0 ? '{' : ','}${JSON.stringify(name)}:`));
  let size = 0;
  const ends = code.hoist(`[${keys.map((key) => (size += key.length)).join(', ')}]`, 'ends');
  const bytes = code.hoist(`[${keys.map((key) => key.join(', ')).join(', ')}]`, 'keys');
  const [record, k, at] = [from.wide(names), code.name('k'), code.let('0', 'at')];
  code.loop(`for (let ${k} = 0; ${k} < ${names.length}; ${k}++)`, () => {
    const stop = code.const(`${ends}[${k}]`, 'stop');
    code.reserve(keys.reduce((most, { length }) => Math.max(most, length), 0));
    code.line(`while (${at} < ${stop}) b[p++] = ${bytes}[${at}++];`);
    byType(code, k, (example) => code[placeOf(children[example]!)](children[example]!, record.at(k, types[example]!)));
  });
  emitText(code, '}');
}

function emitRecord(
  code: EncodeGenerator,
  from: Source,
  { fields }: StructNode,
  children: readonly JsonEncoder[],
): void {
  const wide = wideRecord(
    from,
    fields.map(({ name }) => name),
  );
  if (wide) return emitWideRecord(code, from, wide, children);
  const record = from.struct();
  fields.forEach(({ name }, k) => {
    if (!name.isWellFormed()) code.bailIf('true');
    emitText(code, `${k === 0 ? '{' : ','}${JSON.stringify(name)}:`);
    const child = children[k]!;
    const leaf = child.kind === 'nullable' ? child.children![0]! : child;
    const source = record.field(name);
    if (leaf.kind !== 'leaf' || !isUnrolled(code, fields.length)) return code[placeOf(child)](child, source);
    const write = () => code.inline({ ...leaf, emit: leafEmitter(leaf, leaf.type, true) }, source);
    if (leaf === child) return write();
    code.block(`if (${source.isNull()})`, () => emitText(code, 'null'));
    code.block('else', write);
  });
  emitText(code, fields.length === 0 ? '{}' : '}');
}

function emitList(code: EncodeGenerator, from: Source, item: JsonEncoder): void {
  const items = from.list();
  emitText(code, '[');
  items.each((each) => {
    code[placeOf(item)](item, each);
    emitText(code, ',');
  });
  code.line(`if (${items.count} > 0) p--;`);
  emitText(code, ']');
}

/** `unrolled` code spells short numbers without a call. */
function leafEmitter(plain: Encoder, type: LeafNode, unrolled = false): Encoder['emit'] {
  const { kind } = type;
  const calendar = calendarBytesOf(type);
  if (kind !== 'string' && kind !== 'bool' && (!isNumberKind(kind) || kind === 'f16') && !calendar) return undefined;
  return (code, from) => {
    if (kind === 'bool') {
      code.block(`if (${from.value()})`, () => emitText(code, 'true'));
      return code.block('else', () => emitText(code, 'false'));
    }
    if (kind === 'string') {
      const text = from.text();
      code.reserve(`${text.bound} + 2`);
      const stop = text.write('p + 1');
      code.block(`if (!${code.capture(needsEscapes, 'needsEscapes')}(b, p + 1, ${stop}))`, () =>
        code.line(`b[p] = b[${stop}] = ${QUOTE}; p = ${stop} + 1;`),
      );
    } else if (calendar) {
      const { low, high } = from.words();
      code.reserve(32);
      const count = `${high} * 2 ** 32 + (${low} >>> 0)`;
      const stop = code.const(`${code.capture(derived(calendarBytesOf, type), 'calendar')}.write(b, p + 1, ${count})`);
      code.block(`if (${stop} >= 0)`, () => code.line(`b[p] = b[${stop}] = ${QUOTE}; p = ${stop} + 1;`));
    } else {
      const { low, high } = isWide(kind) ? from.words() : { low: '', high: '' };
      const value = low
        ? code.const(`(${high}${kind === 'u64' ? ' >>> 0' : ''}) * 2 ** 32 + (${low} >>> 0)`)
        : from.value();
      code.reserve(32);
      code.block(`if (Number.${low ? 'isSafeInteger' : 'isFinite'}(${value}))`, () =>
        unrolled
          ? emitWriteNumber(code, kind as NumberKind, value)
          : code.line(
              `p = ${code.capture(writeNumber, 'writeNumber')}(b, p, ${value}${kind === 'f32' ? ", 'f32'" : ''});`,
            ),
      );
    }
    code.block('else', () => code.plain(plain, from));
  };
}

/** The generated path for a plain encoder, if it has one. */
export function writeEmitter(plain: JsonEncoder): Encoder['emit'] {
  const inner = () => plain.children![0]!;
  switch (plain.kind) {
    case 'leaf':
      return leafEmitter(plain, plain.type);
    case 'record':
      return (code, from) => code.nested(() => emitRecord(code, from, plain.type, plain.children!));
    case 'list':
      return (code, from) => code.nested(() => emitList(code, from, inner()));
    case 'nullable':
      return (code, from) => {
        code.block(`if (${from.isNull()})`, () => emitText(code, 'null'));
        code.block('else', () => code[plain.outermost ? 'inline' : placeOf(inner())](inner(), from));
      };
    case 'framed':
      return (code, from) => {
        if (plain.before) emitText(code, plain.before);
        code.inline(inner(), from);
        if (plain.after) emitText(code, plain.after);
      };
    default:
      return undefined;
  }
}
