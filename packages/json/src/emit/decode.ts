import { calendarBytesOf, derived, isNumberKind } from '@byteloom/core/plugin';
import type { DecodeGenerator, Decoder, LeafNode, Sink } from '@byteloom/core/plugin';
import { EDGE } from '../keys.js';
import type { JsonDecoder, RecordReading } from '../parts.js';
import { skipValue } from '../read-any.js';
import { quickNumber, quickString } from '../read-leaf.js';
import { CLOSE_ARRAY, nextItem, OPEN_ARRAY, OPEN_OBJECT, peek, takeWord } from '../tokens.js';
import { placeOf } from './children.js';

/** Writes a call that starts at `p` and leaves `p` after what it read, and returns the name of its result. */
function step(code: DecodeGenerator, call: string): string {
  code.line('r.position = p;');
  const result = code.const(call);
  code.line('p = r.position;');
  return result;
}

function emitOpen(code: DecodeGenerator, bracket: number): void {
  code.bailIf(`${step(code, `${code.capture(peek, 'peek')}(r)`)} !== ${bracket}`);
  code.line('p++;');
}

function emitSkip(code: DecodeGenerator): void {
  code.line(`r.position = p; r.depth = ${code.depth}; ${code.capture(skipValue, 'skipValue')}(r); p = r.position;`);
}

function emitRecord(code: DecodeGenerator, into: Sink, decoder: JsonDecoder & RecordReading): void {
  const { keys, children = [], optional, union, skipOther } = decoder;
  emitOpen(code, OPEN_OBJECT);
  const record = into.openStruct();
  const fields = keys.names.map((name) => ({ sink: record.field(name)!, seen: code.let('false', 'seen') }));
  const key = code.let(`${EDGE}`, 'key');
  code.loop('for (;;)', () => {
    code.line(`${key} = ${step(code, `${code.capture(keys, 'keys')}.next(r, ${key})`)};`);
    code.line(`if (${key} === ${EDGE}) break;`);
    code.block(`switch (${key})`, () => {
      fields.forEach(({ sink, seen }, k) =>
        code.block(`case ${k}:`, () => {
          const read = () => {
            code.bailIf(seen);
            code.line(`${seen} = true;`);
            code[placeOf(children[k]!)](children[k]!, sink);
          };
          code.ifWanted(sink, read, () => emitSkip(code));
          code.line('break;');
        }),
      );
      code.block('default:', () => (union ? code.plain(skipOther) : emitSkip(code)));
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

function leafEmitter(plain: Decoder, type: LeafNode): Decoder['emit'] {
  const [text, numeric] = [type.kind === 'string', isNumberKind(type.kind)];
  if (!text && !numeric && !calendarBytesOf(type)) return undefined;
  return (code, into) => {
    let quick = numeric
      ? code.const(`${code.capture(quickNumber, 'quickNumber')}(r, p, ${type.kind[0] === 'f'})`)
      : code.const(`${code.capture(quickString, 'quickString')}(r, p)`);
    if (!text && !numeric) {
      const calendar = code.capture(derived(calendarBytesOf, type), 'calendar');
      quick = code.const(`${quick} < 0 ? NaN : ${calendar}.read(b, ${quick}, r.position - 1)`);
    }
    code.block(text ? `if (${quick} >= 0)` : `if (${quick} === ${quick})`, () => {
      code.line('p = r.position;');
      if (text) into.setText(quick, 'p - 1');
      else into.setNumber(quick);
    });
    code.block('else', () => code.plain(plain, into));
  };
}

/** The generated path for a plain decoder, if it has one. */
export function readEmitter(plain: JsonDecoder): Decoder['emit'] {
  const inner = () => plain.children![0]!;
  switch (plain.kind) {
    case 'leaf':
      return leafEmitter(plain, plain.type);
    case 'record':
      return (code, into) => code.nested(() => emitRecord(code, into, plain));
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
        code.line(`r.position = p; ${code.capture(plain.after, 'after')}(r); p = r.position;`);
      };
    default:
      return undefined;
  }
}
