import type { Schema } from '@byteloom/core';
import { normalize, unwrap, type Decoder, type WireReader } from '@byteloom/core/plugin';
import type { Dialect } from '../dialect.js';
import { handlerFailed, type ExtensionHandler } from '../extension.js';
import { EXTENSION, FAMILIES, HEADS, TIMESTAMP } from '../tags.js';
import { peek, takeLength } from './head.js';
import { takeNull } from './scalars.js';

const wrappers = new WeakMap<Decoder, Decoder>();

function readHandled(reader: WireReader, handler: ExtensionHandler, schema: Schema): unknown {
  const data = reader.bytes(takeLength(reader, peek(reader)));
  let value: unknown;
  try {
    value = handler.decode(data);
  } catch (cause) {
    throw handlerFailed(handler.type, 'decode', cause);
  }
  return normalize(schema, value, reader.settings.maxDepth);
}

/** A decoder that also takes what the codec's handlers make of an extension, if that is a value of its type. */
export function handled(inner: Decoder, schema: Schema, dialect: Dialect): Decoder {
  const { type, nullable } = unwrap(schema);
  const handlers = new Map(dialect.handlers);
  // A timestamp field has a reading of its own for the standard extension.
  if (type.kind === 'timestamp') handlers.delete(TIMESTAMP);
  if (handlers.size === 0 || type.kind === 'any') return inner;
  // Generated code has one function for each decoder that it calls.
  if (wrappers.has(inner)) return wrappers.get(inner)!;

  const handlerAt = (view: DataView, at: number) => handlers.get(view.getInt8(at + HEADS[view.getUint8(at)]! - 1));
  const decoder: Decoder = {
    name: inner.name,
    read(reader) {
      const handler = FAMILIES[peek(reader)] === EXTENSION && handlerAt(reader.view, reader.position);
      if (!handler) return inner.read(reader);
      return nullable && takeNull(reader) ? null : readHandled(reader, handler, schema);
    },
    emit(code, into) {
      const isExtension = `${code.capture(FAMILIES, 'FAMILIES')}[d.getUint8(p)] === ${EXTENSION}`;
      code.block(`if (${isExtension} && ${code.capture(handlerAt, 'handlerAt')}(d, p))`, () =>
        code.plain(decoder, into),
      );
      code.block('else', () => code.inline(inner, into));
    },
  };
  wrappers.set(inner, decoder);
  return decoder;
}
