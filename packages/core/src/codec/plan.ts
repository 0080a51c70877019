import { isLittle } from '../bytes/reinterpret.js';
import { limitsOf } from '../limits.js';
import { checkOptionNames } from '../near-miss.js';
import type { Schema } from '../schema/types.js';
import type { ColumnBuilder } from '../table/builders/base.js';
import type { refinements } from '../values/refinements.js';
import type { CodecOptions } from './format.js';
import type { ValueWire } from './modules.js';
import type { WireReader, WireSettings, WireWriter } from './wire-io.js';
import type { Decoder, Encoder, Wire } from './wire.js';

/** A loop over rows. It stops at one that it cannot handle, and returns that row's index. */
type Loop<Io, Rows> = (io: Io, rows: Rows, from: number, to: number) => number;

/** The generated functions of a codec. */
export interface Functions {
  readValue: (reader: WireReader, position: number, depth: number) => unknown;
  writeValue: (writer: WireWriter, position: number, depth: number, value: unknown) => number;
  readRows: Loop<WireReader, ColumnBuilder>;
  /** For one choice of columns, so it cannot be generated in advance. */
  readProjection: Loop<WireReader, ColumnBuilder>;
  /** For any choice of columns, which it takes from `chooseColumns`. */
  readChosen: Loop<WireReader, object>;
  writeRows: Loop<WireWriter, object>;
  writeColumns: Loop<WireWriter, object>;
  /** As `readRows` and `readChosen`, for the messages of the reader's feed. */
  readMessages: Loop<WireReader, ColumnBuilder>;
  readChosenMessages: Loop<WireReader, object>;
  /** As `writeColumns`, with no framing. */
  writeMessages: Loop<WireWriter, object>;
}

export type Job = keyof Functions;

/** Where a codec gets a generated function: from the compiler or from a module. There may be none. */
export type Supplier = <J extends Job>(job: J, coder: Decoder | Encoder, schema: Schema) => Functions[J] | undefined;

/** What every operation of one codec needs. */
export interface Plan<W = Wire> {
  readonly schema: Schema;
  readonly wire: W;
  readonly settings: WireSettings;
  readonly generated: Supplier;
  /** Whether `generated` may have `readChosen`. */
  readonly chooses?: boolean;
  /** For single values, where the schema may need them. */
  readonly refinements?: typeof refinements | undefined;
}

export function planOf<W extends ValueWire>(
  schema: Schema,
  wire: W,
  options: CodecOptions | undefined,
  generated: Supplier,
): Plan<W> {
  const settings = { ...limitsOf(options), byteOrder: isLittle(wire.byteOrder) ? 'little' : 'big' } as const;
  return { schema, wire, settings, generated };
}

/** Generated loops run this many rows a call, so that the engine optimises them whole and not mid-loop. */
export const STRIDE = 2048;

const CALL_OPTIONS = ['copy', 'pooled'];

/** For `encode` and `decode`, which also get the index when they are passed to `map`. */
export function checkCallOptions(options: unknown): void {
  if (options && typeof options === 'object') checkOptionNames(options, CALL_OPTIONS);
}
