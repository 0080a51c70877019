import type { ListNode, MapNode, StructNode, VectorNode } from '@byteloom/core';
import type { Decoder, Encoder, WireReader } from '@byteloom/core/plugin';
import { ByteloomError } from '@byteloom/core/runtime';
import type { Shape } from '../layout/shape.js';
import type { Encoding } from '../leaves/encodings.js';

/** What a coder is made of, for the emitters and for the generated code that they write. */
export type CoderForm =
  | { readonly is: 'fixed'; readonly shape: Shape }
  | { readonly is: 'string'; readonly encoding: Encoding }
  | { readonly is: 'char'; readonly numeric: boolean }
  | { readonly is: 'chars' | 'bytes' }
  | { readonly is: 'nullable' | 'never null' | 'indirect'; readonly inner: Coder }
  | { readonly is: 'struct' | 'union'; readonly type: StructNode; readonly children: readonly Coder[] }
  | { readonly is: 'list'; readonly type: ListNode | VectorNode; readonly children: readonly Coder[] }
  | { readonly is: 'map'; readonly type: MapNode; readonly children: readonly Coder[] };

/** How one type sits in a BinaryWriter's output. */
export interface Coder {
  readonly form: CoderForm;
  readonly decoder: Decoder;
  readonly encoder: Encoder;
  /** The fewest bytes that a value takes. */
  readonly least: number;
  /** Moves past a value without looking at its contents. */
  skip(reader: WireReader): void;
  /** For a container: reads its flag or count, and says what follows. `skip` is the same, all the way down. */
  open?(reader: WireReader): { coders: readonly Coder[]; times: number };
}

/** Reads an Int32 count, and refuses one that the input cannot hold. */
export function readCount(reader: WireReader, least: number): number {
  const offset = reader.position;
  const count = reader.i32();
  if (count < 0) throw new ByteloomError('malformed', `expected a count, found ${count}`, { offset });
  reader.position = reader.skip(count * least);
  return count;
}

/** A decoder that passes over a value. */
export const skipperOf = ({ skip }: Coder): Decoder => ({ read: skip });
