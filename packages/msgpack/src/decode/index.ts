import type { Schema } from '@byteloom/core';
import { check, unwrap, type BareNode } from '@byteloom/core/plugin';
import { coders, inliningOf } from '../coders.js';
import { formOf, type Form } from '../forms.js';
import type { Dialect } from '../options.js';
import { AnyDecoder } from './any.js';
import { listDecoder, mapDecoder } from './collections.js';
import type { ValueDecoder } from './head.js';
import { enumDecoder, numberDecoder } from './numbers.js';
import { boolDecoder, bytesDecoder, nativeDecoder, nullableDecoder, textDecoder } from './scalars.js';
import { structDecoder } from './struct.js';
import { dayNumberDecoder, timestampDecoder } from './time.js';
import { unionDecoder } from './union.js';

const called = (inner: ValueDecoder): ValueDecoder => ({
  name: inner.name,
  read: (reader) => inner.read(reader),
  emit: (code, into) => code.call(inner, into),
});

/** The decoder of a schema. For a record, fields outside `columns` are skipped. */
export function decoderFor(schema: Schema, dialect: Dialect, columns?: ReadonlySet<string>): ValueDecoder {
  const decoderOf = coders(dialect, { bare, nullable: nullableDecoder, called });

  function bare(type: BareNode, form: Form, columns?: ReadonlySet<string>): ValueDecoder {
    switch (type.kind) {
      case 'bool':
        return boolDecoder;
      case 'string':
        return textDecoder(type.kind);
      case 'uuid':
      case 'decimal':
        return form === 'native' ? nativeDecoder(type.kind) : textDecoder(type.kind);
      case 'bytes':
        return bytesDecoder;
      case 'enum':
        return enumDecoder(type);
      case 'timestamp':
        return form === 'day-number' ? dayNumberDecoder : timestampDecoder(type, form === 'native');
      case 'any': {
        const any = new AnyDecoder(dialect);
        return { read: (reader) => any.read(reader), emit: (code, into) => code.plain(any, into) };
      }
      case 'list':
      case 'vector':
        return listDecoder(type, decoderOf(type.item));
      case 'map': {
        const [key, value] = [type.key, type.value].map((side, index) =>
          inliningOf(type).inline[index] ? decoderOf(side) : called(decoderOf(side)),
        );
        const { kind } = unwrap(type.key).type;
        const textual = kind === 'string' || kind === 'uuid' || kind === 'decimal' || kind === 'any';
        return mapDecoder(key!, value!, dialect, textual ? check[kind] : undefined);
      }
      case 'struct':
        return (type.union ? unionDecoder : structDecoder)(type, form, dialect, decoderOf, columns);
      default:
        return numberDecoder(type);
    }
  }

  const { type, nullable } = unwrap(schema);
  if (!columns || type.kind !== 'struct') return decoderOf(schema);
  const projected = bare(type, formOf(schema, dialect), columns);
  return nullable ? nullableDecoder(projected, type) : projected;
}
