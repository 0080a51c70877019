import { t } from '@byteloom/core';
import { derived, NANOSECONDS, type DecodeGenerator, type Decoder, type Sink } from '@byteloom/core/plugin';
import { skipToRow } from '../framing.js';
import { coderCache, isInlined, sizedFor } from '../functions.js';
import type { TimeNode } from '../model/time.js';
import { extentOf, SIZED, tagBytes, type Extent, type Message } from '../model/types.js';
import { messageDecoder } from './decoder.js';
import { FieldsEmitter, isTag, type EmitChild, type Sinks } from './emit-fields.js';
import { emitExtent } from './emit-scalar.js';

type ReadFields = (sinks: Sinks) => string | undefined;

/** The emitter for a message. A message set has none, and so takes the plain path. */
export const decodeEmitter = (message: Message, extent: Extent): Decoder['emit'] =>
  message.messageSet ? undefined : (code, into) => emitMessage(code, message, extent, into);

/** The emitter for a row in field `number` of a wrapper, and the wrapper's other fields after it. */
export function wrappedRowEmitter(message: Message, number: number): Decoder['emit'] {
  if (message.messageSet) return undefined;
  const tag = tagBytes(number, SIZED);
  return (code, into) => {
    const atRow = isTag('b[p]', tag);
    code.bailUnless(atRow);
    emitMessage(code, message, 'sized', into, tag.length);
    code.line(`if (p < end && !(${atRow})) p = ${code.capture(skipToRow, 'skipToRow')}(r, p, ${number});`);
  };
}

const decoderOf = /* @__PURE__ */ coderCache<Decoder>((message, extent) =>
  Object.assign(derived(messageDecoder, message, extent), { emit: decodeEmitter(message, extent) }),
);

/** Reads a message that starts `skip` bytes after `p` and must end by `limit`. */
function emitMessage(
  code: DecodeGenerator,
  message: Message,
  extent: Extent,
  into: Sink | Sinks,
  skip = 0,
  limit = 'end',
): void {
  const stop = extent === 'sized' ? emitExtent(code, skip) : limit;
  if (extent === 'sized') code.bailUnless(`${stop} <= ${limit}`);
  else if (skip) code.line(`p += ${skip};`);

  const child: EmitChild = (field, tagSize, sink) => {
    const inner = field.value as Message;
    if (isInlined(message, field)) return emitMessage(code, inner, extentOf(field), sink, tagSize, stop);
    code.line(`p += ${tagSize};`);
    code.call(decoderOf(inner, extentOf(field)), sink as Sink);
  };
  // A union refuses unknown fields, and a part has no row at hand to keep them in.
  const closed = !!message.union || (Array.isArray(into) && !!message.unknownKey);
  const read: ReadFields = (sinks) =>
    new FieldsEmitter(code, stop, child).emit(message, sinks, typeof extent === 'number' ? extent : undefined, closed);

  const body = () => {
    if (Array.isArray(into)) read(into);
    else if (message.role === 'record') emitRecord(code, message, read, into);
    else if (message.role === 'time') emitTime(code, read, into);
    else if (message.role === 'wrapper') read([into]);
    else {
      const parts = message.fields.map(({ schema }) => code.variable(schema));
      read(parts.map(({ sink }) => sink));
      into.set(
        code.const(`${code.capture(message.join, 'join')}([${parts.map(({ variable }) => variable).join(', ')}])`),
      );
    }
  };
  sizedFor(code, message, () => code.nested(body));
}

function emitRecord(code: DecodeGenerator, message: Message, read: ReadFields, into: Sink): void {
  const struct = into.openStruct();
  const sinksOf = ({ fields }: Message): Sinks =>
    fields.map(({ name, value, isPart }) => (isPart ? sinksOf(value as Message) : struct.field(name)));
  const unknown = read(sinksOf(message));
  for (const name of message.omitted ?? []) struct.field(name)?.clear();
  const row = struct.close();
  if (unknown)
    code.line(`if (${unknown} !== undefined) ${row}[${code.capture(message.unknownKey, 'key')}] = ${unknown};`);
}

function emitTime(code: DecodeGenerator, read: ReadFields, into: Sink): void {
  const type = into.type as TimeNode;
  const { kind, unit } = type;
  // An enum's 64 bits arrive as a checked number, with no bigint on the way.
  const parts = [code.variable(t.enum({}, t.i64)), code.variable(t.i32)] as const;
  read(parts.map(({ sink }) => sink));
  const [{ variable: seconds }, { variable: nanos }] = parts;
  const step = Number(NANOSECONDS[unit]);
  const sign = kind === 'duration' ? `${nanos} > -1e9 && ${seconds} * ${nanos} >= 0` : `${nanos} >= 0`;
  code.bailUnless(`${nanos} < 1e9 && ${sign}`);
  const fraction = code.const(`(${nanos} / ${step}) | 0`);
  if (unit !== 'ms' || 'date' in type) code.bailIf(`${fraction} * ${step} !== ${nanos}`);
  // The low word is exact in 32-bit arithmetic, and a double is near enough to round to the high one.
  const rough = code.const(`${seconds} * ${1e9 / step} + ${fraction}`);
  code.bailUnless(`Math.abs(${rough}) < 9.2e18`);
  const low = code.const(`(Math.imul(${seconds}, ${1e9 / step}) + ${fraction}) | 0`);
  into.setWords(low, code.const(`Math.round((${rough} - (${low} >>> 0)) / 4294967296) | 0`));
}
