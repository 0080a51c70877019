import { sharedRecords, type Records } from './decode/records.js';
import type { ExtensionHandler } from './extension.js';
import type { MsgpackOptions } from './options.js';

/** One codec's options, with their defaults. */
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

/** From options that `checkOptions` has passed. A generated module does not check its own again. */
export const withDefaults = (options: MsgpackOptions = {}): Dialect => ({
  framing: options.framing,
  recordLayout: options.recordLayout ?? 'map',
  vectorLayout: options.vectorLayout ?? 'array',
  enumLayout: options.enumLayout,
  native: { uuid: !!options.nativeGuid, decimal: !!options.nativeDecimal, timestamp: !!options.nativeDateTime },
  exactTime: !!options.exactTime,
  omitUndefined: !!options.omitUndefined,
  handlers: new Map(options.extensions?.map((handler) => [handler.type, handler])),
  records: sharedRecords(options.structures ?? []),
});
