import { ByteloomError } from '@byteloom/core';
import fc from 'fast-check';
import type { Random } from './mutate.js';

/** Makes valid input, then tries mutations of it. It calls `show` before each, and throws on a fault. */
export type Target = (random: Random, show: (describe: () => string) => void) => Promise<void> | void;

export const MUTATIONS = 40;

export const sample = <T>(arbitrary: fc.Arbitrary<T>, random: Random, numRuns = 1) =>
  fc.sample(arbitrary, { seed: random(2 ** 31), numRuns });

export function refusal(error: unknown): undefined {
  if (!(error instanceof ByteloomError)) throw error;
}

/** The result, or nothing if it is cleanly refused. */
export function attempt<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch (error) {
    return refusal(error);
  }
}
