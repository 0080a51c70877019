import { t } from '@byteloom/core';
import { typeName } from '@byteloom/core/plugin';
import { describe, expect, it } from 'vitest';
import { csv, type CsvOptions } from '../src/index.js';
import { bytesOf, column, read } from './support.js';

/** The first column's name, the types, and what inference says of its choices. */
function inferred(text: string, options?: CsvOptions) {
  const notes: string[] = [];
  const schema = csv.infer(bytesOf(text), { ...options, onNote: (note) => notes.push(note) });
  const fields = schema.kind === 'struct' ? schema.fields : [];
  return { first: fields[0]!.name, types: fields.map(({ type }) => typeName(type)), notes: notes.join('\n') };
}

describe('a first row', () => {
  it.each([
    '0.5,12.25\n1.5,13.75\n2.5,11.5\n',
    '0,0,0\n0.1,0.2,0.3\n0.2,0.4,0.6\n',
    'Ann,31,Oslo\nBo,22,Rome\n',
    '2024-03-04,open\n2024-03-05,shut\n',
    'p,x\ne,x\ne,b\np,y\ne,x\n',
    'USA\nUSA\nUSA\nPeru\n',
    'NA;1\n3;2\n4;5\n',
  ])('is kept as data in %j', async (text) => {
    expect(inferred(text)).toMatchObject({ first: 'column1', notes: expect.stringContaining('header: true') });
    const lines = text.split('\n').length - 1;
    expect(await read(text)).toHaveLength(lines);
    expect(await read(text, undefined, { header: true })).toHaveLength(lines - 1);
  });

  it.each([
    'Ann,Oslo\nBo,Rome\nCy,Paris\n',
    'ham,Go on\nham,ok\nspam,WIN!\n',
    'T-38A\nKC-10A\nB-52\n',
    'Ann,unknown,3.5\nBo,12,4.5\nCy,14,1.5\n',
    'gene,0,6,12\nabc,0.5,0.2,0.1\nxyz,0.1,0.3,0.2\n',
    'size,10,20,50\nS,7,3,4\nM,9,5,1\n',
    'wavelength,400.5,410.5\ns1,0.2,0.1\ns2,0.4,0.3\n',
    '0,1,2\n5,6,7\n8,9,10\n',
  ])('is taken for names in %j, but not without a word', (text) => {
    expect(inferred(text)).toMatchObject({
      first: /^[^,\n]*/.exec(text)![0],
      notes: expect.stringContaining('header: false'),
    });
    expect(inferred(text, { header: true }).notes).toBe('');
  });

  it.each([
    'x,y\n1,2\n',
    'name,city\nAnn,Oslo\nBo,Rome\n',
    'land,2019,2020\nNO,1,2\nSE,3,4\n',
    'place,1/22/20,1/23/20\nX,0,1\nY,2,3\n',
    'fruit,n\napple,1\nfruit,n\npear,2\n',
  ])('is the header of %j', (text) => {
    expect(inferred(text)).toMatchObject({ first: text.split(',')[0], notes: '' });
  });
});

describe('a line above wider rows', () => {
  it.each(['name\nSmith,Ann\nDoe,Jo\nRoe,Al\n', 'Full name\nSmith,Ann\nDoe,Jo\nRoe,Al\n'])(
    'is no title in %j',
    async (text) => {
      await expect(read(text)).rejects.toThrow(/expected 1 cell.*line 2.*skipLines/);
    },
  );

  it.each([
    'Staff\nname,age\nAnn,31\nBo,22\n',
    ',Staff list,\nname,role,city\nAnn,dev,Oslo\nBo,ops,Rome\n',
    '# made in March, by hand\nname,age\nAnn,31\nBo,22\n',
  ])('is left out of %j', (text) => expect(inferred(text).first).toBe('name'));

  it('is the header of one column if only they hold another delimiter', async () => {
    const text = 'genres\nAction|Comedy\nDrama|Crime\nWar|Drama\n';
    expect(await read(text)).toContainEqual({ genres: 'Action|Comedy' });
    expect(inferred(text).notes).toContain('skipLines: 1');
  });
});

describe('marks in numbers', () => {
  it.each(['a\tb\n1,2\t0.5\n3,10\t0.25\n', 'a;b\n1,2;0.5\n3,10;0.25\n', 'a\tb\n1,2\t5\n3,10\t6\n'])(
    'leave what may be lists as text in %j',
    async (text) => {
      expect(await read(text)).toMatchObject([{ a: '1,2' }, { a: '3,10' }]);
      expect(inferred(text).notes).toContain("decimal: ','");
      expect(inferred(text, { decimal: ',' }).types[0]).toBe('f64');
    },
  );

  it('leave lists as text where the point shows only in a late row', async () => {
    const text = `a;b\n${'3,10;1\n'.repeat(200)}1,2;0.25\n`;
    expect((await read(text)).slice(-2)).toEqual([
      { a: '3,10', b: 1 },
      { a: '1,2', b: 0.25 },
    ]);
    expect(inferred(text).notes).toContain("decimal: ','");
  });

  it('are decimal commas between tabs where no list is spelt so', async () => {
    expect(await column(['3,05', '2,5'], '\t')).toEqual(['f64', [3.05, 2.5]]);
  });

  it('do not make thousands of 1.234 for one 2,5', async () => {
    const text = 'a;b\n2,5;1.234\n3;1.500\n';
    await expect(read(text)).rejects.toThrow(/"1.234" is ambiguous/);
    await expect(read(text, t.struct({ a: t.f64, b: t.f64 }))).rejects.toThrow(/"1.234" is ambiguous/);
    expect(await read(text, t.struct({ a: t.f64, b: t.i32 }))).toMatchObject([{ b: 1234 }, { b: 1500 }]);
    expect(await read(text, undefined, { textColumns: ['b'] })).toMatchObject([{ a: 2.5, b: '1.234' }, { b: '1.500' }]);
  });

  it('include a space only if a fraction has one too', async () => {
    expect(await column(['555 123', '1.5'])).toEqual(['string', ['555 123', '1.5']]);
    expect(await column(['555 123', '1 234.5'])).toEqual(['f64', [555123, 1234.5]]);
  });
});

it('infers times on request, where every value is one', async () => {
  const text = 'day,at,when,odd\n2024-03-04,09:30:00,2024-03-04T10:00:00+01:00,2024-02-30\n';
  expect(await read(text, undefined, { inferTimes: true })).toEqual([
    {
      day: new Date(Date.UTC(2024, 2, 4)),
      at: 34_200_000_000n,
      when: new Date(Date.UTC(2024, 2, 4, 9)),
      odd: '2024-02-30',
    },
  ]);
});

it('refuses a header of too many columns', () => {
  expect(() => csv.infer(bytesOf(`${'c,'.repeat(100_001)}\n`))).toThrow('at most 100000 columns');
});
