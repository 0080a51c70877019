import { calendarBytesOf, isNumberKind } from '@byteloom/core/plugin';
import type { DecodeGenerator, Decoder, LeafNode, Sink } from '@byteloom/core/plugin';
import { AFTER_ROW } from '../framing.js';
import type { ReadOptions } from '../guess.js';
import { EDGE } from '../keys.js';
import type { JsonDecoder, RecordReading } from '../parts.js';
import { skipValue } from '../read-any.js';
import { quickNumber, quickString } from '../read-leaf.js';
import { CLOSE_ARRAY, CLOSE_OBJECT, COMMA, nextItem, OPEN_ARRAY, OPEN_OBJECT, peek, takeWord } from '../tokens.js';
import { placeOf } from './children.js';
import { calendarCount, emitUsualValue, isUnrolled, mayBeTime, textAt } from './usual.js';
import { wideRecord, type Wide } from './wide.js';

const [LF, SPACE] = [0x0a, 0x20];

/** Writes a call that starts at `p` and leaves `p` after what it read, and returns the name of its result. */
function step(code: DecodeGenerator, call: string): string {
  code.line('r.position = p;');
  const result = code.const(call);
  code.line('p = r.position;');
  return result;
}

function emitOpen(code: DecodeGenerator, bracket: number): void {
  const check = () => code.bailIf(`${step(code, `${code.capture(peek, 'peek')}(r)`)} !== ${bracket}`);
  if (code.small) check();
  else code.block(`if (b[p] !== ${bracket})`, check);
  code.line('p++;');
}

function emitSkip(code: DecodeGenerator): void {
  code.line(`r.position = p; r.depth = ${code.depth}; ${code.capture(skipValue, 'skipValue')}(r); p = r.position;`);
}

/** Moves past the comma and the key that the schema has next, if they follow, and otherwise leaves the `switch`. */
function emitNextKey(code: DecodeGenerator, name: string): void {
  code.line(`if (b[p] !== ${COMMA}) break;`);
  const at = code.const(`b[p + 1] === ${SPACE} ? p + 2 : p + 1`, 'at');
  const { test, length } = textAt(at, `${JSON.stringify(name)}:`);
  code.line(`if (!(${test})) break;`);
  code.line(`p = ${at} + ${length};`);
}

/** Reads the keys that are present, and then sets the other fields to null. */
function emitWideRecord(code: DecodeGenerator, into: Sink, decoder: JsonDecoder & RecordReading, wide: Wide): void {
  const { keys, children = [], optional, skipOther } = decoder;
  const { names, types, byType } = wide;
  emitOpen(code, OPEN_OBJECT);
  const record = into.openWide(names);
  const seen = code.const(`new Uint8Array(${names.length})`, 'seen');
  const key = code.let(`${EDGE}`, 'key');
  code.loop('for (;;)', () => {
    code.line(`${key} = ${step(code, `${code.capture(keys, 'keys')}.next(r, ${key})`)};`);
    code.line(`if (${key} === ${EDGE}) break;`);
    code.block(`if (${key} === ${names.length})`, () => code.plain(skipOther));
    code.block(`else if (${record.isWanted(key)})`, () => {
      code.bailIf(`${seen}[${key}]++ !== 0`);
      byType(code, key, (k) => code[placeOf(children[k]!)](children[k]!, record.at(key, types[k]!)));
    });
    code.block('else', () => emitSkip(code));
  });
  code.loop(`for (${key} = 0; ${key} < ${names.length}; ${key}++)`, () => {
    code.line(`if (${seen}[${key}] !== 0 || !(${record.isWanted(key)})) continue;`);
    byType(code, key, (k) => (optional[k] ? record.at(key, types[k]!).setNull() : code.bailIf('true')));
  });
  record.close();
}

/** A loop that looks each key up. While keys come in the schema's order, each case falls through to the next. */
function emitRecord(
  code: DecodeGenerator,
  into: Sink,
  decoder: JsonDecoder & RecordReading,
  options: ReadOptions,
): void {
  const { keys, children = [], optional, union, skipOther } = decoder;
  const { names } = keys;
  const wide = wideRecord(into, names);
  if (wide) return emitWideRecord(code, into, decoder, wide);
  const unrolled = names.length > 0 && isUnrolled(code, names.length) && names.every((name) => name.isWellFormed());
  emitOpen(code, OPEN_OBJECT);
  const record = into.openStruct();
  const fields = names.map((name) => ({ sink: record.field(name)!, seen: code.let('false', 'seen') }));
  const key = code.let(`${EDGE}`, 'key');
  const label = unrolled ? code.name('keys') : '';
  code.loop(`${label && `${label}: `}for (;;)`, () => {
    const lookUp = () => {
      code.line(`${key} = ${step(code, `${code.capture(keys, 'keys')}.next(r, ${key})`)};`);
      code.line(`if (${key} === ${EDGE}) break;`);
    };
    if (unrolled) {
      const { test, length } = textAt('p', `${JSON.stringify(names[0])}:`);
      code.line(`if (${key} === ${EDGE} && ${test}) { p += ${length}; ${key} = 0; }`);
      code.block('else', lookUp);
    } else lookUp();
    code.block(`switch (${key})`, () => {
      fields.forEach(({ sink, seen }, k) => {
        // A module in TypeScript must pass `noFallthroughCasesInSwitch`.
        if (unrolled && k < names.length - 1) code.line('// @ts-ignore: falls through');
        code.block(`case ${k}:`, () => {
          const general = () => code[placeOf(children[k]!)](children[k]!, sink);
          const read = () => {
            code.bailIf(seen);
            code.line(`${seen} = true;`);
            if (unrolled) emitUsualValue(code, sink, options, general);
            else general();
          };
          code.ifWanted(sink, read, () => emitSkip(code));
          if (!unrolled) return code.line('break;');
          if (k === names.length - 1) {
            code.line(`if (b[p] === ${CLOSE_OBJECT}) { p++; break ${label}; }`);
            return code.line('break;');
          }
          emitNextKey(code, names[k + 1]!);
          code.line(`${key} = ${k + 1};`);
        });
      });
      code.block('default:', () => (union || options.guessed ? code.plain(skipOther) : emitSkip(code)));
    });
  });
  fields.forEach(({ sink, seen }, k) =>
    code.ifWanted(sink, () =>
      optional[k] ? code.block(`if (!${seen})`, () => sink.setNull()) : code.bailUnless(seen),
    ),
  );
  record.close();
}

function emitList(code: DecodeGenerator, into: Sink, item: JsonDecoder): void {
  emitOpen(code, OPEN_ARRAY);
  const items = into.openList();
  const first = code.name('first');
  code.loop(`for (let ${first} = true; ; ${first} = false)`, () => {
    const more = step(code, `${code.capture(nextItem, 'nextItem')}(r, ${CLOSE_ARRAY}, ${first})`);
    code.line(`if (!${more}) break;`);
    items.push((sink) => code[placeOf(item)](item, sink));
  });
  items.close();
}

function leafEmitter(plain: Decoder, type: LeafNode, { guessed, inferTimes }: ReadOptions): Decoder['emit'] {
  const [text, numeric] = [type.kind === 'string', isNumberKind(type.kind)];
  // After a guess a number's spelling counts too, which `quickNumber` does not show.
  if (numeric ? guessed : !text && !calendarBytesOf(type)) return undefined;
  return (code, into) => {
    let quick = numeric
      ? code.const(`${code.capture(quickNumber, 'quickNumber')}(r, p, ${type.kind[0] === 'f'})`)
      : code.const(`${code.capture(quickString, 'quickString')}(r, p)`);
    if (!text && !numeric)
      quick = code.const(`${quick} < 0 ? NaN : ${calendarCount(code, into, quick, 'r.position - 1', guessed)}`);
    if (text && guessed && inferTimes) quick = code.const(`${quick} < 0 || ${mayBeTime(quick)} ? -1 : ${quick}`);
    code.block(text ? `if (${quick} >= 0)` : `if (${quick} === ${quick})`, () => {
      code.line('p = r.position;');
      if (text) into.setText(quick, 'p - 1');
      else into.setNumber(quick);
    });
    code.block('else', () => code.plain(plain, into));
  };
}

/** The generated path for a plain decoder, if it has one. */
export function readEmitter(plain: JsonDecoder, options: ReadOptions): Decoder['emit'] {
  const inner = () => plain.children![0]!;
  switch (plain.kind) {
    case 'leaf':
      return leafEmitter(plain, plain.type, options);
    case 'record':
      return (code, into) => code.nested(() => emitRecord(code, into, plain, options));
    case 'list':
      return (code, into) => code.nested(() => emitList(code, into, inner()));
    case 'nullable':
      return (code, into) => {
        code.block(`if (${step(code, `${code.capture(takeWord, 'takeWord')}(r, 'null')`)})`, () => into.setNull());
        code.block('else', () => code[plain.outermost ? 'inline' : placeOf(inner())](inner(), into));
      };
    case 'framed':
      if (!inner().emit) return undefined;
      return (code, into) => {
        code.inline(inner(), into);
        const after = `r.position = p; ${code.capture(plain.after, 'after')}(r); p = r.position;`;
        if (plain.after !== AFTER_ROW.lines) return code.line(after);
        code.line(`if (p + 1 < end && b[p] === ${LF} && b[p + 1] > ${SPACE}) p++;`);
        code.line(`else { ${after} }`);
      };
    default:
      return undefined;
  }
}
