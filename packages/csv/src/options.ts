import { ByteloomError, type CodecOptions } from '@byteloom/core';
import {
  checkChoice,
  checkCount,
  checkEncoding,
  checkOptionNames,
  describe,
  type OptionInfo,
} from '@byteloom/core/plugin';

/** The options of `csv` and `tsv`, for codecs and for inference. */
export interface CsvOptions extends CodecOptions {
  /** One ASCII punctuation character, or `'tab'`. Reading detects comma, semicolon, tab and `|`. */
  delimiter?: string;
  /** The character around a cell that holds the delimiter or a line break, or `'none'`. Default `'"'`. */
  quote?: string;
  /** Lines that start with this text, such as `'#'`, are skipped. */
  comment?: string;
  /** The decimal mark. Reading detects it. Writing uses a comma between semicolons, otherwise a point. */
  decimal?: '.' | ',';
  /** Whether the day or the month comes first in a date such as 03/04/2025. */
  dateOrder?: 'dmy' | 'mdy';
  /** The encoding of input without a byte-order mark, such as `'windows-1252'`. Output is always UTF-8. */
  encoding?: string;
  /** `false` if there is no row of column names. Columns then follow the schema's order. Inference detects it. */
  header?: boolean;
  /** How many lines stand above the table. By default a title is detected. */
  skipLines?: number;
  /** Called when decoding leaves out lines above the header that `skipLines` did not ask for, with their text. */
  onTitle?: (text: string) => void;
  /** Called with a sentence for the user where the input has two readings, which names the option that picks one. */
  onNote?: (text: string) => void;
  /** Whether inference finds dates, times and timestamps in ISO 8601, and with `dateOrder` in other spellings too. */
  inferTimes?: boolean;
  /** The names of columns that inference leaves as text, whatever they hold. */
  textColumns?: readonly string[];
  /** Whether rows with nothing in them are skipped (the default) or are rows of nulls. */
  blankRows?: 'skip' | 'keep';
  /** Whether a row may have fewer cells than the header. The missing cells are empty. */
  shortRows?: boolean;
  /** Text that also stands for null when it is not in quotes, such as `'NA'`. */
  nullText?: string;
  /** Whether spaces around text without quotes are dropped. By default they are if the header is padded too. */
  trim?: boolean;
  /** `false` neither adds nor removes the apostrophe that keeps a spreadsheet from running text as a formula. */
  escapeFormulas?: boolean;
  /** Whether to write a byte-order mark, by which Excel knows UTF-8. Default: only if `encoding` names another. */
  bom?: boolean;
  /** The line end to write. Default `'lf'`. */
  newline?: 'lf' | 'crlf';
}

const CALLBACKS = ['onTitle', 'onNote'] as const;

/** The options that no flag can spell. */
const UNLISTED = [...CALLBACKS, 'textColumns'] as const;

export const OPTIONS: Record<Exclude<keyof CsvOptions, keyof CodecOptions | (typeof UNLISTED)[number]>, OptionInfo> = {
  delimiter: { type: 'string', description: 'The character between cells, or tab' },
  quote: { type: 'string', description: 'The character around a cell that holds the delimiter, or none' },
  comment: { type: 'string', description: 'Skip lines that start with this text, such as #' },
  inferTimes: { type: 'boolean', description: 'Infer dates, times and timestamps from ISO 8601 text' },
  decimal: { type: 'string', choices: ['.', ','], description: 'The decimal mark' },
  dateOrder: { type: 'string', choices: ['dmy', 'mdy'], description: 'How to read a date such as 03/04/2025' },
  encoding: { type: 'string', description: 'The encoding of the input, such as windows-1252' },
  header: { type: 'boolean', description: 'Whether there is a row of column names (detected on reading)' },
  skipLines: { type: 'number', description: 'How many lines stand above the table' },
  blankRows: { type: 'string', choices: ['skip', 'keep'], description: 'Whether blank rows are rows of nulls' },
  shortRows: { type: 'boolean', description: 'Allow rows with fewer cells than the header' },
  nullText: { type: 'string', description: 'Text that stands for null, such as NA' },
  trim: { type: 'boolean', description: 'Drop spaces around text that is not in quotes' },
  escapeFormulas: { type: 'boolean', description: 'Keep spreadsheets from running text as a formula (default true)' },
  bom: { type: 'boolean', description: 'Write a byte-order mark, for Excel' },
  newline: { type: 'string', choices: ['lf', 'crlf'], description: 'The line end to write' },
};

/** The delimiters that reading tries. */
export const DELIMITERS = ['\t', ';', ',', '|'];

const OPTION_NAMES = [.../* @__PURE__ */ Object.keys(OPTIONS), ...UNLISTED];

export function checkOptions(given?: CsvOptions): CsvOptions {
  checkOptionNames(given ?? undefined, OPTION_NAMES);
  const options = { ...given };
  for (const [name, { type, choices }] of Object.entries(OPTIONS)) {
    const value = options[name as keyof CsvOptions];
    if (value === undefined) continue;
    if (choices || type === 'boolean') checkChoice<unknown>(name, value, choices ?? [true, false]);
    else if (type === 'number') checkCount(name, value as number);
    else if (typeof value !== 'string')
      throw new ByteloomError('argument', `${name} must be text, found ${describe(value)}`);
  }
  for (const name of CALLBACKS) {
    if (options[name] === undefined || typeof options[name] === 'function') continue;
    throw new ByteloomError('argument', `${name} must be a function, found ${describe(options[name])}`);
  }
  const { textColumns = [] } = options;
  if (!Array.isArray(textColumns) || textColumns.some((name) => typeof name !== 'string')) {
    throw new ByteloomError('argument', `textColumns must be a list of names, found ${describe(textColumns)}`);
  }
  if (options.encoding !== undefined) options.encoding = checkEncoding(options.encoding);
  if (options.delimiter === 'tab' || options.delimiter === '\\t') options.delimiter = '\t';
  if (options.delimiter !== undefined && !/^(?![\w"'.+ \r\n-])\p{ASCII}$/u.test(options.delimiter)) {
    const problem = `delimiter must be 'tab' or one ASCII character that is no letter, digit, space, quote or any of . + - _`;
    throw new ByteloomError('argument', `${problem}, found ${describe(options.delimiter)}`);
  }
  checkPunctuation(options);
  return options;
}

/** A quote or a comment must not pass for a delimiter, or for the start of a value that is written bare. */
function checkPunctuation({ delimiter = ',', quote = '"', comment }: CsvOptions): void {
  if (quote !== 'none' && (!/^["'`~^$%&*!?@#\\]$/.test(quote) || quote === delimiter)) {
    const problem = `quote must be 'none' or a character such as " or ' that is not the delimiter`;
    throw new ByteloomError('argument', `${problem}, found ${describe(quote)}`);
  }
  if (comment === undefined) return;
  if (!/^(?!-?\w|[-']$)[!-~]+$/.test(comment) || [quote, delimiter].some((char) => comment.includes(char))) {
    const problem = 'comment must be punctuation such as # or //, with no quote or delimiter in it';
    throw new ByteloomError('argument', `${problem}, found ${describe(comment)}`);
  }
}
