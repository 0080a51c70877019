import type { Decoder, Encoder } from '@byteloom/core/plugin';
import type { Coder } from './codec/coder.js';
import type { checks } from './layout/checks.js';
import type { ArrayShape, Shape } from './layout/shape.js';
import type * as plain from './plain-parts.js';

/** What gives the plain coders their generated paths. */
export interface Emitters {
  readShape(shape: Shape, bounds?: '<=' | '==='): Decoder['emit'];
  writeShape(shape: Shape): Encoder['emit'];
  readOpenArray(array: ArrayShape): Decoder['emit'];
  writeOpenArray(array: ArrayShape): Encoder['emit'];
  addTo(coder: Coder, little: boolean): void;
}

/** All that a bundle may leave out. A generated module passes only the plain parts that its schema needs. */
export type Parts = typeof plain & {
  readonly checks?: typeof checks;
  readonly emit?: Emitters;
};
