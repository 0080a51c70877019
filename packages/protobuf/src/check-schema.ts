import { ByteloomError, type Schema } from '@byteloom/core';
import { checkHintNames, describe } from '@byteloom/core/plugin';
import { HINT_NAMES } from './model/checks.js';

/** Refuses what is given in place of one imported type: a name that found nothing, or all the types. */
function checkOneType(schema: Schema): void {
  const given: unknown = schema;
  const refuse = (found: string, advice: string) =>
    new ByteloomError('schema', `expected a schema such as t.i32, found ${found}`, { advice });
  if (given === undefined) {
    const advice =
      "Imported types go by their full name, with the package: types['air.Flight'], not types.Flight. " +
      'Object.keys(types) lists them, once loadProto is awaited.';
    throw refuse('undefined', advice);
  }
  if (given instanceof Promise) throw refuse('a Promise', 'Await loadProto, and pass one of its types.');
  if (describe(given) !== 'an object' || typeof schema.kind === 'string') return;
  const [name, type] = Object.entries(given as Record<string, Schema | undefined>)[0] ?? [];
  // A message's fields without t.struct around them look the same, but are not named after themselves.
  if (type?.kind !== 'struct' || type.name !== name) return;
  throw refuse('all the types of a file', `Pass one of them, such as types[${describe(name)}].`);
}

/** Refuses the usual slips in a schema that a user gives, and returns it. */
export function checkGivenSchema<S extends Schema>(schema: S): S {
  checkOneType(schema);
  checkHintNames(schema, 'protobuf', HINT_NAMES);
  return schema;
}
