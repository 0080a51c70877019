import { concatBytes, type Codec, type Schema, type UnsharedBytes } from '@byteloom/core';
import { textInput, widensDecode, type Wire } from '@byteloom/core/plugin';
import type { CreateCodec } from '@byteloom/core/runtime';
import { decoderOf, encoderOf } from './coders.js';
import { AFTER_ROW, framed } from './framing.js';
import type { JsonOptions } from './options.js';
import type { JsonDecoder, Parts } from './parts.js';
import { OPEN_ARRAY, peek } from './tokens.js';
import {
  between,
  firstByte,
  followedBy,
  framingOf,
  skipPreamble,
  textDecoder,
  valueWire,
  type Framing,
} from './values.js';

/** Rows are written each after a comma, and here the first comma becomes the opening bracket. */
function inArray(rows: Codec): Pick<Codec, 'encodeTable' | 'encodeStream'> {
  const ending = (empty: boolean) => new TextEncoder().encode(empty ? '[]\n' : '\n]\n');
  return {
    encodeTable(data) {
      const bytes = rows.encodeTable(data).fill(OPEN_ARRAY, 0, 1);
      return concatBytes([bytes, ending(bytes.length === 0)]);
    },
    async *encodeStream(tables) {
      let empty = true;
      for await (const bytes of rows.encodeStream(tables)) {
        yield empty ? bytes.fill(OPEN_ARRAY, 0, 1) : bytes;
        empty = false;
      }
      yield ending(empty);
    },
  };
}

/** A whole codec that writes tables with the parts' framing. `readRow` takes the place of the schema's row decoder. */
export function build<S extends Schema>(
  create: CreateCodec,
  schema: S,
  options: JsonOptions,
  parts: Parts,
  readRow?: JsonDecoder,
): Codec<S, UnsharedBytes> {
  const written = framingOf(parts);
  const wireOf = (framing: Framing): Wire => ({
    ...valueWire(framing, schema, options, parts),
    ...framed(framing),
    rowDecoder: (columns) =>
      followedBy(parts, readRow ?? decoderOf(schema, options, parts, columns), AFTER_ROW[framing]),
    messageDecoder: (columns) => followedBy(parts, decoderOf(schema, options, parts, columns), peek, skipPreamble),
    rowEncoder() {
      const row = encoderOf(schema, options, parts);
      return framing === 'lines' ? between(parts, '', row, '\n') : between(parts, ',\n', row, '');
    },
  });
  // Only the limits, as JSON has no choice of encoding.
  const reading = (choose: Parameters<typeof textInput>[0]) => textInput(choose, { ...options, encoding: undefined });

  const own = create<Schema>(schema, wireOf(written), options);
  const decode = widensDecode(textDecoder(written, own), own.decode);
  if (written === 'lines') return { ...own, ...reading(() => own), decode } as Codec<S, UnsharedBytes>;

  // This one only reads rows, so a generated module needs no other code for it.
  const lines = create<Schema>(schema, withRowDecoderOnly(wireOf('lines')), options);
  function choose(head: Uint8Array, ended: boolean): Codec | undefined {
    const first = firstByte(head, ended);
    if (first === undefined) return undefined;
    return first === OPEN_ARRAY ? own : lines;
  }
  return { ...own, ...inArray(own), ...reading(choose), decode } as Codec<S, UnsharedBytes>;
}

const withRowDecoderOnly = (wire: Wire): Wire => ({
  ...wire,
  valueDecoder: () => ({ read: wire.valueDecoder().read }),
  messageDecoder: () => ({ read: wire.valueDecoder().read }),
  valueEncoder: () => ({ write: wire.valueEncoder().write }),
  rowEncoder: () => ({ write: wire.rowEncoder().write }),
});
