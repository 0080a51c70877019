// A file's name may suggest one format where its schema was made for another. Bytes often parse as both.
import type { Schema } from '@byteloom/core';
import { hintsOf, unwrap } from '@byteloom/core/plugin';
import { extname } from 'node:path';
import { BUILT_IN, type Options } from './built-in.js';
import type { InputFlags, Request } from './input-schema.js';
import { innerName } from './io/compression.js';
import { attempt, note, refuse } from './messages.js';
import { MAX_PROBE } from './single.js';

/** Any program may give these extensions to any binary format. */
const isVague = (path: string) => ['.bin', '.dat'].includes(extname(innerName(path)));

const isProto = ({ schema }: InputFlags) => schema !== undefined && extname(schema[0]!).toLowerCase() === '.proto';

/** The format that `--from` names, or else the one that the schema implies where the file's name says little. */
export const namedFormat = (path: string, flags: InputFlags): string | undefined =>
  flags.from ?? (isProto(flags) && isVague(path) ? 'protobuf' : undefined);

/** The formats that a record's fields have numbers or keys for. */
function contractsOf(schema: Schema): string[] {
  const { type } = unwrap(schema);
  const isHinted = (format: string, hint: string) =>
    type.kind === 'struct' && type.fields.some((field) => hintsOf(field.type, format)[hint] !== undefined);
  return [...(isHinted('protobuf', 'number') ? ['protobuf'] : []), ...(isHinted('msgpack', 'key') ? ['msgpack'] : [])];
}

/** Whether the input, or else its start, reads in a format under any of its framings. */
async function readsAs(name: string, schema: Schema, { source }: Request): Promise<boolean> {
  const format = await BUILT_IN.find((entry) => entry.name === name)!.load();
  const file = await source.file(MAX_PROBE);
  // Of one message that is too long to try, nothing can be said.
  if (!file) return true;
  const bytes = await file.bytes();
  const framings = format.options?.framing?.choices ?? [];
  const asTable = (framing: Options[string]) =>
    attempt(() => format.codec(schema, { framing } as Options).decodeTable(bytes));
  return bytes.length > 0 && !!(attempt(() => format.codec(schema).decode(bytes)) ?? framings.some(asTable));
}

/**
 * Asks for `--from` where the format was only guessed and the schema speaks against it. `written` is the format that the
 * schema beside the file was saved with.
 */
export async function checkOrigin(request: Request, schema: Schema, written: string | undefined): Promise<void> {
  const { path, format, flags, options } = request;
  if (flags.from !== undefined || written === format.name) return;
  const ask = (other: string, reason: string) =>
    refuse(`its name suggests ${format.name}, but ${reason}`, `Pass --from ${other} or --from ${format.name}.`);
  if (written !== undefined) throw ask(written, `its schema was saved with ${written} data`);
  if (!isVague(path)) return;
  if (isProto(flags)) return note(`Reading ${path} as protobuf, like its schema. For structs, pass --from csharp.`);
  // To describe a struct's layout is to say that these are structs.
  if (format.name !== 'csharp' || Object.keys(options).some((name) => format.options?.[name])) return;
  for (const other of contractsOf(schema)) {
    if (await readsAs(other, schema, request)) throw ask(other, `its schema is also a ${other} contract`);
    note(`Reading ${path} as structs, though its schema is also a ${other} contract. --from settles which.`);
  }
}
