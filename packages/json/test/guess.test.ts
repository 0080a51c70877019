import { ByteloomError, schemaToJSON } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { json, ndjson, type JsonOptions } from '../src/index.js';

// prettier-ignore
const VALUES = [
  'null', '0', '7', '-12', '-0', '2147483648', '9007199254740993', '18446744073709551615', '1.5', '1.0', '1e3', '1e400',
  '0.30000000000000004', '0.12345678901234567890', 'NaN', '"NaN"', '"7"', '"1.5"', 'true', '"true"', '"text"', '""', '"é\\n"',
  '"2024-03-04"', '"2024-02-30"', '"\\u0032024-03-04"', '"2024-03-04T10:00:00"', '"2024-03-04T10:00:00Z"', '"2024-03-04T00:00:00Z"',
  '"2024-03-04T10:00:00+01:00"', '"2024-03-04T10:00:00.123456Z"', '"2024-03-04T10:00:00.123456789Z"', '"1500-03-04T10:00:00Z"',
  '"09:30:00"', '"09:30"', '[]', '[1]', '[1.5]', '[null]', '["x"]', '[[]]', '["NaN"]', '[{}]', '[{"k":1}]', '{}', '{"k":1}', '{"k":null}',
  '{"k":"x"}', '{"j":1,"k":2}', '{"j":null}',
];

/** The rows under the guess, or nothing if decoding refutes it. */
function guessed(head: string, whole: string, options: JsonOptions, format = ndjson) {
  const guess = format.guess(Buffer.from(head), options);
  try {
    const table = guess && format.codec(guess.schema, guess.options).decodeTable(Buffer.from(whole));
    return table && { schema: guess.schema, rows: table.toRows() };
  } catch (error) {
    if (error instanceof ByteloomError) return undefined;
    throw error;
  }
}

const LAYOUTS = [
  (value: string) => `{"a":${value},"b":1}\n`,
  (value: string) => `{"b": 1, "a": ${value}}\r\n`,
  (value: string) => `${value}\n`,
];

it.each(LAYOUTS.map((rowOf) => [rowOf('…').trim(), rowOf] as const))(
  'gives the schema and the rows of two passes, or throws, for %s',
  (_, rowOf) => {
    const value = fc.constantFrom(...VALUES);
    const lates = fc.array(
      fc.oneof({ arbitrary: value.map(rowOf), weight: 9 }, fc.constantFrom('{"b":1}\n', '{"c":null}\n')),
      { minLength: 10 },
    );
    let borneOut = 0;
    const property = fc.property(
      fc.array(value, { minLength: 1, maxLength: 2 }),
      lates,
      fc.boolean(),
      (first, rows, inferTimes) => {
        const head = first.map(rowOf).join('');
        for (const whole of [head, ...rows.map((late) => head + late + head)]) {
          const fast = guessed(head, whole, { inferTimes });
          expect(guessed(head, whole, { inferTimes, generate: false })).toEqual(fast);
          if (!fast) continue;
          borneOut++;
          const schema = ndjson.infer(Buffer.from(whole), { inferTimes });
          expect(schemaToJSON(fast.schema), whole).toBe(schemaToJSON(schema));
          expect(fast.rows).toEqual(ndjson.codec(schema).decodeTable(Buffer.from(whole)).toRows());
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: Number(process.env.CONTRACT_RUNS ?? 60) });
    expect(borneOut).toBeGreaterThan(20);
  },
);

it('guesses from the whole rows of an array that is cut short', () => {
  const head = '[{"a":1,"b":"x"},\n{"a":2.5,"b":null},{"a":"cu';
  const rows = guessed(head, '[{"a":1,"b":"x"},{"a":3}]', {}, json)?.rows;
  expect(rows).toEqual([
    { a: 1, b: 'x' },
    { a: 3, b: null },
  ]);
});

it('names the key that refutes it, in a projection too', () => {
  const { schema, options } = ndjson.guess(Buffer.from('{"a":1,"b":2}\n'))!;
  const decode = (text: string) => ndjson.codec(schema, options).decodeTable(Buffer.from(text), { columns: ['a'] });
  expect(decode('{"a":1,"b":2}\n').length).toBe(1);
  expect(() => decode('{"a":1,"b":2}\n{"a":1,"b":2,"late":3}\n')).toThrow(/rows\[1\]\.late.*guessed/);
});

it('has no guess where values share no type', () => {
  expect(ndjson.guess(Buffer.from('{"a":1}\n{"a":"x"}\n'))).toBeUndefined();
});
