import type { NumberKind } from '@byteloom/core/plugin';
import type { Encoding } from './encodings.js';

/** Finds where the text in a field ends. */
export type Measure = (bytes: Uint8Array, start: number, end: number) => number;

/** How a leaf is stored, for the emitters. */
export type LeafForm =
  | { readonly is: 'number' | 'bool' | 'pointer'; readonly kind: NumberKind; readonly little: boolean }
  | { readonly is: 'Guid' | 'DateOnly' | 'OLE date'; readonly little: boolean }
  | { readonly is: 'DateTime'; readonly unit: 'ms' | '100ns'; readonly little: boolean }
  | { readonly is: 'TimeOnly'; readonly unit: 'us' | 'ns'; readonly little: boolean }
  | { readonly is: 'text'; readonly encoding: Encoding; readonly terminated: boolean; readonly measure: Measure }
  | { readonly is: 'char'; readonly encoding: Encoding };

/** A value of fixed size that holds no other. */
export interface Leaf {
  readonly kind: 'leaf';
  /** Names the encoding: two leaves with one name read the same bytes alike. */
  readonly name: string;
  readonly size: number;
  readonly align: number;
  /** The C type of the leaf, or of its units if it has `units` of them. */
  readonly c: string;
  readonly units?: number;
  /** A TypedArray of such values has the same bytes. */
  readonly native?: boolean;
  /** Some bytes are no value of this type. */
  readonly partial?: boolean;
  /** Whether other bytes than those that `write` gives would read as this value too. */
  isLoose?(value: unknown): boolean;
  read(view: DataView, bytes: Uint8Array, at: number): unknown;
  /** Checks the value and writes all `size` bytes. */
  write(view: DataView, bytes: Uint8Array, at: number, value: unknown): void;
  /** Without one, generated code calls `read` and `write`. */
  readonly form?: LeafForm;
}
