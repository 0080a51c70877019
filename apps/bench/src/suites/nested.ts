import { flatten, Table } from '@byteloom/core';
import { codecCase, inputOf } from '../codecs/cases.js';
import type { Source } from '../codecs/data.js';
import { CONTENDERS, WIRES } from '../codecs/registry.js';
import { LIBRARIES } from '../codecs/nested/contenders.js';
import { entities, Entity, stopsByLoop } from '../codecs/nested/flat-stops.js';
import { NESTED } from '../codecs/nested/messages.js';
import { wideRecords } from '../codecs/nested/wide.js';
import { faster, like, unlike, type Case, type Group, type Trial } from '../plan.js';
import type { Role } from '../results/format.js';
import { assertSame } from '../same.js';

const suite = 'nested';

function group(id: string, title: string, factor: number, subject: Case, rivals: Group['rivals']): Group {
  return { id, suite, title, subject, rivals, targets: [faster(factor, ...rivals.map((rival) => rival.case.id))] };
}

const JOBS = {
  'to-table': 'Protobuf to a table',
  decode: 'Protobuf to objects',
  'decode-typed': 'Protobuf to objects with TypedArrays',
  encode: 'Protobuf from objects',
};

/** protobufjs writes the input and reads the output. Against a table the peers stop at objects, which is less work. */
function messageGroup(source: Source, name: keyof typeof NESTED, job: keyof typeof JOBS, factor: number): Group {
  const [id, { about, proto, value, items }] = [`${suite}/${name}/${job}`, NESTED[name]];
  const reference = async () => (await LIBRARIES.protobufjs())(proto);
  const input = async () =>
    (await source.cached(`nested-${name}`, async () => [(await reference()).encode(value())]))[0]!;
  // Each library has its own type for 64 bits, and its own way to show an absent field.
  const check = (found: unknown, expected: unknown = value()) => assertSame(found, expected, true);

  const caseOf = (library: keyof typeof LIBRARIES): Case => ({
    id: `${id}/${library}`,
    label: CONTENDERS[library].label,
    role: CONTENDERS[library].role,
    prepareInput: input,
    async open(): Promise<Trial> {
      const [bytes, compile] = [await input(), await LIBRARIES[library]()];
      const start = performance.now();
      const { decode, encode, toTable } = compile(proto, job === 'decode-typed');
      const common = { items, bytes: () => bytes.length, setupTime: performance.now() - start };
      if (job === 'to-table' && toTable) {
        return {
          ...common,
          run: () => toTable(bytes),
          check: (table: Table) => check(table.toRows(), value().entities),
        };
      }
      if (job !== 'encode') return { ...common, run: () => decode(bytes), check };
      const own = decode(bytes);
      return {
        ...common,
        run: () => encode(own),
        check: async (out: Uint8Array) => check((await reference()).decode(out)),
      };
    },
  });
  const peers = [caseOf('protobufjs'), caseOf('pbf')].map(like);
  return group(id, `${JOBS[job]}: ${about}`, factor, caseOf('byteloom'), peers);
}

function toRowsGroup(source: Source): Group {
  const id = `${suite}/flights-200k/table-to-rows`;
  const { data, rows, bytes } = inputOf(source, 'csharp', 'flights-200k');
  // `toRows` compiles code only in a program whose codecs do.
  const caseOf = (name: 'byteloom' | 'plain'): Case => ({
    id: `${id}/${name}`,
    label: CONTENDERS[name].label,
    role: CONTENDERS[name].role,
    prepareInput: bytes,
    async open() {
      const { toTable } = (await CONTENDERS[name].load('csharp', 'flights-200k'))(data, source);
      const table = toTable!(await bytes()) as Table;
      return {
        run: () => table.toRows(),
        items: table.length,
        check: async (found) => assertSame(found, await rows()),
      };
    },
  });
  const parser = {
    ...codecCase(source, 'csharp', 'flights-200k', 'to-rows', 'binary-parser'),
    id: `${id}/binary-parser`,
  };
  const title = `A table to row objects, beside parsing the bytes: ${data.about}`;
  const rivals = [unlike(parser), like(caseOf('plain'))];
  return { id, suite, title, subject: caseOf('byteloom'), rivals, targets: [faster(1.25, parser.id)] };
}

function wideGroup(source: Source, width: number): Group {
  const [id, data] = [`${suite}/fields-${width}/decode`, wideRecords(width)];
  const rows = () => data.rows(source);
  const input = () =>
    source.cached(`msgpack-fields-${width}`, async () => (await rows()).map((await WIRES.msgpack())().writeOne!));

  const caseOf = (name: 'byteloom' | 'msgpackr'): Case => ({
    id: `${id}/${name}`,
    label: CONTENDERS[name].label,
    role: CONTENDERS[name].role,
    prepareInput: input,
    async open() {
      const [messages, { decode }] = [await input(), (await CONTENDERS[name].load('msgpack', 'wide'))(data, source)];
      return {
        run: () => messages.map((message) => decode!(message)),
        items: messages.length,
        bytes: () => messages.reduce((sum, { length }) => sum + length, 0),
        check: async (found) => assertSame(found, await rows()),
      };
    },
  });
  return group(id, `MessagePack to objects: ${data.about}`, 3, caseOf('byteloom'), [like(caseOf('msgpackr'))]);
}

function flattenGroup(): Group {
  const id = `${suite}/stops/flatten`;
  const caseOf = (
    name: string,
    label: string,
    role: Role,
    prepare: (table: Table<typeof Entity>) => () => unknown,
  ): Case => ({
    id: `${id}/${name}`,
    label,
    role,
    async open() {
      const table = Table.fromRows(Entity, entities());
      const items = table.column('update').child('stops').child('item').length;
      const check = (found: unknown) =>
        assertSame(found instanceof Table ? found.toRows() : found, stopsByLoop(entities()));
      return { run: prepare(table), items, check };
    },
  });
  const subject = caseOf('byteloom', 'Byteloom', 'byteloom', (table) => () => flatten(table, 'update.stops'));
  const fromTable = caseOf(
    'loop',
    'hand-written loop over toRows()',
    'native',
    (table) => () => stopsByLoop(table.toRows()),
  );
  const fromRows = caseOf('ready-rows', 'hand-written loop over rows that are already made', 'native', (table) => {
    const rows = table.toRows();
    return () => stopsByLoop(rows);
  });
  const title = 'A row for each stop time: 30 transit feeds in a table';
  return { id, suite, title, subject, rivals: [like(fromTable), unlike(fromRows)], targets: [faster(1, fromTable.id)] };
}

/** Data that is not flat rows in one buffer. */
export const nestedGroups = (source: Source): Group[] => [
  messageGroup(source, 'transit', 'to-table', 2),
  messageGroup(source, 'transit', 'decode', 1.25),
  messageGroup(source, 'graph', 'decode', 1.25),
  messageGroup(source, 'graph', 'encode', 1.25),
  messageGroup(source, 'profile', 'decode', 0.75),
  messageGroup(source, 'profile', 'decode-typed', 1),
  toRowsGroup(source),
  wideGroup(source, 200),
  wideGroup(source, 1000),
  flattenGroup(),
];
