import { ByteloomError, type Codec, type StructNode } from '@byteloom/core';
import { unwrap } from '@byteloom/core/plugin';
import type { Options } from './formats.js';

/** The bytes from `start` up to, but without, `end`. */
export interface Span {
  start: number;
  end: number;
}

/** A part of a row. Its field is found on demand, as that may take a decode. */
export interface Entry extends Span {
  field(): string | undefined;
}

/** Thrown by a walker at bytes that do not show their values, such as compressed ones. */
export class OpaqueBytes extends Error {}

/** Finds a format's rows and their entries, in bytes that its codec has read. It throws at what it cannot follow. */
export interface Walker {
  rows(file: Uint8Array, options: Options): Iterable<Span>;
  entries(row: Uint8Array, codec: Codec): Iterable<Entry>;
}

/**
 * The field that a codec blames for a fault put at `offset`. Asking the codec means that field numbers, keys and
 * aliases are resolved by the code that filled the table, and not a second time here.
 */
export function blamedField(codec: Codec, faulty: Uint8Array, offset: number): string | undefined {
  try {
    codec.decode(faulty);
    return undefined;
  } catch (error) {
    if (!(error instanceof ByteloomError) || error.code === 'mismatch' || error.offset !== offset) return undefined;
    const step = /^(\["(\\.|[^"\\])*"\]|[^.[]+)/.exec(error.path ?? '')?.[0];
    const { fields } = unwrap(codec.schema).type as StructNode;
    return fields.find(({ name }) => step === name || step === `[${JSON.stringify(name)}]`)?.name;
  }
}
