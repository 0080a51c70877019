import type { CodecOptions } from '@byteloom/core';
import type { OptionInfo } from '@byteloom/core/plugin';
import { ByteloomError, checkChoice, checkCount, describe } from '@byteloom/core/runtime';
import { sharedRecords, type Records } from './decode/records.js';
import type { ExtensionHandler } from './extension.js';
import type { MsgpackHints } from './hints.js';

declare module '@byteloom/core' {
  interface FormatHints {
    msgpack: MsgpackHints;
  }
}

export interface MsgpackOptions extends CodecOptions {
  /**
   * How a table's rows are held: in an array, or one after another. Left out, input that starts with an array is
   * read as arrays and any other as concatenated rows; `encodeTable` writes an array, and `encodeStream`
   * concatenated rows unless they could be taken for one.
   */
  framing?: 'array' | 'concatenated';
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
    choices: ['array', 'concatenated'],
    description: 'Rows in an array, or one after another (default: told from the first value)',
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

/** One codec's options, checked and with their defaults. */
export interface Dialect {
  readonly framing: MsgpackOptions['framing'];
  readonly recordLayout: 'map' | 'array';
  readonly vectorLayout: 'array' | 'bin';
  readonly enumLayout: MsgpackOptions['enumLayout'];
  readonly native: Readonly<Record<'uuid' | 'decimal' | 'timestamp', boolean>>;
  readonly exactTime: boolean;
  readonly omitUndefined: boolean;
  readonly handlers: ReadonlyMap<number, ExtensionHandler>;
  /** The records that are defined before any input is read. */
  readonly records: Records;
}

function refuse(name: string, expected: string, found: unknown): ByteloomError {
  return new ByteloomError('argument', `${name} must be ${expected}, found ${describe(found)}`);
}

function handlersOf(extensions: readonly ExtensionHandler[]): Dialect['handlers'] {
  if (!Array.isArray(extensions)) throw refuse('extensions', 'an array', extensions);
  const handlers = new Map<number, ExtensionHandler>();
  for (const handler of extensions as readonly ExtensionHandler[]) {
    const type = checkCount("an extension's type", handler?.type, -128, 127);
    for (const method of ['test', 'encode', 'decode'] as const) {
      if (typeof handler[method] !== 'function')
        throw refuse(`${method} of extension ${type}`, 'a function', handler[method]);
    }
    if (handlers.has(type)) throw new ByteloomError('argument', `extension ${type} is given twice`);
    handlers.set(type, handler);
  }
  return handlers;
}

export function dialectOf(options: MsgpackOptions = {}): Dialect {
  const {
    framing,
    enumLayout,
    recordLayout = 'map',
    vectorLayout = 'array',
    extensions = [],
    structures = [],
  } = options;
  const isNames = (names: unknown) => Array.isArray(names) && names.every((name) => typeof name === 'string');
  if (!Array.isArray(structures) || !structures.every(isNames)) {
    throw refuse('structures', 'an array of arrays of names', structures);
  }
  const flag = (name: 'exactTime' | 'omitUndefined' | `native${'Guid' | 'Decimal' | 'DateTime'}`) =>
    checkChoice(name, options[name] ?? false, [true, false]);
  return {
    framing: framing === undefined ? undefined : checkChoice('framing', framing, OPTIONS.framing.choices),
    recordLayout: checkChoice('recordLayout', recordLayout, OPTIONS.recordLayout.choices),
    vectorLayout: checkChoice('vectorLayout', vectorLayout, OPTIONS.vectorLayout.choices),
    enumLayout:
      enumLayout === undefined ? undefined : checkChoice('enumLayout', enumLayout, OPTIONS.enumLayout.choices),
    native: { uuid: flag('nativeGuid'), decimal: flag('nativeDecimal'), timestamp: flag('nativeDateTime') },
    exactTime: flag('exactTime'),
    omitUndefined: flag('omitUndefined'),
    handlers: handlersOf(extensions),
    records: sharedRecords(structures),
  };
}
