import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { csv, tsv } from '../src/index.js';
import { bytesOf, read } from './support.js';

const Row = t.struct({ id: t.i32, name: t.string, price: t.f64 });
const CLEAN = 'id,name,price\n1,Zoé,12.5\n2,"a, b",-0.125\n';
const ROWS = [
  { id: 1, name: 'Zoé', price: 12.5 },
  { id: 2, name: 'a, b', price: -0.125 },
];

it.each(
  Object.entries({
    clean: CLEAN,
    'a byte-order mark': `\ufeff${CLEAN}`,
    'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    'big-endian UTF-16 without a mark': Buffer.from(CLEAN, 'utf16le').swap16(),
    'a Windows code page': Buffer.from(CLEAN, 'latin1'),
    CRLF: CLEAN.replaceAll('\n', '\r\n'),
    CR: CLEAN.replaceAll('\n', '\r'),
    'mixed line ends and none at the end': CLEAN.replace('\n', '\r\n').trimEnd(),
    'semicolons and decimal commas': 'id;name;price\n1;Zoé;12,5\n2;a, b;-0,125\n',
    tabs: 'id\tname\tprice\n1\tZoé\t12.5\n2\ta, b\t-0.125\n',
    'a sep line': 'sep=^\r\nid^name^price\n1^Zoé^12.5\n2^a, b^-0.125\n',
    'blank rows': `\n${CLEAN.replace('\n2', '\n\n  \n,,\n2')},,\n\n`,
    'a title': `Price list\n${CLEAN}`,
    'a padded title': `Price list,,\n,,\n${CLEAN}`,
    'export details': `Exported,2025\nBy,shop\n\n${CLEAN}`,
    'a delimiter after each line': CLEAN.replaceAll('\n', ',\n'),
    'spaces after delimiters': 'id, name, price\n1, Zoé, 12.5\n2, "a, b", -0.125\n',
    'quotes everywhere': '"id","name","price"\n"1","Zoé","12.5"\n"2","a, b","-0.125"\n',
  }),
)('reads a file with %s, with or without a schema', async (_, input) => {
  expect(await read(input, Row)).toEqual(ROWS);
  expect(await read(input)).toEqual(ROWS);
});

it('matches headers in any order and letter case, and skips other columns', async () => {
  expect(await read('PRICE,note, Name ,Id\n12.5,x,Zoé,1\n', Row)).toEqual([ROWS[0]]);
  expect(await read('A,a\n1,2\n', t.struct({ a: t.i32, A: t.i32, b: t.nullable(t.i32) }))).toEqual([
    { a: 2, A: 1, b: null },
  ]);
});

it.each([
  ['windows-1252', [0x80, 0x20, 0x53, 0xe3, 0x6f], '€ São'],
  ['windows-1250', [0xa3, 0xf3, 0x64, 0x9f], 'Łódź'],
  ['windows-1251', [0xe4, 0xe0], 'да'],
  ['windows-1257', [0x52, 0xee, 0x67, 0x61], 'Rīga'],
  ['iso-8859-2', [0x44, 0xb1, 0x62], 'Dąb'],
  ['macintosh', [0x4d, 0x61, 0x72, 0x92, 0x61], 'María'],
  ['shift_jis', [0x95, 0x5c], '表'],
])('asks for the encoding of %s rather than guessing', async (encoding, bytes, v) => {
  const input = Uint8Array.from([0x76, 10, ...bytes, 10]);
  await expect(read(input)).rejects.toThrow(/Pass encoding/);
  expect(await read(input, undefined, { encoding })).toEqual([{ v }]);
});

it('reads without asking only what every Latin code page of Windows spells alike', async () => {
  const decoders = [1250, 1252, 1254, 1257, 1258].map((page) => new TextDecoder(`windows-${page}`));
  let known = 0;
  for (let byte = 0xa0; byte <= 0xff; byte++) {
    for (const cell of [Uint8Array.of(0x61, byte, 0x61), Uint8Array.of(0x35, 0x20, byte, 0x35)]) {
      const input = Uint8Array.from([0x76, 10, ...cell]);
      const [row] = await read(input, t.struct({ v: t.string })).catch(() => []);
      if (!row) continue;
      known++;
      for (const decoder of decoders) expect(row).toEqual({ v: decoder.decode(cell) });
    }
  }
  expect(known).toBeGreaterThan(20);
  expect(await read(Buffer.from('v\n5 \x80 at 20\xb0C', 'latin1'))).toEqual([{ v: '5 € at 20°C' }]);
});

it('says when a file is not text', async () => {
  await expect(read(Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3))).rejects.toThrow('binary data');
});

const Dated = t.struct({ at: t.timestamp() });

it.each([
  ['2025-04-03', '2025-04-03T00:00Z'],
  ['2025-04-03 14:05:06+02:00', '2025-04-03T12:05:06Z'],
  ['2025/4/3 9:05', '2025-04-03T09:05Z'],
  ['31.01.2025', '2025-01-31T00:00Z'],
  ['1/31/2025 12:05 AM', '2025-01-31T00:05Z'],
  ['3 Apr 2025', '2025-04-03T00:00Z'],
  ['"April 3, 2025"', '2025-04-03T00:00Z'],
])('reads the date %s', async (cell, iso) => {
  expect(await read(`at\n${cell}\n`, Dated)).toEqual([{ at: new Date(iso) }]);
});

it('names the option for a date that reads two ways', async () => {
  const text = 'at\n03/04/2025\n';
  await expect(read(text, Dated)).rejects.toThrow(/rows\[0\].at: the date "03\/04\/2025" is ambiguous.*dateOrder/);
  expect(await read(text, Dated, { dateOrder: 'dmy' })).toEqual([{ at: new Date('2025-04-03') }]);
  expect(await read(text, Dated, { dateOrder: 'mdy' })).toEqual([{ at: new Date('2025-03-04') }]);
});

it.each([
  ['', 'truncated', /empty input/],
  ['id,name\n1,a\n', 'mismatch', /no column "price"/],
  ['id,name,price,id\n', 'mismatch', /two columns called "id"/],
  ['id,name,price\n1,a,\n', 'mismatch', /rows\[0\].price: expected f64, found an empty cell/],
  ['id,name,price\n1,a,n/a\n', 'mismatch', /nullText/],
  ['id,name,price\n1,a,"1,234"\n', 'mismatch', /ambiguous.*decimal/],
  ['id,name,price\n1.5,a,1\n', 'range', /rows\[0\].id/],
  ['id,name,price\n1,a\n', 'malformed', /shortRows/],
  ['id,name,price\n1,"a,1\n', 'truncated', /never closed/],
  ['id,name,price\n1,"a"b,1\n', 'malformed', /closing quote/],
])('refuses %j', async (text, code, message) => {
  await expect(read(text, Row)).rejects.toMatchObject({ code, message: expect.stringMatching(message) as string });
});

it.each([
  [{ header: false }, '1,x\n', [{ column1: 1, column2: 'x' }]],
  [{ skipLines: 1 }, 'x,y\r\na,b\n1,2\n', [{ a: 1, b: 2 }]],
  [
    { nullText: 'NA' },
    'a,b\nNA,"NA"\n1,NA\n',
    [
      { a: null, b: 'NA' },
      { a: 1, b: null },
    ],
  ],
  [
    { shortRows: true },
    'a,b\n1\n2,3\n',
    [
      { a: 1, b: null },
      { a: 2, b: 3 },
    ],
  ],
  [
    { blankRows: 'keep' },
    'a,b\r\n1,2\r\n,\r\n',
    [
      { a: 1, b: 2 },
      { a: null, b: null },
    ],
  ],
  [{ trim: true }, 'a,b\n x ," y "\n', [{ a: 'x', b: ' y ' }]],
  [{ escapeFormulas: false }, "a\n'=1\n", [{ a: "'=1" }]],
] as const)('follows %j', async (options, text, rows) => {
  expect(await read(text, undefined, options)).toEqual(rows);
});

it.each([{ delimiter: ',,' }, { delimiter: '"' }, { encoding: 'klingon' }, { dateOrder: 'ymd' }, { skipLines: -1 }])(
  'refuses the option %j',
  (options) => {
    expect(() => tsv.codec(Row, options as never)).toThrow(expect.objectContaining({ code: 'argument' }));
  },
);

it('yields rows before the stream ends, and stops its source when the reader stops', async () => {
  let closed = false;
  async function* source() {
    try {
      yield bytesOf(CLEAN);
      await new Promise(() => undefined);
    } finally {
      closed = true;
    }
  }
  for await (const batch of csv.codec(Row).decodeStream(source())) {
    expect(batch.toRows()).toEqual(ROWS);
    break;
  }
  expect(closed).toBe(true);
});
