import type { CodecOptions, Limits, Schema } from '@byteloom/core';
import { checkChoice, checkCount, checkHintNames, checkOptionNames, limitsOf } from '@byteloom/core/plugin';

/** The options of `parquet.codec`. Beyond the limits, they bear only on writing. */
export interface ParquetOptions extends CodecOptions {
  /** How pages are compressed. Default `'snappy'`. */
  compression?: 'snappy' | 'gzip' | 'none';
  /** The most rows in a row group, which ends sooner once it has 32 MiB. Default 131,072. */
  rowGroupRows?: number;
  /** How times in `'100ns'` are written. By default in a unit that holds the column's values exactly. */
  ticks?: 'ns' | 'us' | 'int64';
}

/** What a schema's `parquet` hints may hold. */
export interface ParquetHints {
  /** Null for a timestamp that is a local time, in no zone. Default `'UTC'`. */
  timezone?: 'UTC' | null;
  /** The digits of a decimal. Without it, they are found from the data. Over 38, the decimal is written as text. */
  precision?: number;
  /** How many of those digits follow the point. */
  scale?: number;
}

declare module '@byteloom/core' {
  interface FormatHints {
    parquet: ParquetHints;
  }
}

export const COMPRESSIONS = ['snappy', 'gzip', 'none'] as const;
export const TICKS = ['ns', 'us', 'int64'] as const;

// Parquet does not go through `createCodec`, so it also checks the names that core would.
const CODEC_NAMES = ['compression', 'rowGroupRows', 'ticks', 'maxDepth', 'maxValueBytes', 'maxDecompressedBytes'];
export const TABLE_NAMES = ['columns', 'shared', 'allocate'];
const CALL_NAMES = ['copy', 'pooled'];
const HINT_NAMES: readonly (keyof ParquetHints)[] = ['timezone', 'precision', 'scale'];

export interface Settings extends Limits {
  readonly compression: (typeof COMPRESSIONS)[number];
  readonly rowGroupRows: number;
  readonly ticks: ParquetOptions['ticks'];
}

export function settingsOf(options: ParquetOptions = {}): Settings {
  checkOptionNames(options, CODEC_NAMES);
  const { compression = 'snappy', rowGroupRows = 2 ** 17, ticks } = options;
  return {
    ...limitsOf(options),
    compression: checkChoice('compression', compression, COMPRESSIONS),
    rowGroupRows: checkCount('rowGroupRows', rowGroupRows, 1),
    ticks: ticks === undefined ? undefined : checkChoice('ticks', ticks, TICKS),
  };
}

/** `Array.map` passes `encode` and `decode` an index, so only an object counts as their options. */
export function checkCall(options: unknown): void {
  if (options && typeof options === 'object') checkOptionNames(options, CALL_NAMES);
}

export const checkHints = (schema: Schema): void => checkHintNames(schema, 'parquet', HINT_NAMES);
