import { cut, rowsOf } from '@byteloom/contract';
import { t } from '@byteloom/core';
import fc from 'fast-check';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { csv, tsv } from '../src/index.js';
import { bytesOf, read, textOf } from './support.js';

const Pair = t.struct({ a: t.string, b: t.string });

describe('beside papaparse', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab1é,;\t|"\'~# \n', '\r\n'), maxLength: 6 });
  // A row of blanks is skipped, and papaparse would write a row that starts with # as a comment.
  const rows = fc.array(
    fc.tuple(cell, cell).filter(([a, b]) => /[ab1]/.test(a + b) && a[0] !== '#'),
    { maxLength: 5 },
  );
  const dialects = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    quote: fc.constantFrom('"', "'", '~'),
  });
  const theirs = (delimiter: string, quote: string) => ({ delimiter, quoteChar: quote, escapeChar: quote });
  const parse = (text: string, config: Papa.ParseConfig) =>
    Papa.parse(text, { ...config, header: true, comments: '#', skipEmptyLines: true }).data;
  const settings = { seed: 1, numRuns: Number(process.env.CONTRACT_RUNS ?? 60) * 3 };

  it('splits records alike, with any quote, line end and comments', async () => {
    const newlines = fc.constantFrom('\n' as const, '\r\n' as const);
    const property = fc.asyncProperty(
      rows,
      dialects,
      newlines,
      fc.boolean(),
      async (data, dialect, newline, quotes) => {
        const { delimiter, quote } = dialect;
        const config = { ...theirs(delimiter, quote), newline };
        const comment = `#${delimiter}${quote}open`;
        // A lone apostrophe beside an empty cell is our own spelling of the empty string.
        const kept = data.filter(([a]) => a !== "'");
        const text = [['a', 'b'], ...kept]
          .flatMap((row) => [comment, Papa.unparse([row], { ...config, quotes })])
          .join(newline);
        expect(await read(text, Pair, { ...dialect, comment: '#', escapeFormulas: false })).toEqual(
          parse(text, config),
        );
      },
    );
    await fc.assert(property, settings);
  });

  it('writes what it reads', () => {
    const records = fc.array(fc.record({ a: cell, b: cell }), { maxLength: 5 });
    const property = fc.property(records, dialects, (data, dialect) => {
      const text = textOf(csv.codec(Pair, { ...dialect, comment: '#', escapeFormulas: false }).encodeTable(data));
      expect(parse(text, { ...theirs(dialect.delimiter, dialect.quote), newline: '\n' })).toEqual(data);
    });
    fc.assert(property, settings);
  });
});

describe('quotes', () => {
  it("are text with quote: 'none'", async () => {
    expect(await read('a,b\n"x,y"\n', Pair, { quote: 'none' })).toEqual([{ a: '"x', b: 'y"' }]);
    expect(textOf(tsv.codec(Pair, { quote: 'none' }).encodeTable([{ a: '"x"', b: 'y,z' }]))).toBe('a\tb\n"x"\ty,z\n');
  });

  it.each(['x,y', 'x\ny'])('are not left off %j, which needs them', (a) => {
    expect(() => csv.codec(Pair, { quote: 'none' }).encodeTable([{ a, b: 'z' }])).toThrow(
      /rows\[0\]\.a.*without quotes/,
    );
  });

  it('may start a cell between tabs', async () => {
    expect(await read('a\tb\n"Heroes" of old\t"whole"\n')).toEqual([{ a: '"Heroes" of old', b: 'whole' }]);
  });

  it('do not join rows between tabs unless they are asked to', async () => {
    const text = 'id\ttitle\n1\t"Open\n2\tVinyl 12"\n3\tLast\n';
    await expect(read(text)).rejects.toThrow(/join lines.*line 2.*quote: 'none'/);
    expect(await read(text, undefined, { quote: 'none' })).toHaveLength(3);
    expect(await read(text, undefined, { quote: '"' })).toHaveLength(2);
  });
});

describe('comments', () => {
  it('are skipped anywhere, but not inside quotes or after a cell', async () => {
    const text = '// top\na,b\n// "open\n/x,// y\n"one\n// two",z\n// end';
    expect(await read(text, undefined, { comment: '//' })).toEqual([
      { a: '/x', b: '// y' },
      { a: 'one\n// two', b: 'z' },
    ]);
  });

  it('are no rows of nulls', async () => {
    expect(await read('a,b\n#\n\n1,2\n', undefined, { comment: '#', blankRows: 'keep' })).toEqual([
      { a: null, b: null },
      { a: 1, b: 2 },
    ]);
  });

  it('are suggested for a line that is too short', async () => {
    await expect(read('a,b\n1,2\n# note\n3,4\n')).rejects.toThrow("comment: '#'");
  });
});

it.each([
  { quote: '' },
  { quote: '""' },
  { quote: ',' },
  { comment: '' },
  { comment: 'a' },
  { comment: '-' },
  { comment: '"' },
])('refuses the option %j', (options) => expect(() => csv.codec(Pair, options)).toThrow(/^(quote|comment) must be/));

it.each([
  ['a bad number', 'Title\r\n\r\nn,s\r\n1,"two\r\nlines"\r\n\r\nx,y\r\n', 7],
  ['a long row', 'n,s\r1,a\r2,b,c\r', 3],
  ['an open quote', 'n,s\n1,a\n# c\n2,"b\n3,c\n', 4],
  ['a missing column', '\n\nn,z\n1,a\n', 3],
])('names the line of %s, in a table and in a stream', async (_, text, line) => {
  const codec = csv.codec(t.struct({ n: t.i32, s: t.string }), { comment: '#' });
  expect(() => codec.decodeTable(bytesOf(text))).toThrow(`line ${line},`);
  for (const size of [1, 5]) {
    await expect(rowsOf(codec.decodeStream(cut(bytesOf(text), [size])))).rejects.toThrow(`line ${line},`);
  }
});
