import { decodeMessages, Table, type Codec } from '@byteloom/core';
import { numberColumns, rowsOfColumns, textColumn, type Columns } from '../codecs/columns.js';
import { DATA, type DataSet, type Row, type Source } from '../codecs/data.js';
import { protoOf } from '../codecs/declarations.js';
import { CONTENDERS, WIRES, type ContenderName } from '../codecs/registry.js';
import { faster, like, type Case, type Group } from '../plan.js';
import { assertSame } from '../same.js';

const COUNT = 100_000;

type Decode = (bytes: Uint8Array) => Row;

// What a peer's user writes. Each object goes straight into the columns, so it dies young and costs little to collect.
const FILLS = {
  'flights-200k'(messages: Uint8Array[], decode: Decode): Columns {
    const { length } = messages;
    const [delay, distance, time] = [new Int16Array(length), new Uint16Array(length), new Float64Array(length)];
    for (let i = 0; i < length; i++) {
      const row = decode(messages[i]!);
      delay[i] = row.delay as number;
      distance[i] = row.distance as number;
      time[i] = row.time as number;
    }
    return numberColumns(delay, distance, time);
  },

  'flights-20k'(messages: Uint8Array[], decode: Decode): Columns {
    const { length } = messages;
    const [delay, distance] = [new Int16Array(length), new Uint16Array(length)];
    const [date, origin, destination] = [Array<string>(length), Array<string>(length), Array<string>(length)];
    for (let i = 0; i < length; i++) {
      const row = decode(messages[i]!);
      date[i] = row.date as string;
      delay[i] = row.delay as number;
      distance[i] = row.distance as number;
      origin[i] = row.origin as string;
      destination[i] = row.destination as string;
    }
    const numbers = numberColumns(delay, distance).children!;
    return { length, children: [textColumn(date), ...numbers, textColumn(origin), textColumn(destination)] };
  },
};

interface Setup {
  title: string;
  peers: ContenderName[];
  codecOf(data: DataSet, source: Source): Promise<Codec>;
}

const FORMATS: Record<'msgpack' | 'protobuf', Setup> = {
  msgpack: {
    title: 'MessagePack',
    peers: ['msgpackr', 'msgpack-js'],
    codecOf: async ({ schema }) => (await import('@byteloom/msgpack')).msgpack.codec(schema),
  },
  protobuf: {
    title: 'Protocol Buffers',
    peers: ['pbf', 'protobufjs', 'protobuf-es'],
    async codecOf(data, source) {
      const { parseProto, protobuf } = await import('@byteloom/protobuf');
      return protobuf.codec(parseProto(protoOf(data, source)).Row!);
    },
  },
};

function groupOf(source: Source, format: keyof typeof FORMATS, dataName: keyof typeof FILLS): Group {
  const [id, data, { title, peers, codecOf }] = [`${format}/${dataName}/messages`, DATA[dataName], FORMATS[format]];
  async function rows(): Promise<Row[]> {
    const all = await data.rows(source);
    return Array.from({ length: COUNT }, (_, index) => all[index % all.length]!);
  }
  const write = async () => (await rows()).map((await WIRES[format]())(data, source).writeOne!);
  const input = () => source.cached(`${format}-${dataName}-separate`, write);

  async function readerOf(name: ContenderName): Promise<(messages: Uint8Array[]) => Table | Columns> {
    if (name === 'byteloom') {
      const codec = await codecOf(data, source);
      return (messages) => decodeMessages(codec, messages);
    }
    const { decode } = (await CONTENDERS[name].load(format, dataName))(data, source);
    return (messages) => FILLS[dataName](messages, decode as Decode);
  }

  function caseOf(name: ContenderName): Case {
    const { label, role } = CONTENDERS[name];
    return {
      id: `${id}/${name}`,
      label: role === 'peer' ? `${label}, then columns` : label,
      role,
      prepareInput: input,
      async open() {
        const [messages, read] = [await input(), await readerOf(name)];
        const rowsOf = (result: unknown) =>
          result instanceof Table ? result.toRows() : rowsOfColumns(data.schema, result as Columns);
        return {
          run: () => read(messages),
          items: COUNT,
          bytes: () => messages.reduce((sum, { length }) => sum + length, 0),
          check: async (result) => assertSame(rowsOf(result), await rows()),
        };
      },
    };
  }

  const rivals = peers.map(caseOf);
  return {
    id,
    suite: format,
    title: `${title} to a table: 100,000 separate messages (${dataName === 'flights-20k' ? 'text' : 'numbers'})`,
    subject: caseOf('byteloom'),
    rivals: rivals.map(like),
    targets: [faster(4, ...rivals.map((rival) => rival.id))],
  };
}

/** One buffer a message, as a Kafka or WebSocket client hands them over, into columns. */
export const messageGroups = (source: Source): Group[] =>
  (['msgpack', 'protobuf'] as const).flatMap((format) =>
    (['flights-200k', 'flights-20k'] as const).map((data) => groupOf(source, format, data)),
  );
