import type { BareNode, Schema } from '../schema/types.js';
import { isRecursive, unwrap } from '../schema/walk.js';

/** V8 does not optimise a function of over 60 KB of bytecode. */
const FUNCTION_BYTES = 56_000;

/** How a value's code is divided into functions. */
export interface Inlining {
  /** For each child: whether its code goes in its parent's function. */
  readonly inline: readonly boolean[];
  /** How many values the parent's code then handles. */
  readonly weight: number;
}

function childrenOf(type: BareNode): readonly Schema[] {
  if (type.kind === 'struct') return type.fields.map((field) => field.type);
  return type.kind === 'map' ? [type.key, type.value] : 'item' in type ? [type.item] : [];
}

/** Keeps generated functions small enough to be optimised. A weight counts scalars, and a call weighs as much as one. */
export class InliningBudget {
  /** The weight that one function has room for. */
  readonly limit: number;
  readonly #plans = new WeakMap<object, Inlining>();

  /** `bytesPerValue` is about the most bytecode that the format's code for one scalar takes. */
  constructor(bytesPerValue: number) {
    this.limit = Math.floor(FUNCTION_BYTES / bytesPerValue);
  }

  /** Inlines children for as long as there is room. `weight` is with all of them called, and `extras` what each adds. */
  plan(weight: number, extras: readonly number[]): Inlining {
    const inline = extras.map((extra) => {
      const fits = extra === 0 || weight + extra <= this.limit;
      if (fits) weight += extra;
      return fits;
    });
    return { inline, weight };
  }

  /** The plan for a record's fields, a map's key and value, or a list's item. */
  of(type: BareNode): Inlining {
    if (!this.#plans.has(type)) {
      const extras = childrenOf(type).map((child) => this.weightOf(child) - 1);
      this.#plans.set(type, this.plan(1 + extras.length, extras));
    }
    return this.#plans.get(type)!;
  }

  /** A recursive type is always a call. */
  weightOf(schema: Schema): number {
    return isRecursive(schema) ? 1 : this.of(unwrap(schema).type).weight;
  }
}
