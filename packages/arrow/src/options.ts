import type { CodecOptions, Limits, Schema } from '@byteloom/core';
import { checkChoice, checkHintNames, checkOptionNames, limitsOf } from '@byteloom/core/plugin';

/** The options of `arrow.codec`. */
export interface ArrowOptions extends CodecOptions {
  /** What to write: an IPC `'file'` (the default), which has an index, or a `'stream'`. Both are read. */
  framing?: 'file' | 'stream';
  /** How times in `'100ns'` are written. By default as `'ns'` if the first table fits that, else as `'int64'`. */
  ticks?: 'ns' | 'int64';
  /**
   * How a decimal without a `precision` hint is written: as `'text'` (the default), or as a `'decimal'` of 128 or 256
   * bits that holds every value of the first table. A later value that does not fit is an error, and is never rounded.
   */
  decimalType?: 'text' | 'decimal';
  /** How an enum is written: as its `'number'` (the default), or by `'name'`, as a dictionary. Both are read. */
  enums?: 'number' | 'name';
  /** Whether `infer` gives `t.date` and `t.time` for other programs' Date and Time, not a timestamp and a duration. */
  dates?: boolean;
}

/** What a schema's `arrow` hints may hold. */
export interface ArrowHints {
  /** A timestamp's zone, or null for none. Default `'UTC'`. */
  timezone?: string | null;
  /** The digits of a decimal, from 1 to 76. Without it, the option `decimalType` decides. */
  precision?: number;
  /** How many of those digits follow the point. Default 0. */
  scale?: number;
}

declare module '@byteloom/core' {
  interface FormatHints {
    arrow: ArrowHints;
  }
}

export const FRAMINGS = ['file', 'stream'] as const;
export const TICKS = ['ns', 'int64'] as const;
export const DECIMALS = ['text', 'decimal'] as const;
export const ENUMS = ['number', 'name'] as const;

// Arrow does not go through `createCodec`, so it also checks the names that core would.
const CODEC_NAMES = [
  'framing',
  'ticks',
  'decimalType',
  'enums',
  'dates',
  'maxDepth',
  'maxValueBytes',
  'maxDecompressedBytes',
];
export const TABLE_NAMES = ['columns', 'shared', 'allocate', 'copy'];
const CALL_NAMES = ['copy', 'pooled'];
const HINT_NAMES: readonly (keyof ArrowHints)[] = ['timezone', 'precision', 'scale'];

/** The limits among a codec's options, once the names of all have been checked. */
export function checkedLimits(options: ArrowOptions | undefined): Limits {
  checkOptionNames(options, CODEC_NAMES);
  return limitsOf(options);
}

/** `Array.map` passes `encode` and `decode` an index, so only an object counts as their options. */
export function checkCall(options: unknown): void {
  if (options && typeof options === 'object') checkOptionNames(options, CALL_NAMES);
}

export const checkHints = (schema: Schema): void => checkHintNames(schema, 'arrow', HINT_NAMES);

/** The options that choose an Arrow type. */
export type TypeOptions = Pick<ArrowOptions, 'ticks' | 'decimalType' | 'enums'>;

export const typeOptionsOf = ({ ticks, decimalType = 'text', enums = 'number' }: TypeOptions): TypeOptions => ({
  ticks: ticks === undefined ? undefined : checkChoice('ticks', ticks, TICKS),
  decimalType: checkChoice('decimalType', decimalType, DECIMALS),
  enums: checkChoice('enums', enums, ENUMS),
});

export const datesOf = (options?: ArrowOptions): boolean =>
  checkChoice('dates', options?.dates ?? false, [true, false]);
