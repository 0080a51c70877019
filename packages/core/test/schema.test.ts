import { describe, expect, it } from 'vitest';
import { schemaFromJSON, schemaToJSON, t, Table } from '../src/index.js';
import { hintsOf, SchemaInferrer, typeName } from '../src/plugin.js';
import { Everything, everything } from './every-type.js';
import { fault } from './support.js';

describe('builders', () => {
  it('give frozen data, and leave the hinted type alone', () => {
    const hinted = t.hint(t.nullable(t.hint(t.u8, { a: { x: 1, y: 1 } })), { a: { y: 2 }, b: { z: 3 } });
    expect([hintsOf(hinted, 'a'), hintsOf(t.u8, 'a')]).toEqual([{ x: 1, y: 2 }, {}]);
    expect([hinted, hinted.hints.a, Everything.fields, Everything.fields[0]].every(Object.isFrozen)).toBe(true);
  });

  it('keep the order of pairs, and take a TypeScript enum', () => {
    expect(
      t
        .struct([
          ['b', t.u8],
          ['1', t.u8],
        ])
        .fields.map(({ name }) => name),
    ).toEqual(['b', '1']);
    expect(t.enum({ 0: 'Off', Off: 0 }).members).toEqual({ Off: 0 });
  });

  it.each([
    () => t.struct({ a: undefined }),
    () => t.struct({ a: t.timestamp }),
    () =>
      t.struct([
        ['a', t.u8],
        ['a', t.u8],
      ]),
    () => t.list(t.u8, -1),
    () => t.vector(t.string),
    () => t.timestamp('s'),
    () => t.duration(),
    () => t.enum({ A: 256 }, t.u8),
    () => t.hint(t.u8, { a: { big: 1n } }),
  ])('refuse %s', (build) => {
    expect(build).toThrow(fault('schema'));
  });
});

describe('the JSON form', () => {
  const saved = (schema, more) => JSON.stringify({ format: 'byteloom-schema', version: 1, schema, ...more });

  it('keeps every type, hint and recursion', () => {
    const text = schemaToJSON(Everything);
    const loaded = schemaFromJSON(text);
    const flat = ({ fields }) => fields.filter(({ name }) => name !== 'tree');
    expect(flat(loaded)).toEqual(flat(Everything));
    expect([schemaToJSON(loaded), schemaToJSON(structuredClone(Everything))]).toEqual([text, text]);
    expect(Table.fromRows(loaded, [everything(1)]).toRows()).toEqual([everything(1)]);
  });

  it('loads from a file saved as UTF-16', () => {
    expect(schemaFromJSON(Buffer.from(`\ufeff${saved('u8')}`, 'utf16le'))).toBe(t.u8);
  });

  it.each([
    ['{', /not JSON/],
    ['{"type":"object"}', /not a saved schema/],
    [saved('u8', { version: 3 }), /version 3.*Upgrade/],
    [saved({ kind: 'struct', fields: [{ name: 'a', type: 'int' }] }), /^a: "int" is not a type/],
    [saved({ kind: 'list', item: 'u8', lenght: 3 }), /no setting "lenght"/],
    [saved({ kind: 'lazy', definition: 0 }), /no definition 0/],
    [saved('u8', { definitions: [{ kind: 'lazy', definition: 0 }] }), /refers to itself/],
  ])('refuses %s', (text, message) => {
    expect(() => schemaFromJSON(text)).toThrow(message);
  });
});

describe('inference', () => {
  function infer(values) {
    const inferrer = new SchemaInferrer();
    for (const value of values) inferrer.add(value);
    return inferrer.schema();
  }

  it.each([
    [[1, -2], 'i32'],
    [[1, 2 ** 31], 'i64'],
    [[1, 2n ** 63n], 'u64'],
    [[-1, 2n ** 63n], 'any'],
    [[1, 0.5, null], 'f64?'],
    [[0, -0], 'f64'],
    [[0.5, 2n ** 60n], 'any'],
    [[1, 'a'], 'any'],
    [[[], [1]], 'list<i32>'],
    [[new Map([[1, new Date(0)]])], 'map<i32, timestamp>'],
  ])('widens %s to %s', (values, expected) => {
    expect(typeName(infer(values))).toBe(expected);
  });

  it('makes a field nullable if any record lacks it', () => {
    expect(infer([{ a: 1 }, { a: 2, b: true }])).toEqual(t.struct({ a: t.i32, b: t.nullable(t.bool) }));
  });
});
