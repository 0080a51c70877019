import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { csv } from '../src/index.js';
import { bytesOf, read } from './support.js';

it('tells what it leaves out above the header, unless that was asked for', () => {
  const told: string[] = [];
  const onTitle = (text: string) => told.push(text);
  const Row = t.struct({ a: t.i32 });
  const titled = bytesOf('\nSales\r\n2025\r\n\r\na,b\n1,2\n');
  csv.codec(Row, { onTitle }).decodeTable(titled);
  csv.codec(Row, { onTitle, skipLines: 4 }).decodeTable(titled);
  csv.codec(Row, { onTitle }).decodeTable(bytesOf('\na,b\n1,2\n'));
  expect(told).toEqual(['Sales\r\n2025']);
});

it.each(['a,b\n1,2\n', 'name,age\nAnn,3\nBob,4\n'])('does not take the table %j for a title', async (first) => {
  const text = `${first}\nx,y,z\n1,2,3\n4,5,6\n7,8,9\n`;
  await expect(read(text)).rejects.toThrow(/second table.*skipLines/);
  expect(await read(text, undefined, { skipLines: first.split('\n').length })).toHaveLength(3);
});

it('does not drop rows for a later header that names more fields', async () => {
  const Row = t.struct({ id: t.i32, name: t.nullable(t.string) });
  await expect(read('id,x\n1,a\n2,b\nid,name\n3,c\n', Row)).rejects.toThrow('second table');
});

it('does not take a value that spells the name of a field for the header', async () => {
  await expect(read('key,n\nage,1\nname,2\ncity,3\n', t.struct({ name: t.string }))).rejects.toThrow('no column');
});

it('does not take the only row for the header', async () => {
  expect(await read('name,\nAnn,x\n')).toEqual([{ name: 'Ann', column2: 'x' }]);
});

it('splits a header that holds two delimiters as inference did', async () => {
  expect(await read('x\t;\n1;\n')).toEqual([{ x: 1 }]);
});

it('reads both of two columns whose names differ only in spaces', async () => {
  expect(await read('s ,s\n1,2\n')).toEqual([{ s_2: 1, s: 2 }]);
});
