import { derived, InliningBudget } from '@byteloom/core/plugin';
import type { DecodeGenerator, Decoder, EncodeGenerator, Encoder, Sink, Source } from '@byteloom/core/plugin';
import { skipperOf, type Coder, type CoderForm } from '../codec/coder.js';
import { read7Bit, widenLength } from '../codec/prefixed.js';
import { emitSwitch } from './read.js';
import { emitText } from './text.js';

type Container = Extract<CoderForm, { children: unknown }>;
type Place = 'inline' | 'call';

/** A string that goes into a column takes the most code. */
const BUDGET = /* @__PURE__ */ new InliningBudget(250);

const placeOf = ({ type }: Container, child: number): Place => (BUDGET.of(type).inline[child] ? 'inline' : 'call');

function emitCount(code: DecodeGenerator, least: number, little: boolean): string {
  const count = code.const(`d.getInt32(p, ${little})`, 'count');
  code.bailUnless(`${count} >= 0 && (p += 4) + ${count} * ${least} <= end`);
  return count;
}

function emitSize(code: DecodeGenerator): string {
  const size = code.let('b[p]', 'size');
  code.block(`if (${size} < 0x80)`, () => code.line('p++;'));
  code.block('else', () => {
    code.line(`r.position = p; ${size} = ${code.capture(read7Bit, 'read7Bit')}(r); p = r.position;`);
  });
  code.bailUnless(`p + ${size} <= end`);
  return size;
}

function emitWriteInt32(code: EncodeGenerator, count: string, little: boolean): void {
  code.reserve(4);
  code.line(`d.setInt32(p, ${count}, ${little}); p += 4;`);
}

function repeat(code: DecodeGenerator, count: string, body: () => void): void {
  const left = code.name('left');
  code.loop(`for (let ${left} = ${count}; ${left} > 0; ${left}--)`, body);
}

function skip(code: DecodeGenerator, coder: Coder, little: boolean): void {
  const { form } = coder;
  if (form.is === 'never null') skip(code, form.inner, little);
  else if (form.is === 'fixed') code.line(`p += ${form.shape.size};`);
  else if (form.is === 'string') code.line(`p += ${emitSize(code)};`);
  else if (form.is === 'bytes') code.line(`p += ${emitCount(code, 1, little)};`);
  else code.plain(derived(skipperOf, coder));
}

/** A flag for null is read right here, whatever the `place` of the value. */
function read(code: DecodeGenerator, { form, decoder }: Coder, into: Sink, place: Place): void {
  if (form.is === 'indirect') return code.call(form.inner.decoder, into);
  if (form.is === 'never null') return read(code, form.inner, into, place);
  if (form.is !== 'nullable') return code[place](decoder, into);
  code.bailUnless('p < end && b[p] <= 1');
  code.block('if (b[p++] === 0)', () => into.setNull());
  code.block('else', () => read(code, form.inner, into, place));
}

function write(code: EncodeGenerator, { form, encoder }: Coder, from: Source, place: Place): void {
  if (form.is === 'indirect') return code.call(form.inner.encoder, from);
  if (form.is === 'never null') {
    code.bailIf(from.isNull());
    return write(code, form.inner, from, place);
  }
  if (form.is !== 'nullable') return code[place](encoder, from);
  code.reserve(1);
  code.block(`if ((b[p++] = ${from.isNull()} ? 0 : 1) === 1)`, () => write(code, form.inner, from, place));
}

function readContainer(code: DecodeGenerator, form: Container, into: Sink, little: boolean): void {
  const { children } = form;
  const child = (sink: Sink | undefined, k: number) =>
    code.ifWanted(
      sink,
      (wanted) => read(code, children[k]!, wanted, placeOf(form, k)),
      () => skip(code, children[k]!, little),
    );
  if (form.is === 'list') {
    const [{ length }, { least }] = [form.type, children[0]!];
    if (length !== undefined) code.bailUnless(`p + ${length * least} <= end`);
    const count = length === undefined ? emitCount(code, least, little) : `${length}`;
    const items = into.openList(count);
    repeat(code, count, () => items.push((sink) => child(sink, 0)));
    items.close();
  } else if (form.is === 'map') {
    const count = emitCount(code, children[0]!.least + children[1]!.least, little);
    const map = into.openMap();
    repeat(code, count, () => map.push((...sinks) => sinks.forEach(child)));
    map.close();
  } else if (form.is === 'union') {
    code.bailUnless('(p += 4) <= end');
    emitSwitch(code, form.type, `d.getInt32(p - 4, ${little})`, into, child);
  } else {
    const record = into.openStruct();
    form.type.fields.forEach(({ name }, k) => child(record.field(name), k));
    record.close();
  }
}

function writeContainer(code: EncodeGenerator, form: Container, from: Source, little: boolean): void {
  const child = (source: Source, k: number) => write(code, form.children[k]!, source, placeOf(form, k));
  if (form.is === 'list') {
    const items = from.list();
    if (form.type.length === undefined) emitWriteInt32(code, items.count, little);
    items.each((source) => child(source, 0));
  } else if (form.is === 'map') {
    const map = from.map();
    emitWriteInt32(code, map.count, little);
    map.each((...sources) => sources.forEach(child));
  } else if (form.is === 'union') {
    from.eachMember((source, key) => {
      emitWriteInt32(code, `${key}`, little);
      child(source, key);
    });
  } else {
    const record = from.struct();
    form.type.fields.forEach(({ name }, k) => child(record.field(name), k));
  }
}

function readEmitter(coder: Coder, little: boolean): Decoder['emit'] {
  const { form, decoder } = coder;
  if ('children' in form) return (code, into) => code.nested(() => readContainer(code, form, into, little));
  if ('inner' in form) return (code, into) => read(code, coder, into, 'inline');
  switch (form.is) {
    case 'string':
      return (code, into) => {
        const size = emitSize(code);
        emitText(code, into, form.encoding, 'p', `p + ${size}`);
        code.line(`p += ${size};`);
      };
    case 'bytes':
      return (code, into) => {
        const size = emitCount(code, 1, little);
        into.setBytes('p', `p + ${size}`);
        code.line(`p += ${size};`);
      };
    case 'char':
      return (code, into) => {
        code.block('if (b[p] < 0x80)', () => {
          if (form.numeric) into.set('b[p]');
          else into.setText('p', 'p + 1');
          code.line('p++;');
        });
        code.block('else', () => code.plain(decoder, into));
      };
    default:
      return decoder.emit;
  }
}

const writeString: Encoder['emit'] = (code, from) => {
  const run = from.text();
  code.reserve(`5 + ${run.bound}`);
  const size = code.const(`${run.write('p + 1')} - p - 1`, 'size');
  code.line(`if (${size} < 0x80) { b[p] = ${size}; p += 1 + ${size}; }`);
  code.line(`else p = ${code.capture(widenLength, 'widenLength')}(b, p, ${size});`);
};

function writeEmitter(coder: Coder, little: boolean): Encoder['emit'] {
  const { form, encoder } = coder;
  if ('children' in form) return (code, from) => code.nested(() => writeContainer(code, form, from, little));
  if ('inner' in form) return (code, from) => write(code, coder, from, 'inline');
  if (form.is === 'string' && form.encoding.name === 'utf-8') return writeString;
  if (form.is !== 'bytes') return encoder.emit;
  return (code, from) => {
    const run = from.bytes();
    code.reserve(`4 + ${run.bound}`);
    code.line(`d.setInt32(p, ${run.size}, ${little});`);
    code.line(`p = ${run.write('p + 4')};`);
  };
}

/** Gives a coder's decoder and encoder their generated paths, where they have any. */
export function addTo(coder: Coder, little: boolean): void {
  coder.decoder.emit = readEmitter(coder, little);
  coder.encoder.emit = writeEmitter(coder, little);
}
