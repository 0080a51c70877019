// What generated modules import. Only `build`, `CODE_VERSION` and the forms are promised to later releases.
import type { Schema } from '@byteloom/core';
import type { CreateValueCodec, ValueCodec } from '@byteloom/core/runtime';
import type { ProtobufOptions } from './options.js';
import type { Parts } from './parts.js';
import { valueWire } from './value-wire.js';

/** Changes whenever code that was generated earlier may no longer be right. */
export const CODE_VERSION = 'e5b12a7a';

/** A codec for single messages. */
export function build<S extends Schema>(
  create: CreateValueCodec,
  schema: S,
  options: ProtobufOptions,
  parts: Partial<Parts>,
): ValueCodec<S> {
  return create(schema, valueWire(schema, options, parts as Parts), options);
}

// The forms.
export { messageSetItems } from './message-set.js';
export { bclConversion } from './model/bcl.js';
export { defaultOf } from './model/defaults.js';
export { scalarConversion } from './model/dotnet-scalars.js';
export { unionShape } from './model/shapes.js';
export { splitRecord } from './model/split-record.js';
export { googleTime } from './model/time.js';

// What generated code calls.
export { messageDecoder } from './decode/decoder.js';
export { countVarints, longVarint, multiByteVarint, skipGroup, skipUnknown } from './decode/helpers.js';
export { finishField } from './decode/read-message.js';
export { spill } from './decode/wire.js';
export { messageEncoder } from './encode/encoder.js';
export { closeLong, settle } from './encode/lengths.js';
export { putTime, putVarint, refitText } from './encode/wire.js';
export { UnknownFields } from './unknown.js';
