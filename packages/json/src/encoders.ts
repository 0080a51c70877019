import type { ListNode, MapNode, Schema, StructNode, VectorNode } from '@byteloom/core';
import { checkList, checkMap, checkRecord, getField, once, unwrap } from '@byteloom/core/plugin';
import type { BareNode, Encoder } from '@byteloom/core/plugin';
import type { JsonOptions } from './options.js';
import { keyFormOf } from './shapes.js';
import { emitText, leafEncoder, writeArray, writeObject } from './write-leaf.js';

export function encoderOf(root: Schema, options: JsonOptions): Encoder {
  const known = new Map<BareNode, Encoder>();

  function child(schema: Schema, outermost = false): Encoder {
    const { type, nullable } = unwrap(schema);
    if (!known.has(type)) known.set(type, bare(type));
    const encoder = known.get(type)!;
    // A function for each record keeps code small, and ends recursion.
    const how = !outermost && (type.kind === 'struct' || type.kind === 'list') ? 'call' : 'inline';
    return {
      name: encoder.name,
      write: (writer, value) => (nullable && value == null ? void writer.string('null') : encoder.write(writer, value)),
      emit(code, from) {
        if (!nullable) return code[how](encoder, from);
        code.block(`if (${from.isNull()})`, () => emitText(code, 'null'));
        code.block('else', () => code[how](encoder, from));
      },
    };
  }

  function bare(type: BareNode): Encoder {
    if (type.kind === 'struct') return struct(type);
    if (type.kind === 'map') return map(type);
    return 'item' in type ? list(type) : leafEncoder(type, options);
  }

  function struct(type: StructNode): Encoder {
    const fields = once(() => type.fields.map(({ name, type }) => [name, { name, encoder: child(type) }] as const));
    return {
      name: type.name,
      write(writer, value) {
        const row = checkRecord(value);
        writeObject(writer, fields(), ({ name, encoder }) => encoder.write(writer, getField(row, name)));
      },
      emit: (code, from) =>
        code.nested(() => {
          const record = from.struct();
          fields().forEach(([name, { encoder }], k) => {
            if (!name.isWellFormed()) code.line(code.bail);
            emitText(code, `${k === 0 ? '{' : ','}${JSON.stringify(name)}:`);
            code.inline(encoder, record.field(name));
          });
          emitText(code, type.fields.length === 0 ? '{}' : '}');
        }),
    };
  }

  function list(type: ListNode | VectorNode): Encoder {
    const item = once(() => child(type.item));
    return {
      write(writer, value) {
        const items = checkList(type, value instanceof Set ? [...value] : value);
        writeArray(writer, items, (each) => item().write(writer, each));
      },
      emit: (code, from) =>
        code.nested(() => {
          const items = from.list();
          emitText(code, '[');
          items.each((each) => {
            code.inline(item(), each);
            emitText(code, ',');
          });
          code.line(`if (${items.count} > 0) p--;`);
          emitText(code, ']');
        }),
    };
  }

  function map(type: MapNode): Encoder {
    const sides = once(() => [child(type.key), child(type.value)] as const);
    const keyForm = keyFormOf(type.key);
    return {
      write(writer, value) {
        const pairs = [...checkMap(value)];
        if (keyForm) {
          const entries = pairs.map(([key, item]) => [keyForm.format(key), item] as const);
          return writeObject(writer, entries, (item) => sides()[1].write(writer, item));
        }
        writeArray(writer, pairs, (pair) =>
          writeArray(writer, pair as unknown[], (item, side) => sides()[side]!.write(writer, item)),
        );
      },
    };
  }

  return child(root, true);
}
