import { expect, it } from 'vitest';
import { schemaFromJSON, t } from '../src/index.js';

class Flight {
  delay = 0;
}
const saved = (version, schema) => JSON.stringify({ format: 'byteloom-schema', version, schema });

it.each([
  ['milliseconds for a timestamp', () => t.timestamp('ms'), 't.timestamp() is a Date'],
  ['milliseconds for a time', () => t.time('ms'), "Use 'us'"],
  ['a builder that does not exist', () => t.struct({ n: t.number }), /^n: .*spelling.*t\.lazy/],
  ['a builder without a call', () => t.struct({ at: t.timestamp }), 'as in t.timestamp().'],
  ['a list without a call', () => t.struct({ tags: t.list }), 'as in t.list(…).'],
  ['an enum without a call', () => t.list(t.enum), 'as in t.enum(…).'],
  ['a function for a later type', () => t.list(() => t.i32), 'wrap it in t.lazy'],
  ['a constructor as a type', () => t.struct({ name: String }), 'such as t.string'],
  ['a name as a type', () => t.struct({ name: 'string' }), 'such as t.string'],
  ['an array as a type', () => t.struct({ tags: [t.string] }), 't.list(item)'],
  ['bare fields as a type', () => t.struct({ at: { x: t.f64 } }), 'Wrap fields in t.struct'],
  ['a class as fields', () => t.struct(Flight), 'a name and a type'],
  ['members without names', () => t.union([t.i32, t.string]), 'a name and a type'],
  ['an enum from an array', () => t.enum(['On', 'Off']), 'Give each name a number'],
  ['an enum of text', () => t.enum({ On: 'on' }), 'Give each name a number'],
  ['a slip in an option', () => t.union({ a: t.i32 }, { Name: 'A' }), 'Did you mean name?'],
  ['null as options', () => t.struct({}, null), 'options must be an object'],
  ['hints for no format', () => t.hint(t.i32, { number: 5 }), '{ format: { name: value } }'],
  ['a path for a saved schema', () => schemaFromJSON('flight.json'), 'not its path'],
  ['a parsed saved schema', () => schemaFromJSON(JSON.parse(saved(1, 'i32'))), 'JSON.stringify'],
  ['a saved schema without a version', () => schemaFromJSON(saved(undefined, 'i32')), 'Give it "version"'],
  ['an unknown saved type', () => schemaFromJSON(saved(1, 'int')), 'The types are bool, i8'],
])('names the way out for %s', (_, mistake, advice) => {
  expect(mistake).toThrow(expect.objectContaining({ name: 'ByteloomError' }));
  expect(mistake).toThrow(advice);
});
