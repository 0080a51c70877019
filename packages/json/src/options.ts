import type { CodecOptions } from '@byteloom/core';
import { checkChoice, checkOptionNames, type OptionInfo } from '@byteloom/core/plugin';

/** The options of `json` and `ndjson`, for codecs and for inference. */
export interface JsonOptions extends CodecOptions {
  /**
   * When an integer under `t.any` becomes a bigint: when a number cannot hold it (`'needed'`, the default),
   * `'always'`, or `'never'`, which gives the digits of such an integer as a string.
   */
  bigint?: 'never' | 'needed' | 'always';
  /** What becomes of any other number under `t.any` that a double would change. Default `'refuse'`. */
  inexact?: 'refuse' | 'string' | 'round';
  /**
   * How NaN and the infinities are written: in quotes (`'string'`, the default), bare as Python does
   * (`'literal'`), or not at all. Under `t.any` a string would stay a string, so only `'literal'` writes them.
   */
  nonFinite?: 'string' | 'literal' | 'refuse';
  /** Whether inference finds dates, times and timestamps in strings of ISO 8601. */
  inferTimes?: boolean;
  /** Whether inference makes a map of many objects whose hundreds of keys are nearly all absent. */
  sparseMaps?: boolean;
}

/** What a schema's `json` hints may hold. */
export interface JsonHints {
  /** On `t.any`: the `inexact` option for this value, unless the codec is given one. */
  inexact?: JsonOptions['inexact'];
}

declare module '@byteloom/core' {
  interface FormatHints {
    json: JsonHints;
  }
}

export const HINT_NAMES: readonly (keyof JsonHints)[] = ['inexact'];

export const OPTION_NAMES = ['bigint', 'inexact', 'nonFinite', 'inferTimes', 'sparseMaps'] as const;

export const OPTIONS = {
  bigint: {
    type: 'string',
    choices: ['needed', 'never', 'always'],
    description: 'When an integer without a declared type becomes a bigint',
  },
  inexact: {
    type: 'string',
    choices: ['refuse', 'string', 'round'],
    description: 'What becomes of a number without a declared type that a double would change',
  },
  nonFinite: {
    type: 'string',
    choices: ['string', 'literal', 'refuse'],
    description: 'How NaN and the infinities are written',
  },
  inferTimes: { type: 'boolean', description: 'Infer dates, times and timestamps from ISO 8601 text' },
  sparseMaps: {
    type: 'boolean',
    description: 'Infer a map where objects have hundreds of keys that are nearly all absent',
  },
} as const satisfies Record<string, OptionInfo>;

export function checkOptions(options: JsonOptions = {}): JsonOptions {
  checkOptionNames(options, OPTION_NAMES);
  for (const name of OPTION_NAMES) {
    if (options[name] !== undefined)
      checkChoice<unknown>(name, options[name], (OPTIONS[name] as OptionInfo).choices ?? [true, false]);
  }
  return { ...options };
}
