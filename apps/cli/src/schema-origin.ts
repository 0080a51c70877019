import { extname } from 'node:path';
import type { InputFlags } from './input-schema.js';

/** Extensions that any program may give to any binary format. */
const VAGUE = ['.bin', '.dat'];

/** The format that `--from` names, or else the one that the schema implies where the file's name says little. */
export function namedFormat(path: string, { from, schema }: InputFlags): string | undefined {
  const isProto = schema !== undefined && extname(schema[0]!).toLowerCase() === '.proto';
  return from ?? (isProto && VAGUE.includes(extname(path).toLowerCase()) ? 'protobuf' : undefined);
}
