import { derived, NANOSECONDS, type EncodeGenerator, type Encoder, type Source } from '@byteloom/core/plugin';
import { coderCache, isInlined, sizedFor } from '../functions.js';
import type { TimeNode } from '../model/time.js';
import { END_GROUP, extentOf, SIZED, tagBytes, type Extent, type Field, type Message } from '../model/types.js';
import { identifier } from '../print/names.js';
import { emitBytes, loadScalar } from './emit-scalar.js';
import { messageEncoder } from './encoder.js';
import { closeLong, settle } from './lengths.js';
import { putTime } from './wire.js';

const encoderOf = /* @__PURE__ */ coderCache<Encoder>((message, extent) => {
  const emit: Encoder['emit'] = (code, from) => emitMessage(code, message, extent, from);
  return Object.assign(derived(messageEncoder, message, extent), { emit: message.messageSet ? undefined : emit });
});

/** The emitter for an outermost message, after the bytes of `tag`. */
export function encodeEmitter(message: Message, extent: Extent, tag: readonly number[]): Encoder['emit'] {
  return (code, from) => {
    emitBytes(code, tag);
    code.inline(encoderOf(message, extent), from);
    code.line(`if (w.state !== undefined) { p = ${code.capture(settle, 'settle')}(w, p); b = w.data; d = w.view; }`);
  };
}

function emitSized(code: EncodeGenerator, body: () => void): void {
  code.reserve(1);
  const start = code.const('++p', 'start');
  body();
  code.reserve(1);
  code.line(`if (p - ${start} < 128) b[${start} - 1] = p - ${start};`);
  code.line(`else p = ${code.capture(closeLong, 'closeLong')}(w, ${start}, p);`);
}

/** Where a message comes from: a value, or each of its fields, as for a map's entry or a part of a record. */
type From = Source | From[];

function emitMessage(code: EncodeGenerator, message: Message, extent: Extent, from: From): void {
  const fields = () => {
    if (Array.isArray(from)) emitFields(code, message, ({ index }) => from[index]!);
    else if (message.role === 'record') emitRecord(code, message, from);
    else if (message.role === 'time') emitTime(code, from);
    else if (message.role === 'wrapper') emitFields(code, message, () => from);
    else {
      const parts = code.const(`${code.capture(message.split, 'split')}(${from.raw()})`);
      emitFields(code, message, ({ schema, index }) => code.variable(schema, `${parts}[${index}]`));
    }
  };
  const body = () => sizedFor(code, message, () => code.nested(fields));
  if (extent === 'sized') return emitSized(code, body);
  body();
  if (extent !== 'whole') emitBytes(code, tagBytes(extent, END_GROUP));
}

function emitRecord(code: EncodeGenerator, message: Message, from: Source): void {
  const struct = from.struct();
  const sourceOf = ({ name, value, isPart }: Field): From => {
    if (!isPart) return struct.field(name);
    const { fields, unknownKey } = value as Message;
    if (struct.row && unknownKey) code.bailIf(`${struct.row}[${code.capture(unknownKey, 'key')}]`);
    return fields.map(sourceOf);
  };
  emitFields(code, message, sourceOf, !!struct.row);
  if (!struct.row || !message.unknownKey) return;
  const unknown = code.const(`${struct.row}[${code.capture(message.unknownKey, 'key')}]`, 'unknown');
  code.block(`if (${unknown})`, () => {
    code.reserve(`${unknown}.size`);
    code.line(`p = ${unknown}.write(${code.capture(message, 'message')}, b, p);`);
  });
}

function emitTime(code: EncodeGenerator, from: Source): void {
  const { kind, unit } = from.type as TimeNode;
  const { low, high } = from.words();
  code.reserve(22);
  code.line(
    `p = ${code.capture(putTime, 'putTime')}(b, p, ${low}, ${high}, ${NANOSECONDS[unit]}, ${kind === 'duration'});`,
  );
}

function emitFields(code: EncodeGenerator, message: Message, sourceOf: (field: Field) => From, isRow = false): void {
  // Core has checked that a union has one member.
  const oneofs = new Set(message.union ? [] : message.fields.flatMap(({ oneof }) => oneof ?? []));
  const chosen = new Map([...oneofs].map((oneof) => [oneof, code.let('false', `chosen_${identifier(oneof)}_`)]));
  for (const field of message.sorted) {
    const from = sourceOf(field);
    if (Array.isArray(from)) emitValue(code, message, field, from);
    else if (field.label !== 'optional' && !field.ignoresNull) {
      const emit = () => emitField(code, message, field, from);
      // A column has a value in every row.
      if (field.mayBeMissing && isRow) code.block(`if (${from.raw()} !== undefined)`, emit);
      else emit();
    } else {
      code.block(`if (!(${from.isNull()}))`, () => {
        const isChosen = chosen.get(field.oneof!);
        if (isChosen) {
          code.bailIf(isChosen);
          code.line(`${isChosen} = true;`);
        }
        emitField(code, message, field, from);
      });
    }
  }
}

function emitField(code: EncodeGenerator, message: Message, field: Field, from: Source): void {
  const emit = (value: From) => emitValue(code, message, field, value);
  const emitItem = (item: Source) => {
    // Only a wrapper can hold a null.
    const holdsNull =
      field.value.kind === 'message' && field.value.role === 'wrapper' && field.value.fields[0]!.label === 'optional';
    if (item.nullable && !holdsNull) code.bailIf(item.isNull());
    emit(item);
  };
  if (field.label === 'map') from.map().each((key, value) => emit([key, value]));
  else if (field.packed) {
    const list = from.list();
    code.block(`if (${list.count} > 0)`, () => {
      emitBytes(code, tagBytes(field.number, SIZED));
      emitSized(code, () => list.each(emitItem));
    });
  } else if (field.list) from.list().each(emitItem);
  else emit(from);
}

function emitValue(code: EncodeGenerator, parent: Message, field: Field, from: From): void {
  const { value } = field;
  const tag = field.packed ? [] : tagBytes(field.number, field.wireType);
  if (value.kind === 'scalar') {
    const { nonzero, write } = loadScalar(code, value, from as Source);
    return field.omitsZero ? code.block(`if (${nonzero})`, () => write(tag)) : write(tag);
  }
  emitBytes(code, tag);
  if (isInlined(parent, field)) emitMessage(code, value, extentOf(field), from);
  else code.call(encoderOf(value, extentOf(field)), from as Source);
}
