import { ByteloomError } from '@byteloom/core/runtime';
import type { CSharpHints } from '../hints.js';
import type { REFUSALS } from './refusals.js';
import type { Settings } from './settings.js';

/** The error for a type that cannot be laid out, with the place of its declaration if that is known. */
export const refuse = ({ source }: CSharpHints, problem: string, advice?: string): ByteloomError =>
  new ByteloomError('schema', source ? `${source}: ${problem}` : problem, { advice });

/** The error for one of `REFUSALS`. A generated module meets them only in layouts that it tries, and has no words for them. */
export function refusal<Name extends keyof typeof REFUSALS>(
  { parts }: Settings,
  hints: CSharpHints,
  name: Name,
  ...facts: Parameters<(typeof REFUSALS)[Name]>
): ByteloomError {
  const words = parts.checks?.refusals[name] as ((...given: unknown[]) => [string, string?]) | undefined;
  const [problem, advice] = words?.(...facts) ?? [`the layout cannot hold this type (${name})`];
  return refuse(hints, problem, advice);
}
