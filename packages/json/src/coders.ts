import type { Schema } from '@byteloom/core';
import type { BareNode } from '@byteloom/core/plugin';
import { hintsOf, unwrap } from '@byteloom/core/runtime';
import type { JsonOptions } from './options.js';
import { formOf, keyFormOf, type JsonDecoder, type JsonEncoder, type Parts } from './parts.js';
import { readAny } from './read-any.js';
import { leafDecoder } from './read-leaf.js';
import { takeWord } from './tokens.js';
import { leafEncoder } from './write-leaf.js';

/** The decoder for a schema. Fields of the outermost record that are not in `columns` are skipped. */
export function decoderOf(
  root: Schema,
  options: JsonOptions,
  parts: Parts,
  columns?: ReadonlySet<string>,
): JsonDecoder {
  const known = new Map<BareNode, JsonDecoder>();
  const emitting = (plain: JsonDecoder) => parts.emit?.decoder(plain) ?? plain;

  function bare(type: BareNode, wanted?: ReadonlySet<string>): JsonDecoder {
    if (type.kind === 'struct') return parts.records.decoder(type, child, wanted);
    if (type.kind === 'map') return parts.maps.decoder(type, child, keyFormOf(type, parts));
    return 'item' in type ? parts.lists.decoder(type, child, undefined) : leafDecoder(type, formOf(type, parts));
  }

  function child(schema: Schema, outermost = false): JsonDecoder {
    const { type, nullable } = unwrap(schema);
    // Not remembered, as the same `t.any` may stand under different hints.
    if (type.kind === 'any') {
      const own = { ...options, inexact: options.inexact ?? (hintsOf(schema, 'json').inexact as 'string') };
      return { kind: 'any', read: (reader) => readAny(reader, own) };
    }
    const wanted = outermost ? columns : undefined;
    const decoder = known.get(type) ?? emitting(bare(type, wanted));
    if (!wanted) known.set(type, decoder);
    if (!nullable) return decoder;
    return emitting({
      kind: 'nullable',
      outermost,
      children: [decoder],
      read: (reader) => (takeWord(reader, 'null') ? null : decoder.read(reader)),
    });
  }

  return child(root, true);
}

/** The encoder for a schema. */
export function encoderOf(root: Schema, options: JsonOptions, parts: Parts): JsonEncoder {
  const known = new Map<BareNode, JsonEncoder>();
  const emitting = (plain: JsonEncoder) => parts.emit?.encoder(plain) ?? plain;

  function bare(type: BareNode): JsonEncoder {
    if (type.kind === 'struct') return parts.records.encoder(type, child, undefined);
    if (type.kind === 'map') return parts.maps.encoder(type, child, keyFormOf(type, parts));
    if ('item' in type) return parts.lists.encoder(type, child, undefined);
    if (type.kind !== 'any') return leafEncoder(type, formOf(type, parts), options);
    const { writeAny } = parts;
    return { kind: 'any', write: (writer, value) => writeAny(writer, value, options) };
  }

  function child(schema: Schema, outermost = false): JsonEncoder {
    const { type, nullable } = unwrap(schema);
    if (!known.has(type)) known.set(type, emitting(bare(type)));
    const encoder = known.get(type)!;
    if (!nullable) return encoder;
    return emitting({
      kind: 'nullable',
      outermost,
      name: encoder.name,
      children: [encoder],
      write: (writer, value) => (value == null ? void writer.string('null') : encoder.write(writer, value)),
    });
  }

  return child(root, true);
}
