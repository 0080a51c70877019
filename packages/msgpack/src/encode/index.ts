import type { Schema } from '@byteloom/core';
import type { BareNode, Encoder } from '@byteloom/core/plugin';
import { coders, inliningOf } from '../coders.js';
import type { Form } from '../forms.js';
import type { Dialect } from '../options.js';
import { AnyEncoder } from './any.js';
import { listEncoder, mapEncoder, packedEncoder, structEncoder } from './containers.js';
import * as scalars from './scalars.js';

const called = (inner: Encoder): Encoder => ({
  name: inner.name,
  write: (writer, value) => inner.write(writer, value),
  emit: (code, from) => code.call(inner, from),
});

export function encoderFor(schema: Schema, dialect: Dialect): Encoder {
  const encoderOf = coders(dialect, { bare, nullable: scalars.nullableEncoder, called });

  function bare(type: BareNode, form: Form): Encoder {
    const child = (node: Schema, slot: number) =>
      inliningOf(type).inline[slot] ? encoderOf(node) : called(encoderOf(node));
    switch (type.kind) {
      case 'bool':
        return scalars.boolEncoder;
      case 'f16':
      case 'f32':
      case 'f64':
        return scalars.floatEncoder(type.kind);
      case 'string':
      case 'uuid':
      case 'decimal':
        return scalars.textEncoder(type.kind);
      case 'bytes':
        return scalars.bytesEncoder;
      case 'timestamp':
        return scalars.timestampEncoder(type, form === 'datetime-offset');
      case 'any': {
        const any = new AnyEncoder(dialect);
        return { write: (writer, value) => any.write(writer, value) };
      }
      case 'list':
        return listEncoder(type, encoderOf(type.item));
      case 'vector':
        return form === 'bin' ? packedEncoder(type) : listEncoder(type, encoderOf(type.item));
      case 'map':
        return mapEncoder(child(type.key, 0), child(type.value, 1));
      case 'struct':
        return structEncoder(type, form, child);
      default:
        return scalars.integerEncoder(type);
    }
  }

  return encoderOf(schema);
}
