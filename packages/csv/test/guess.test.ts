import { ByteloomError, schemaToJSON } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { csv, type CsvGuess } from '../src/index.js';
import { bytesOf } from './support.js';

// prettier-ignore
const CELLS = [
  '', '""', ' ', '0', '7', '-12', '-0', '007', '+1', ' 5', '"8"', '2147483648', '9007199254740993', '18446744073709551615',
  '1.5', '1.0', '.5', '-.5', '5.', '1.234', '1e3', '1e-7', '1e400', '0.30000000000000004', '0.12345678901234567890', '"2,5"',
  '"2,05"', '"1,234"', '"1,234.5"', '"1.234,5"', '555 123', '1 234.5', 'NaN', '-inf', 'true', 'FALSE', '1', 'text', 'é', "'=1", 'NA',
  '2024-03-04', '2024-02-30', '2024-03-04T10:00:00', '2024-03-04T10:00:00Z', '2024-03-04T10:00:00+01:00', '2024-03-04T00:00:00Z',
  '2024-03-04T10:00:00.123456Z', '2024-03-04T10:00:00.123456789Z', '1500-03-04T10:00:00Z', '2024-03-04t10:00:00z', '09:30:00', '09:30',
  '09:30:00.123456789', '03/04/2025',
];

/** More rows than detection waits for. */
const headOf = (rows: string[][], delimiter: string) =>
  `id${delimiter}name\n${rows
    .map((row) => `${row.join(delimiter)}\n`)
    .join('')
    .repeat(Math.ceil(202 / rows.length))}`;

/** Returns a function that gives a file's rows under the guess, or nothing if decoding refutes it. */
function readerOf({ schema, options }: CsvGuess, generate?: false) {
  const codec = csv.codec(schema, { ...options, generate });
  return (whole: Uint8Array) => {
    try {
      return codec.decodeTable(whole).toRows();
    } catch (error) {
      if (error instanceof ByteloomError) return undefined;
      throw error;
    }
  };
}

it('gives the schema and the rows of two passes, or throws', () => {
  const cell = fc.constantFrom(...CELLS);
  const rows = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 2 });
  const options = fc.record(
    { inferTimes: fc.boolean(), dateOrder: fc.constant('dmy' as const), nullText: fc.constantFrom('NA', '7') },
    { requiredKeys: [] },
  );
  let borneOut = 0;
  const delimiters = fc.constantFrom(',', ';', '\t');
  const property = fc.property(
    rows,
    fc.array(cell, { minLength: 4, maxLength: 8 }),
    delimiters,
    options,
    (first, cells, delimiter, given) => {
      const head = headOf(first, delimiter);
      const guess = csv.guess(bytesOf(head), given);
      if (!guess) return;
      const [fast, plain, unguessed] = [readerOf(guess), readerOf(guess, false), csv.codec(guess.schema, given)];
      for (const late of cells) {
        const whole = bytesOf(`${head}${late}${delimiter}${first[0]![1]}\n`);
        const last = fast(whole)?.slice(-3);
        expect(plain(whole)?.slice(-3), late).toEqual(last);
        if (!last) continue;
        borneOut++;
        expect(schemaToJSON(guess.schema), late).toBe(schemaToJSON(csv.infer(whole, given)));
        expect(last).toEqual(unguessed.decodeTable(whole).toRows().slice(-3));
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: Math.max(30, Number(process.env.CONTRACT_RUNS ?? 60) / 2) });
  expect(borneOut).toBeGreaterThan(20);
});

it.each([
  ['7', '-2147483648'],
  ['1.5', '3'],
  ['1.5', '0.30000000000000004'],
  ['text', '007'],
  ['true', 'FALSE'],
  ['2024-03-04', '1999-12-31'],
  ['2024-03-04T10:00:00Z', '2024-03-04T10:00:00.5+01:00'],
])('lets a column of %s go on with %s', (first, late) => {
  const head = headOf([[first, 'x']], ',');
  const read = readerOf(csv.guess(bytesOf(head), { inferTimes: true })!);
  expect(read(bytesOf(`${head}${late},y\n`))).toHaveLength(203);
});

it('names the cell and the line that refute it', () => {
  const head = headOf([['1', 'x']], ',');
  const { schema, options } = csv.guess(bytesOf(head))!;
  expect(() => csv.codec(schema, options).decodeTable(bytesOf(`${head}007,x\n`))).toThrow(/"007".*guessed.*line 204/);
});

it('has no guess from too few rows, and leaves out a last row that may be cut', () => {
  expect(csv.guess(bytesOf('id,name\n1,x\n'))).toBeUndefined();
  const head = headOf([['x', '1']], ',');
  expect(csv.guess(bytesOf(`${head}x,-`))?.schema).toEqual(csv.infer(bytesOf(head)));
});
