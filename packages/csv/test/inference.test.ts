import { expect, it } from 'vitest';
import { csv } from '../src/index.js';
import { bytesOf, column, read } from './support.js';

it.each([
  [['0', '', '1', '0'], 'i32?', [0, null, 1, 0]],
  [['00501', '10001'], 'string', ['00501', '10001']],
  [['+4930123', '5'], 'string', ['+4930123', '5']],
  [['1', '9007199254740993'], 'i64', [1n, 9007199254740993n]],
  [['18446744073709551615'], 'u64', [18446744073709551615n]],
  [['-1', '18446744073709551615'], 'decimal', ['-1', '18446744073709551615']],
  [['0.5', '9007199254740993'], 'decimal', ['0.5', '9007199254740993']],
  [['0.12345678901234567890', '.5'], 'decimal', ['0.12345678901234567890', '0.5']],
  [['0.30000000000000004', '1e-7', '2'], 'f64', [0.30000000000000004, 1e-7, 2]],
  [['1e400', '1.5'], 'string', ['1e400', '1.5']],
  [['1e-400', '1.5'], 'string', ['1e-400', '1.5']],
  [['-0', '1'], 'f64', [-0, 1]],
  [['12E3', '17'], 'string', ['12E3', '17']],
  [['NaN', '-inf', '1'], 'f64', [NaN, -Infinity, 1]],
  [['Nan'], 'string', ['Nan']],
  [['TRUE', 'false'], 'bool', [true, false]],
  [['true', '1'], 'string', ['true', '1']],
  [['"1,2"', '3'], 'string', ['1,2', '3']],
  [['"1,234.5"', '3'], 'f64', [1234.5, 3]],
  [['10.200.100.200'], 'string', ['10.200.100.200']],
  [['""', '', ' a '], 'string?', ['', null, ' a ']],
  [['""', ' 1 '], 'i32?', [null, 1]],
  [['2025-03-04'], 'string', ['2025-03-04']],
])('infers %j as %s', async (cells, type, values) => {
  expect(await column(cells)).toEqual([type, values]);
});

it.each([
  [
    ['1,5', '1.234,5', '2.000'],
    [1.5, 1234.5, 2000],
  ],
  [
    ['1.5', '2.125'],
    [1.5, 2.125],
  ],
  [['2,125'], [2.125]],
])('reads %j between semicolons', async (cells, values) => {
  expect(await column(cells, ';')).toEqual(['f64', values]);
});

it('names the option when nothing shows what a point means between semicolons', async () => {
  await expect(read('a;b\n1.234;x\n')).rejects.toThrow(/a: "1.234" is ambiguous.*decimal/);
  expect(await read('a;b\n1.234;x\n', undefined, { decimal: ',' })).toEqual([{ a: 1234, b: 'x' }]);
});

it('reads one column that ends with a tab', async () => {
  expect(await read('name\t\nDoe, Jo\t\n')).toEqual([{ name: 'Doe, Jo' }]);
});

it('lets the last of many rows decide', () => {
  const bytes = bytesOf(`zip\n${'12345\n'.repeat(100_000)}00501\n`);
  expect(csv.codec(csv.infer(bytes)).decodeTable(bytes).get(100_000)).toEqual({ zip: '00501' });
});

it('keeps the order of columns, and names empty and repeated ones', () => {
  const bytes = bytesOf('b,2,1,,b,__proto__\n1,2,3,4,5,6\n');
  const table = csv.codec(csv.infer(bytes)).decodeTable(bytes);
  expect(table.columnNames).toEqual(['b', '2', '1', 'column4', 'b_2', '__proto__']);
  expect(table.columnNames.map((name) => table.column(name).get(0))).toEqual([1, 2, 3, 4, 5, 6]);
});

it.each([
  ['notes\nfoo\nbar\na|b\n', [{ notes: 'foo' }, { notes: 'bar' }, { notes: 'a|b' }]],
  [',a\nx,y\n', [{ column1: 'x', a: 'y' }]],
  [
    'name,,\nAnn,1,2\nBo,3,4\n',
    [
      { name: 'Ann', column2: 1, column3: 2 },
      { name: 'Bo', column2: 3, column3: 4 },
    ],
  ],
  ['v\n0\n\n1\n\n', [{ v: 0 }, { v: null }, { v: 1 }]],
])('takes no row of %j for a title or a gap', async (text, rows) => {
  expect(await read(text)).toEqual(rows);
});

it.each(['price\n1,5\n2,5\n', 'name\nSmith, Ann\nDoe, Jo\n', 'a,b\n1,2,3\n4,5,6\n'])(
  'refuses rows wider than the header in %j',
  async (text) => {
    await expect(read(text)).rejects.toThrow(/rows\[0\]: expected \d cell.*delimiter/);
  },
);

it.each([[['1.5', '1.234.567']], [['1.5', '2,5']], [['192.168.100.200', '1,5']]])(
  'keeps %j as text, as no one decimal mark makes numbers of them',
  async (cells) => expect(await column(cells, ';')).toEqual(['string', cells]),
);
