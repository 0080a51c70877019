import { limited } from '../limits.js';
import { valueReader } from './decode.js';
import { valueWriter } from './encode.js';
import type { ValueCodec, ValueWire } from './modules.js';
import type { Plan } from './plan.js';

/** The calls for single values. Each is set up on first use. */
export function valueCodec(plan: Plan<ValueWire>): ValueCodec {
  let decode: ValueCodec['decode'] | undefined;
  let encode: ValueCodec['encode'] | undefined;
  return {
    schema: plan.schema,
    encode: (value, options) => (encode ??= limited(() => valueWriter(plan)))(value, options),
    decode: (input, options) => (decode ??= limited(() => valueReader(plan)))(input, options),
  };
}
