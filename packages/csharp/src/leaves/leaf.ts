import type { DecodeGenerator, EncodeGenerator, Sink, Source } from '@byteloom/core/plugin';

/** A value of fixed size that holds no other. In generated code, `at` is the expression for its offset. */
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
  emitRead?(code: DecodeGenerator, into: Sink, at: string): void;
  emitWrite?(code: EncodeGenerator, from: Source, at: string): void;
  /** For a leaf that is one DataView call each way. */
  readonly direct?: {
    get(view: string, at: string): string;
    set(view: string, at: string, value: string): string;
    /** The condition under which `set` needs no further check. */
    accepts(value: string): string;
  };
}
