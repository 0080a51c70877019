import type { Schema } from '@byteloom/core';
import { getField, isNumberKind, isRecursive, typeName, unwrap, type Row } from '@byteloom/core/plugin';
import type { InputFlags } from '../input-schema.js';
import { inputName, withInput, type Context } from '../input.js';
import { print } from '../io/output.js';
import { count, visible } from '../messages.js';
import { listsIn } from '../nested-rows.js';
import { grid } from '../print/grid.js';
import { shorten, valueText } from '../print/value.js';

/** A name and a type for each field, and under it those of the records it holds. */
function outline(schema: Schema, indent: string): string[][] {
  const { type } = unwrap(schema);
  const inner = (child: Schema, deeper: string) => (isRecursive(child) ? [] : outline(child, deeper));
  if ('item' in type) return inner(type.item, indent);
  if (type.kind === 'map') return inner(type.value, indent);
  if (type.kind !== 'struct') return [];
  return type.fields.flatMap(({ name, type: field }) => [
    [indent + name, typeName(field)],
    ...inner(field, `${indent}  `),
  ]);
}

export function inspect(path: string, flags: InputFlags & { head: number }, context: Context): Promise<void> {
  return withInput(path, flags, context, async ({ format, schema, message, batches }) => {
    const head: unknown[] = [];
    let rows = 0;
    for await (const batch of batches('Counting rows:')) {
      for (const row of batch.slice(0, flags.head - head.length)) head.push(row);
      rows += batch.length;
    }

    const { type } = unwrap(schema);
    const columns =
      type.kind === 'struct'
        ? type.fields.map((field) => ({ ...field, of: (row: unknown) => row && getField(row as Row, field.name) }))
        : [{ name: 'value', type: schema, of: (row: unknown) => row }];
    const types =
      type.kind === 'struct' ? outline(schema, '  ') : [['  value', typeName(schema)], ...outline(schema, '    ')];
    const lines = [
      visible(`${inputName(path)}: ${format.name}, ${message ? 'one message' : count(rows, 'row')}`),
      '',
      ...grid(types),
    ];

    if (message) {
      lines.push('', ...grid(columns.map(({ name, type, of }) => [name, valueText(type, of(message.value), 100)])));
      const lists = listsIn(schema).filter(({ item }) => unwrap(item).type.kind === 'struct');
      const options = lists.slice(0, 3).map((list) => `--rows ${visible(list.path.join('.'))}`);
      if (options.length > 0) lines.push('', `To read a list as the rows, pass ${options.join(' or ')}.`);
    } else if (head.length > 0 && columns.length > 0) {
      const cells = head.map((row) => columns.map(({ type, of }) => valueText(type, of(row), 40)));
      const isNumber = (k: number) => isNumberKind(unwrap(columns[k]!.type).type.kind);
      lines.push('', ...grid([columns.map(({ name }) => shorten(name, 40)), ...cells], isNumber));
      if (rows > head.length) lines.push(`… ${count(rows - head.length, 'more row')}`);
    }
    await print(lines);
  });
}
