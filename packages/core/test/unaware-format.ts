import { checkRecord, createCodec, unwrap } from '../src/plugin.js';

// A format written before there were dates, times and unions. It knows 64-bit counts, records, lists and nulls.
// A count is 8 bytes, little-endian; a list starts with a byte that counts it, and a nullable value with 0 or 1.

function decoderOf(schema) {
  const { type, nullable } = unwrap(schema);
  if (nullable) {
    const inner = decoderOf(type);
    return {
      read: (reader) => (reader.u8() ? inner.read(reader) : null),
      emit(code, into) {
        code.block('if (b[p++])', () => code.inline(inner, into));
        code.block('else', () => into.setNull());
      },
    };
  }
  if (type.kind === 'list') {
    const item = decoderOf(type.item);
    return { read: (reader) => Array.from({ length: reader.u8() }, () => item.read(reader)) };
  }
  if (type.kind === 'struct') {
    const fields = type.fields.map((field) => [field.name, decoderOf(field.type)]);
    return {
      read: (reader) => Object.fromEntries(fields.map(([name, field]) => [name, field.read(reader)])),
      emit(code, into) {
        const record = into.openStruct();
        for (const [name, field] of fields) code.call(field, record.field(name));
        record.close();
      },
    };
  }
  return {
    read: (reader) => (type.unit === 'ms' ? new Date(Number(reader.i64())) : reader.i64()),
    emit(code, into) {
      code.bailUnless('p + 8 <= end');
      into.setWords('d.getInt32(p, true)', 'd.getInt32(p + 4, true)');
      code.line('p += 8;');
    },
  };
}

function encoderOf(schema) {
  const { type, nullable } = unwrap(schema);
  if (nullable) {
    const inner = encoderOf(type);
    return {
      write: (writer, value) => (value == null ? writer.u8(0) : inner.write(writer.u8(1), value)),
      emit(code, from) {
        code.reserve(1);
        code.block(`if (b[p++] = ${from.isNull()} ? 0 : 1)`, () => code.inline(inner, from));
      },
    };
  }
  if (type.kind === 'list') {
    const item = encoderOf(type.item);
    return {
      write: (writer, items) => items.reduce((to, each) => (item.write(to, each), to), writer.u8(items.length)),
    };
  }
  if (type.kind === 'struct') {
    const fields = type.fields.map((field) => [field.name, encoderOf(field.type)]);
    return {
      write: (writer, row) => fields.forEach(([name, field]) => field.write(writer, checkRecord(row)[name])),
      emit(code, from) {
        const record = from.struct();
        for (const [name, field] of fields) code.call(field, record.field(name));
      },
    };
  }
  return {
    write: (writer, value) => writer.i64(BigInt(value.valueOf())),
    emit(code, from) {
      const { low, high } = from.words();
      code.reserve(8);
      code.line(`d.setInt32(p, ${low}, true); d.setInt32(p + 4, ${high}, true); p += 8;`);
    },
  };
}

/** The format's codec for a schema. */
export function unawareCodec(schema, generate) {
  const [decoder, encoder] = [() => decoderOf(schema), () => encoderOf(schema)];
  const wire = { valueDecoder: decoder, rowDecoder: decoder, valueEncoder: encoder, rowEncoder: encoder };
  return createCodec(schema, { ...wire, sections: () => [undefined], splitter: undefined }, { generate });
}
