import { ByteloomError } from '@byteloom/core';
import { atOffset, within } from '@byteloom/core/plugin';

export const malformed = (problem: string, offset?: number): ByteloomError =>
  new ByteloomError('malformed', `the Parquet file is damaged: ${problem}`, { offset });

/** Runs a library's parser, whose own errors all mean that the bytes are wrong. */
export function parsing<T>(what: string, offset: number, parse: () => T): T {
  try {
    return parse();
  } catch (cause) {
    if (cause instanceof ByteloomError) throw atOffset(cause, offset);
    const problem = `the Parquet file is damaged: ${what} cannot be read (${(cause as Error).message})`;
    throw new ByteloomError('malformed', problem, { offset, cause });
  }
}

/** The names of the fields from the row down to a type. */
export type Path = readonly string[];

export const inside = (error: unknown, path: Path): unknown => path.reduceRight(within, error);

/** Gives an error the path of the value at an index. */
export type Locate = (error: unknown, index: number) => unknown;

/** Visits the indices below `length`, and says where an error arose. */
export function each(length: number, locate: Locate, visit: (index: number) => void): void {
  let index = 0;
  try {
    for (; index < length; index++) visit(index);
  } catch (error) {
    throw locate(error, index);
  }
}

/** Counts the bytes that compression, runs and dictionaries expand to, before they are allocated. */
export class Budget {
  #spent = 0;

  constructor(readonly limit: number) {}

  /** Refuses memory that is needed for a while, and does not count it. */
  check(bytes: number, limit = this.limit): void {
    if (this.#spent + bytes <= limit) return;
    const problem = `the data expands to at least ${this.#spent + bytes} bytes, over the limit of ${limit}`;
    throw new ByteloomError('limit', problem, {
      advice: 'Raise maxDecompressedBytes if it is meant to be this large, or use decodeStream or fewer columns.',
    });
  }

  /** Counts one buffer, which offsets of 32 bits must reach. */
  spend(bytes: number): void {
    this.check(bytes, Math.min(this.limit, this.#spent + 2 ** 31 - 1));
    this.#spent += bytes;
  }
}
