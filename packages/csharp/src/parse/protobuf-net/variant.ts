import type { Schema } from '@byteloom/core';
import type { Declared } from '../resolve.js';
import type { Schemas } from '../schemas.js';

/** A type in a form that only protobuf-net gives it: as a subtype inside its base, or as a tuple at some level. */
export type Variant = Declared & {
  readonly original?: Declared;
  readonly tuple?: { readonly level: number | undefined };
};

/** The schema of a type's variant. Without `tuple`, it is the type's own members and subtypes. */
export function variantSchema(original: Declared, schemas: Schemas, tuple?: Variant['tuple']): Schema {
  const id = `${original.id} as ${tuple ? `tuple ${tuple.level}` : 'part'}`;
  const variant: Variant = { ...original, id, isPart: true, original, tuple };
  return schemas.of(variant);
}
