import { Table } from '@byteloom/core';
import type { Case, Trial } from '../plan.js';
import { assertSame } from '../same.js';
import { copyToColumns, rowsOfColumns, type Columns } from './columns.js';
import type { Operations } from './contract.js';
import { DATA, type DataName, type DataSet, type Row, type Source } from './data.js';
import { CONTENDERS, WIRES, type ContenderName, type WireName } from './registry.js';

export type Job = 'to-table' | 'to-view' | 'to-rows' | 'from-table' | 'from-rows' | 'decode' | 'encode';

/** How many different records the one-message jobs go through, so that no cache holds the answer. */
const MESSAGES = 1000;

const totalLength = (parts: Uint8Array[]) => parts.reduce((sum, part) => sum + part.length, 0);

/** A data set on a wire. Nothing is kept, so the source rows are not on the heap while a decoder is timed. */
export function inputOf(source: Source, wireName: WireName, dataName: DataName) {
  const data: DataSet = DATA[dataName];
  const wire = async () => (await WIRES[wireName]())(data, source);
  const rows = () => data.rows(source);
  const someRows = async () => (await rows()).slice(0, MESSAGES);
  const key = `${wireName}-${dataName}`;
  return {
    data,
    wire,
    rows,
    someRows,
    bytes: async () => (await source.cached(key, async () => [(await wire()).write(await rows())]))[0]!,
    messages: async () =>
      data.protobuf?.messages(source) ??
      source.cached(`${key}-messages`, async () => (await someRows()).map((await wire()).writeOne!)),
  };
}

type Input = ReturnType<typeof inputOf> & { loose?: boolean };

/** A trial whose size is known only once its result has been checked against the source rows. */
function decoding(input: Input, bytes: Uint8Array, run: () => unknown, rowsOf: (result: unknown) => unknown): Trial {
  const trial: Trial = {
    run,
    items: 0,
    bytes: () => bytes.length,
    async check(result) {
      const rows = await input.rows();
      assertSame(rowsOf(result), rows, input.loose);
      trial.items = rows.length;
    },
  };
  return trial;
}

const encoding = (input: Input, items: number, run: () => Uint8Array): Trial<Uint8Array> => ({
  run,
  items,
  bytes: (bytes) => bytes.length,
  check: async (bytes) => assertSame((await input.wire()).read(bytes), await input.rows(), input.loose),
});

const rowsOfTable = (schema: DataSet['schema'], table: unknown) =>
  table instanceof Table ? table.toRows() : rowsOfColumns(schema, table as Columns);

const JOBS: Record<Job, (input: Input, operations: Operations) => Promise<Trial>> = {
  async 'to-table'(input, { toTable, toRows }) {
    const [bytes, { schema }] = [await input.bytes(), input.data];
    const run = toTable ? () => toTable(bytes) : () => copyToColumns(schema, toRows!(bytes) as Row[]);
    return decoding(input, bytes, run, (table) => rowsOfTable(schema, table));
  },
  async 'to-view'(input, { toView }) {
    const [bytes, { schema }] = [await input.bytes(), input.data];
    const run = () => toView!(bytes);
    return decoding(input, bytes, run, (table) => {
      const columns =
        table instanceof Table ? schema.fields.map(({ name }) => table.column(name)) : (table as Columns).children!;
      for (const { values, data } of columns as { values?: Uint8Array; data?: Uint8Array }[]) {
        if ((data ?? values)?.buffer !== bytes.buffer) throw new Error('a column is not a view of the input');
      }
      return rowsOfTable(schema, table);
    });
  },
  async 'to-rows'(input, { toRows }) {
    const bytes = await input.bytes();
    const run = () => toRows!(bytes);
    return decoding(input, bytes, run, (rows) => rows);
  },
  async 'from-table'(input, { fromTable, tableOf, schema = input.data.schema }) {
    const rows = await input.rows();
    const table = tableOf ? tableOf(rows) : Table.fromRows(schema, rows);
    return encoding(input, rows.length, () => fromTable!(table));
  },
  async 'from-rows'(input, { fromRows, adopt }) {
    const rows = adopt ? (await input.rows()).map(adopt) : await input.rows();
    return encoding(input, rows.length, () => fromRows!(rows));
  },
  async decode(input, { decode }) {
    const messages = await input.messages();
    return {
      run: () => messages.map((message) => decode!(message)),
      items: messages.length,
      bytes: () => totalLength(messages),
      check: async (rows) => assertSame(rows, await input.someRows(), !!input.data.protobuf),
    };
  },
  async encode(input, { decode, encode, adopt = (row) => row }) {
    // Real messages have no neutral form as objects, so each library writes what it read.
    const rows = input.data.protobuf
      ? (await input.messages()).map((message) => decode!(message) as Row)
      : (await input.someRows()).map(adopt);
    const trial: Trial<Uint8Array[]> = {
      run: () => rows.map((row) => encode!(row)),
      items: rows.length,
      bytes: totalLength,
      check: async (messages) => assertSame(messages.map((await input.wire()).readOne!), await input.someRows()),
    };
    return trial;
  },
};

const WIRE_NOTES: Partial<Record<WireName, string>> = {
  'msgpack-reordered': ', keys reversed',
  'msgpack-map16': ', 16-bit map lengths',
};

export function codecCase(source: Source, wire: WireName, data: DataName, job: Job, name: ContenderName): Case {
  const { label, role, load } = CONTENDERS[name];
  const input = inputOf(source, wire, data);
  const copies = job === 'to-table' && role === 'peer' && wire !== 'arrow';
  return {
    id: `${wire}/${data}/${job}/${name}`,
    label: `${label}${copies ? ', then columns' : ''}${WIRE_NOTES[wire] ?? ''}`,
    role: WIRE_NOTES[wire] ? 'variant' : role,
    prepareInput: job === 'decode' ? input.messages : job.startsWith('to-') ? input.bytes : undefined,
    async open() {
      const create = await load(wire.split('-')[0]!, data);
      const start = performance.now();
      const operations = create(input.data, source);
      const setupTime = performance.now() - start;
      return Object.assign(await JOBS[job]({ ...input, loose: operations.dropsNulls }, operations), { setupTime });
    },
  };
}

/** The floor for any codec: the same bytes into new memory. */
export function copyCase(source: Source, wire: WireName, data: DataName): Case {
  const input = inputOf(source, wire, data);
  return {
    id: `${wire}/${data}/copy/memory`,
    label: 'memory copy',
    role: 'native',
    prepareInput: input.bytes,
    async open() {
      const bytes = new Uint8Array(await input.bytes());
      return {
        run: () => bytes.slice(),
        items: (await input.rows()).length,
        bytes: () => bytes.length,
        check: (copy) => assertSame(copy, bytes),
      };
    },
  };
}
