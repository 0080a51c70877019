import { InliningBudget, type BareNode } from '@byteloom/core/plugin';

/** Reading a field in any order takes up to 2 KB of bytecode. */
export const BUDGET = /* @__PURE__ */ new InliningBudget(2000);

/** The generator's method for a type's child at that position. */
export const placing = (type: BareNode, position: number): 'inline' | 'call' =>
  BUDGET.of(type).inline[position] ? 'inline' : 'call';
