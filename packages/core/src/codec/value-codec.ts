import { ByteloomError, describe } from '../errors.js';
import { limited } from '../limits.js';
import type { Schema } from '../schema/types.js';
import { valueReader } from './decode.js';
import { valueWriter } from './encode.js';
import type { ValueCodec, ValueWire } from './modules.js';
import type { Plan } from './plan.js';
import type { WireReader, WireWriter } from './wire-io.js';

// By function, so that a copy of a codec is known and a wrapper around its calls is not.
const plans = /* @__PURE__ */ new WeakMap<object, Plan<ValueWire>>();

/** The calls for single values. Each is set up on first use. */
export function valueCodec(plan: Plan<ValueWire>): ValueCodec {
  let decode: ValueCodec['decode'] | undefined;
  let encode: ValueCodec['encode'] | undefined;
  const codec: ValueCodec = {
    schema: plan.schema,
    encode: (value, options) => (encode ??= limited(() => valueWriter(plan)))(value, options),
    decode: (input, options) => (decode ??= limited(() => valueReader(plan)))(input, options),
  };
  plans.set(codec.encode, plan).set(codec.decode, plan);
  return codec;
}

/** The plan of the codec that `encode` or `decode` comes from. A module without tables has only a wire for values. */
export function planBehind(call: object, schema: Schema): Plan | undefined {
  const plan = plans.get(call);
  return plan?.schema === schema ? (plan as Plan) : undefined;
}

/** Refuses what is no codec, such as a format or a schema. */
export function checkCodec(codec: unknown, call: 'encode' | 'decode'): void {
  const given = codec as Partial<ValueCodec> | undefined;
  if (typeof given?.[call] === 'function' && given.schema) return;
  const advice = 'Make one with format.codec(schema).';
  throw new ByteloomError('argument', `expected a codec, found ${describe(codec)}`, { advice });
}

/**
 * A codec's generated code, for a protocol that holds values among bytes of its own. Each function works at the
 * reader's or writer's position. One that throws leaves the position anywhere, and the codec's own call words the error.
 */
export function generatedCodeOf({ encode, decode }: { encode: object; decode: object }): {
  read?: (reader: WireReader) => unknown;
  write?: (writer: WireWriter, value: unknown) => void;
} {
  const plan = plans.get(encode);
  if (!plan || plans.get(decode) !== plan) return {};
  const { wire, schema, generated } = plan;
  const read = limited(() => generated('readValue', wire.valueDecoder(), schema));
  const write = limited(() => generated('writeValue', wire.valueEncoder(), schema));
  return {
    read: read && ((reader) => read(reader, reader.position, 0)),
    write: write && ((writer, value) => void (writer.position = write(writer, writer.position, 0, value))),
  };
}
