import { ByteloomError } from '@byteloom/core/runtime';
import type { CSharpHints } from '../hints.js';

/** The error for a type that cannot be laid out, with the place of its declaration if that is known. */
export const refuse = ({ source }: CSharpHints, problem: string, advice?: string): ByteloomError =>
  new ByteloomError('schema', source ? `${source}: ${problem}` : problem, { advice });
