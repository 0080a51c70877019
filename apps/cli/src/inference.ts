// How the schema of data is found: from its start where the rest bears that out, and otherwise from every row.
import type { Schema } from '@byteloom/core';
import type { FileFormat, Options } from './built-in.js';
import type { Narrow } from './input-schema.js';
import type { Source } from './io/source.js';

export const FINDING = 'Finding the schema:';

/** A guess looks at this much. Input that is not much longer is as soon read twice. */
const [HEAD_BYTES, MIN_BYTES] = [2 ** 17, 2 ** 19];

/** A schema from the first rows, and the options with which a codec throws at any row that would change it. */
export interface Guess {
  readonly schema: Schema;
  readonly options: Options;
}

/** Nothing if the format or the input gives no guess. */
export async function guessSchema(format: FileFormat, source: Source, options: Options): Promise<Guess | undefined> {
  if (!format.guess) return undefined;
  if (!source.isWhole || !format.sequential) await source.file();
  const head = Buffer.allocUnsafe(HEAD_BYTES);
  let size = 0;
  for await (const chunk of source.chunks(FINDING)) {
    if (size < HEAD_BYTES) head.set(chunk.subarray(0, HEAD_BYTES - size), size);
    if ((size += chunk.length) >= MIN_BYTES) return format.guess(head, options) as Guess | undefined;
  }
  return undefined;
}

/** Looks at every row, so that no late one can contradict the schema. */
export async function inferSchema(
  format: FileFormat,
  source: Source,
  options: Options,
  narrow?: Narrow,
): Promise<Schema> {
  if (format.sequential && source.isWhole && !narrow) return format.inferStream!(source.chunks(FINDING), options);
  const file = (await source.file()).showing(FINDING);
  if (narrow) return format.inferStream!(narrow(file), options);
  return format.inferStream ? format.inferStream(file, options) : format.infer!(await file.bytes(), options);
}
