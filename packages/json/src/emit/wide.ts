// Which records get a loop over their fields, in place of code for each.
import type { Schema, StructNode } from '@byteloom/core';
import { typeSwitch, type Sink, type Source, type TypeSwitch } from '@byteloom/core/plugin';

export interface Wide {
  readonly names: readonly string[];
  readonly types: readonly Schema[];
  readonly byType: TypeSwitch;
}

/** Nothing unless the named fields are many, and are all that the record has. */
export function wideRecord({ type }: Sink | Source, names: readonly string[]): Wide | undefined {
  const { fields, union } = type as StructNode;
  if (union || fields.length !== names.length) return undefined;
  if (!fields.every(({ name }, k) => name === names[k] && name.isWellFormed())) return undefined;
  const types = fields.map((field) => field.type);
  const byType = typeSwitch(types);
  return byType && { names, types, byType };
}
