import type { Schema, StructNode } from '@byteloom/core';
import { hintsOf, typeName, unwrap } from '@byteloom/core/plugin';
import { csharp, layoutOf, type Layout, type LayoutOptions } from '@byteloom/csharp';
import type { Context } from '../input.js';
import { print } from '../io/output.js';
import { about, count, visible } from '../messages.js';
import { grid } from '../print/grid.js';
import { loadSchema, titleOf, type SchemaFlags } from '../schema-files.js';

/** The picture has a character for each byte, or for several where a type is longer than this. */
const WIDTH = 64;

function fieldType(record: Schema, name: string): string {
  const field = (unwrap(record).type as StructNode).fields.find((each) => each.name === name)?.type;
  // Only the key of a union is no field of the schema.
  if (!field) return 'i32';
  return hintsOf(field, 'csharp').pointer ? `address of ${typeName(unwrap(field).type)}` : typeName(field);
}

function picture(title: string, schema: Schema, { size, align, fields, padding }: Layout): string[] {
  const scale = Math.ceil(size / WIDTH) || 1;
  const spans = [
    ...fields.map((field) => ({ ...field, mark: '█', type: fieldType(schema, field.name) })),
    ...padding.map((gap) => ({ ...gap, mark: '░', name: '(padding)', type: '' })),
  ].sort((a, b) => a.offset - b.offset);
  const rows = spans.map(({ offset, size: bytes, name, type: kind, mark }) => {
    const [from, to] = [Math.floor(offset / scale), Math.ceil((offset + bytes) / scale)];
    const bar = ('·'.repeat(from) + mark.repeat(to - from)).padEnd(Math.ceil(size / scale), '·');
    return [String(offset), String(bytes), name, kind, bar];
  });
  const unused = padding.reduce((sum, gap) => sum + gap.size, 0);
  return [
    visible(
      `${title}: ${count(size, 'byte')}, aligned to ${align}, ${unused ? `${count(unused, 'byte')} of` : 'no'} padding`,
    ),
    '',
    ...grid([['offset', 'size', 'field', 'type', scale > 1 ? `${scale} bytes a mark` : ''], ...rows], (k) => k < 2),
  ];
}

export async function layout(paths: string[], flags: SchemaFlags, { registry, formatFlags }: Context): Promise<void> {
  const options: LayoutOptions = formatFlags.resolve({ in: csharp }).in;
  // A layout has the fields that take room, whichever of them a serializer writes.
  const { name, schema } = await loadSchema(paths, { contracts: [], ...flags }, registry);
  const draw = (chosen: LayoutOptions) =>
    picture(chosen.layout ? `${name} (${chosen.layout})` : name, schema, layoutOf(schema, chosen));

  function pictures(): string[] {
    try {
      return draw(options);
    } catch (error) {
      if (options.layout) throw error;
      // Reading has to choose between layouts that differ. A picture can show both.
      try {
        return [...draw({ ...options, layout: 'marshal' }), '', ...draw({ ...options, layout: 'memory' })];
      } catch {
        throw error;
      }
    }
  }
  await print(await about(titleOf(paths), pictures, formatFlags.reword));
}
