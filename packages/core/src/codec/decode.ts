import { toBytes, type ByteInput } from '../bytes/input.js';
import { atOffset, ByteloomError, withAdvice } from '../errors.js';
import { recover } from '../generate/support.js';
import { asLimit } from '../limits.js';
import { unwrap } from '../schema/walk.js';
import type { DecodeOptions } from './format.js';
import type { ValueWire } from './modules.js';
import { checkCallOptions, type Plan } from './plan.js';
import { WireReader } from './wire-io.js';
import type { Decoder } from './wire.js';

/** Up to this size, copying input into a reader that is kept costs less than making a DataView on it. */
const SMALL_INPUT = 1024;

export function checkEnd({ position, remaining }: WireReader): void {
  if (remaining === 0) return;
  const problem = `expected the end of the input, found ${remaining} trailing byte${remaining === 1 ? '' : 's'}`;
  const advice = 'Check the schema, or use decodeTable or decodeStream for a series of records.';
  throw new ByteloomError('malformed', problem, { offset: position, advice });
}

/** The longest that a table's header usually is. */
const MAX_HEADER = 5;

/** Names `decodeTable` in a mismatch at the very start, if a whole record can be read just behind it. */
function suggestTable(error: unknown, decoder: Decoder, reader: WireReader, end: number): unknown {
  if (!(error instanceof ByteloomError) || error.code !== 'mismatch' || error.offset! > MAX_HEADER) return error;
  const { advice = '' } = error.parts.details;
  for (const position of advice.includes('decodeTable') ? [] : [error.offset! || 1, error.offset! + 1]) {
    try {
      const rest = new WireReader(reader.data.subarray(position, end), reader.settings);
      decoder.read(rest);
      if (rest.position > 0) return withAdvice(error, `If this is a table, use decodeTable. ${advice}`.trim());
    } catch {
      // No record starts here.
    }
  }
  return error;
}

export function valueReader({ schema, wire, settings, generated, refinements }: Plan<ValueWire>) {
  const own = wire.valueDecoder();
  const decoder = refinements?.checkedDecoder(own, schema) ?? own;
  const fast = generated('readValue', own, schema);
  // Taken while in use, because a custom extension may call the same codec.
  let idle: WireReader | undefined;

  function read(reader: WireReader): unknown {
    const { end } = reader;
    if (fast) {
      try {
        const value = fast(reader, 0, 0);
        if (reader.position === end) return value;
      } catch (error) {
        recover(error);
      }
      // The plain path words the error, with its whole path.
      Object.assign(reader, { position: 0, end, depth: 0, state: undefined });
    }
    try {
      const value = decoder.read(reader);
      checkEnd(reader);
      return value;
    } catch (error) {
      const placed = atOffset(asLimit(error), reader.position);
      throw unwrap(schema).type.kind === 'struct' ? suggestTable(placed, decoder, reader, end) : placed;
    }
  }

  return (input: ByteInput, options?: DecodeOptions): unknown => {
    if (options !== undefined && options?.copy === undefined) checkCallOptions(options);
    let bytes = input instanceof Uint8Array && input.length > 0 ? input : toBytes(input);
    if (wire.prepare) bytes = wire.prepare(bytes, 'value');
    const copy = options?.copy !== false;
    if (bytes.length > SMALL_INPUT || !copy) {
      const reader = new WireReader(bytes, settings);
      reader.copy = copy;
      return read(reader);
    }
    const reader = idle ?? new WireReader(new Uint8Array(SMALL_INPUT), settings);
    idle = undefined;
    reader.data.set(bytes);
    reader.end = bytes.length;
    reader.position = reader.depth = reader.window.end = 0;
    reader.state = undefined;
    const value = read(reader);
    idle = reader;
    return value;
  };
}
