import type { Schema } from '@byteloom/core';
import type { BareNode, Encoder, IntegerKind } from '@byteloom/core/plugin';
import { coders, inliningOf } from '../coders.js';
import type { Form } from '../forms.js';
import type { Dialect } from '../options.js';
import { AnyEncoder } from './any.js';
import { listEncoder, mapEncoder, packedEncoder, structEncoder, unionEncoder } from './containers.js';
import * as dotnet from './dotnet.js';
import * as scalars from './scalars.js';

const called = (inner: Encoder): Encoder => ({
  name: inner.name,
  write: (writer, value) => inner.write(writer, value),
  emit: (code, from) => code.call(inner, from),
});

export function encoderFor(schema: Schema, dialect: Dialect): Encoder {
  const encoderOf = coders(dialect, { bare, nullable: scalars.nullableEncoder, called });

  function bare(type: BareNode, form: Form): Encoder {
    function child(node: Schema, slot: number): Encoder {
      const encoder = encoderOf(node, form === 'union');
      return inliningOf(type).inline[slot] ? encoder : called(encoder);
    }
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
        return form === 'native' ? dotnet.NATIVE[type.kind as 'uuid' | 'decimal'] : scalars.textEncoder(type.kind);
      case 'bytes':
        return scalars.bytesEncoder;
      case 'enum':
        return form === 'name' ? scalars.enumNameEncoder(type) : scalars.integerEncoder(type);
      case 'timestamp':
        if (form === 'day-number') return dotnet.dayNumberEncoder(type);
        if (form === 'native') return dotnet.dateTimeEncoder(type);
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
        return type.union ? unionEncoder(type, child) : structEncoder(type, form, child);
      default:
        return form === 'fixed' ? dotnet.fixedEncoder(type.kind as IntegerKind) : scalars.integerEncoder(type);
    }
  }

  return encoderOf(schema);
}
