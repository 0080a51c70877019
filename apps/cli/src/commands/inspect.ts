import { getField, isNumberKind, limitsOf, unwrap, type Row } from '@byteloom/core/plugin';
import { existsSync } from 'node:fs';
import { reshapingFlag, type InputFlags } from '../input-schema.js';
import { inputFormat, inputName, withInput, type Context } from '../input.js';
import { print } from '../io/output.js';
import { Source } from '../io/source.js';
import { about, count, note, refuse, visible } from '../messages.js';
import { longestLists } from '../nested-rows.js';
import { grid } from '../print/grid.js';
import { outline } from '../print/outline.js';
import { rawLines } from '../print/raw-protobuf.js';
import { shorten, valueText } from '../print/value.js';
import { sidecarOf } from '../sidecar.js';

interface Flags extends InputFlags {
  head: number;
  full?: boolean;
}

const LINES_AT_ONCE = 10_000;

/** Protobuf with no schema. Standard output has just what `protoc --decode_raw` prints. */
async function inspectRaw(path: string, { maxValueBytes, ...limits }: ReturnType<typeof limitsOf>): Promise<void> {
  const source = await Source.open(path, { ...limits, maxValueBytes, mayBeRaw: true });
  try {
    const file = await source.file(maxValueBytes);
    if (!file)
      throw refuse(`without a schema it is read whole, and it is over ${maxValueBytes} bytes`, 'Pass --schema.');
    let lines: string[] = [];
    for (const line of rawLines(await file.bytes())) {
      if (lines.push(line) < LINES_AT_ONCE) continue;
      await print(lines);
      lines = [];
    }
    if (lines.length > 0) await print(lines);
    note(
      `${inputName(path)}: protobuf, ${count(file.size, 'byte')}. For names and types, pass --schema with its .proto.`,
    );
  } finally {
    await source.close();
  }
}

export async function inspect(path: string, flags: Flags, context: Context): Promise<void> {
  const format = await inputFormat(path, flags, context);
  const needsSchema = 'schema' in flags || 'type' in flags || reshapingFlag(flags);
  if (format.name === 'protobuf' && !needsSchema && !existsSync(sidecarOf(path))) {
    const options = context.formatFlags.resolve({ in: format }).in;
    if (!('framing' in options)) return about(inputName(path), () => inspectRaw(path, limitsOf(options)));
  }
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
    const { rows: types, shown, isWhole } = outline(schema, !!flags.full);
    columns.splice(shown);
    const lines = [
      visible(`${inputName(path)}: ${format.name}, ${message ? 'one message' : count(rows, 'row')}`),
      '',
      ...grid(types),
      ...(isWhole ? [] : ['  --full shows every field.']),
    ];

    if (message) {
      lines.push('', ...grid(columns.map(({ name, type, of }) => [name, valueText(type, of(message.value), 100)])));
      const options = longestLists(schema, message.value)
        .slice(0, 3)
        .map((list) => `--rows ${visible(list)}`);
      if (options.length > 0) {
        lines.push('', `To read a list as the rows, pass ${options.join(' or ')}.`);
        lines.push('--flatten with the same path keeps the fields around the list too.');
      }
    } else if (head.length > 0 && columns.length > 0) {
      const cells = head.map((row) => columns.map(({ type, of }) => valueText(type, of(row), 40)));
      const isNumber = (k: number) => isNumberKind(unwrap(columns[k]!.type).type.kind);
      lines.push('', ...grid([columns.map(({ name }) => shorten(name, 40)), ...cells], isNumber));
      if (rows > head.length) lines.push(`… ${count(rows - head.length, 'more row')}`);
    }
    await print(lines);
  });
}
