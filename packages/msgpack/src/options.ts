import type { CodecOptions } from '@byteloom/core';
import { FRAMES, type Frame, type OptionInfo } from '@byteloom/core/plugin';
import { ByteloomError, checkChoice, checkCount, describe } from '@byteloom/core/runtime';
import { withDefaults, type Dialect } from './dialect.js';
import type { ExtensionHandler } from './extension.js';
import type { MsgpackHints } from './hints.js';

export type { Dialect };

declare module '@byteloom/core' {
  interface FormatHints {
    msgpack: MsgpackHints;
  }
}

/** The options of `msgpack.codec`. */
export interface MsgpackOptions extends CodecOptions {
  /**
   * How a table's rows are held: in an array, or one after another. Left out, input that starts with an array is
   * read as arrays and any other as concatenated rows; `encodeTable` writes an array, and `encodeStream`
   * concatenated rows unless they could be taken for one. With `'delimited'`, `'grpc'`, `'u32le'` or `'u32be'`, each
   * row follows its length.
   */
  framing?: 'array' | 'concatenated' | Frame;
  /** How a record without a `layout` hint is written. Default `'map'`. Both forms are always read. */
  recordLayout?: 'map' | 'array';
  /** How a vector without an `as` hint is written. Default `'array'`. Both forms are always read. */
  vectorLayout?: 'array' | 'bin';
  /** How an enum without an `as` hint is written. Default: its `layout` hint, or `'number'`. Both forms are always read. */
  enumLayout?: 'number' | 'name';
  /** A UUID is 16 bytes, as with MessagePack-CSharp's NativeGuidResolver. */
  nativeGuid?: boolean;
  /** A decimal is 16 bytes, as with its NativeDecimalResolver. */
  nativeDecimal?: boolean;
  /** A timestamp is the integer of `DateTime.ToBinary`, as with its NativeDateTimeResolver. */
  nativeDateTime?: boolean;
  /** Under `t.any`, keep a time finer than a millisecond as an `Extension` and do not make it a Date. */
  exactTime?: boolean;
  /** Under `t.any`, leave out properties that are `undefined`, which are otherwise an error. */
  omitUndefined?: boolean;
  /** Custom extension types, for this codec alone. */
  extensions?: readonly ExtensionHandler[];
  /** The record structures that a msgpackr producer keeps outside its messages. */
  structures?: readonly (readonly string[])[];
}

export const OPTIONS = {
  framing: {
    type: 'string',
    choices: ['array', 'concatenated', ...FRAMES],
    description: 'Rows in an array, one after another, or each after its length (default: told from the first value)',
  },
  recordLayout: { type: 'string', choices: ['map', 'array'], description: 'Write records as maps or as arrays' },
  vectorLayout: { type: 'string', choices: ['array', 'bin'], description: 'Write vectors as arrays or as raw bytes' },
  enumLayout: { type: 'string', choices: ['number', 'name'], description: 'Write enums as numbers or by name' },
  nativeGuid: { type: 'boolean', description: "UUIDs are in MessagePack-CSharp's native form" },
  nativeDecimal: { type: 'boolean', description: "Decimals are in MessagePack-CSharp's native form" },
  nativeDateTime: { type: 'boolean', description: "Timestamps are in MessagePack-CSharp's native form" },
  exactTime: { type: 'boolean', description: 'Keep times finer than a millisecond exact in untyped values' },
} as const satisfies Record<string, OptionInfo>;

export const OPTION_NAMES: readonly (keyof MsgpackOptions)[] = [
  'framing',
  'recordLayout',
  'vectorLayout',
  'enumLayout',
  'nativeGuid',
  'nativeDecimal',
  'nativeDateTime',
  'exactTime',
  'omitUndefined',
  'extensions',
  'structures',
];

function refuse(name: string, expected: string, found: unknown): ByteloomError {
  return new ByteloomError('argument', `${name} must be ${expected}, found ${describe(found)}`);
}

function checkHandlers(extensions: readonly ExtensionHandler[]): void {
  if (!Array.isArray(extensions)) throw refuse('extensions', 'an array', extensions);
  const types = new Set<number>();
  for (const handler of extensions as readonly ExtensionHandler[]) {
    const type = checkCount("an extension's type", handler?.type, -128, 127);
    for (const method of ['test', 'encode', 'decode'] as const) {
      if (typeof handler[method] !== 'function')
        throw refuse(`${method} of extension ${type}`, 'a function', handler[method]);
    }
    if (types.has(type)) throw new ByteloomError('argument', `extension ${type} is given twice`);
    types.add(type);
  }
}

export function checkOptions(options: MsgpackOptions = {}): void {
  const { extensions = [], structures = [] } = options;
  const isNames = (names: unknown) => Array.isArray(names) && names.every((name) => typeof name === 'string');
  if (!Array.isArray(structures) || !structures.every(isNames)) {
    throw refuse('structures', 'an array of arrays of names', structures);
  }
  for (const name of ['framing', 'recordLayout', 'vectorLayout', 'enumLayout'] as const) {
    if (options[name] !== undefined) checkChoice<unknown>(name, options[name], OPTIONS[name].choices);
  }
  for (const name of ['nativeGuid', 'nativeDecimal', 'nativeDateTime', 'exactTime', 'omitUndefined'] as const) {
    checkChoice(name, options[name] ?? false, [true, false]);
  }
  checkHandlers(extensions);
}

/** The options, checked and with their defaults. */
export function dialectOf(options?: MsgpackOptions): Dialect {
  checkOptions(options);
  return withDefaults(options);
}
