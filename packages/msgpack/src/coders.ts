import type { Schema } from '@byteloom/core';
import { isRecursive, unwrap, type BareNode } from '@byteloom/core/plugin';
import { formOf, type Form } from './forms.js';
import type { Dialect } from './options.js';

/** The parts from which one direction's coders are made. */
export interface Kit<Coder> {
  bare(type: BareNode, form: Form): Coder;
  nullable(inner: Coder, type: BareNode): Coder;
  /** The same coder in a generated function of its own. */
  called(inner: Coder): Coder;
}

/** Returns a function from a schema to its coder, which makes each type's coder once. `present` rules null out. */
export function coders<Coder extends object>(
  dialect: Dialect,
  kit: Kit<Coder>,
): (schema: Schema, present?: boolean) => Coder {
  const made = new Map<BareNode, Map<Form, Coder>>();
  const nullables = new Map<Coder, Coder>();
  return (schema, present) => {
    const { type, nullable } = unwrap(schema);
    const form = formOf(schema, dialect);
    const forms = made.get(type) ?? made.set(type, new Map()).get(type)!;
    if (!forms.has(form)) {
      // The coder is listed before it is filled in, so that a type that contains itself finds it.
      forms.set(form, {} as Coder);
      Object.assign(forms.get(form)!, kit.bare(type, form));
    }
    const coder = isRecursive(schema) ? kit.called(forms.get(form)!) : forms.get(form)!;
    if (!nullable || present) return coder;
    return nullables.get(coder) ?? nullables.set(coder, kit.nullable(coder, type)).get(coder)!;
  };
}

/** V8 does not optimise a function over 60 KB of bytecode, and reading a field in any order takes up to 2 KB. */
export const FUNCTION_WEIGHT = 28;

const plans = /* @__PURE__ */ new WeakMap<object, Inlining>();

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

export const weightOf = (schema: Schema): number => (isRecursive(schema) ? 1 : inliningOf(unwrap(schema).type).weight);

/** Inlines a type's children for as long as there is room. */
export function inliningOf(type: BareNode): Inlining {
  if (!plans.has(type)) {
    const children = childrenOf(type);
    let weight = 1 + children.length;
    const inline = children.map((child) => {
      const extra = weightOf(child) - 1;
      const fits = extra === 0 || weight + extra <= FUNCTION_WEIGHT;
      if (fits) weight += extra;
      return fits;
    });
    plans.set(type, { inline, weight });
  }
  return plans.get(type)!;
}
