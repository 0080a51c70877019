import { createRequire } from 'node:module';

/** What addon.c exports. `flights` is an array of Flight structs. */
export interface Addon {
  /** Marks the flights whose delay is `minutes` or more, in place, and counts them. */
  markLate(flights: Uint8Array, minutes: number): number;
  /** Calls `visit` for each flight marked late. An error that it throws ends the loop. */
  eachLate(flights: Uint8Array, visit: (index: number) => void): void;
  /** Fills `out` on a background thread. All three must be in shared memory. */
  delayPerMile(out: Float64Array, delay: Int16Array, distance: Uint16Array): Promise<void>;
}

export const loadAddon = (path: string): Addon => createRequire(import.meta.url)(path) as Addon;
