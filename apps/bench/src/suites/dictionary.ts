import { t, Table, type Column } from '@byteloom/core';
import { DATA, type Source } from '../codecs/data.js';
import { faster, like, type Case, type Group } from '../plan.js';
import type { Role } from '../results/format.js';
import { assertSame } from '../same.js';

interface Dictionary {
  codes: Int32Array;
  names: readonly string[];
}

type Text = Column<typeof t.string>;

const TIMES = 10;

function throughMap(column: Text): Dictionary {
  const [strings, known] = [column.toArray(), new Map<string, number>()];
  const codes = new Int32Array(strings.length);
  for (let row = 0; row < strings.length; row++) {
    let code = known.get(strings[row]!);
    if (code === undefined) known.set(strings[row]!, (code = known.size));
    codes[row] = code;
  }
  return { codes, names: [...known.keys()] };
}

export function dictionaryGroup(source: Source): Group {
  const id = 'tables/origins-200k/dictionary';
  async function origins() {
    const once = (await DATA['flights-20k'].rows(source)).map(({ origin }) => origin as string);
    return Array.from({ length: once.length * TIMES }, (_, row) => once[row % once.length]!);
  }
  async function check({ codes, names }: Dictionary) {
    const expected = await origins();
    assertSame([names, Array.from(codes, (code) => names[code])], [[...new Set(expected)], expected]);
  }
  const caseOf = (name: string, label: string, role: Role, encode: (column: Text) => Dictionary): Case => ({
    id: `${id}/${name}`,
    label,
    role,
    async open() {
      const column = Table.fromColumns(t.struct({ origin: t.string }), { origin: await origins() }).column('origin');
      return { run: () => encode(column), check, items: column.length };
    },
  });
  const map = caseOf('map', 'a Map over its strings', 'native', throughMap);
  return {
    id,
    suite: 'tables',
    title: 'A text column to a dictionary: 200,000 airport codes',
    subject: caseOf('byteloom', 'Byteloom', 'byteloom', (column) => column.toDictionary()),
    rivals: [like(map)],
    targets: [faster(1, map.id)],
  };
}
