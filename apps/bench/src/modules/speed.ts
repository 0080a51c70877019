import type { Codec, Schema, Table } from '@byteloom/core';
import { inputOf } from '../codecs/cases.js';
import { DATA, type Source } from '../codecs/data.js';
import { like, within, type Case, type Group, type Trial } from '../plan.js';
import { assertSame } from '../same.js';

/** The formats that have generated modules, and how to make the same codec at run time. */
export const FORMATS = {
  msgpack: { title: 'MessagePack', load: async () => (await import('@byteloom/msgpack')).msgpack },
  protobuf: { title: 'Protobuf', load: async () => (await import('@byteloom/protobuf')).protobuf },
  csharp: { title: 'C# structs', load: async () => (await import('@byteloom/csharp')).csharp },
  json: { title: 'JSON', load: async () => (await import('@byteloom/json')).json },
};

export type FormatName = keyof typeof FORMATS;

/** The record that every module holds, as `Row`. `Rows` holds many. */
export const SUBJECT = 'flights-20k';

/** What `byteloom generate` wrote. Without `--tables`, its codecs have only `encode` and `decode`. */
export type Generated = Record<'Row' | 'Rows', Schema> & Record<'RowCodec' | 'RowsCodec', Codec>;

export type Loader = (format: FormatName, tables: boolean) => Promise<Generated>;

/** The protobuf libraries whose generated code needs no eval. */
export const STATIC_PEERS = { 'protobufjs-static': 'protobufjs, static code', 'pbf-static': 'pbf, static code' };

export type StaticPeer = keyof typeof STATIC_PEERS;

/** Gives a peer's generated code behind codecs that have only `encode` and `decode`. */
export type PeerLoader = (name: StaticPeer) => Promise<Pick<Generated, 'RowCodec' | 'RowsCodec'>>;

type Input = ReturnType<typeof inputOf>;

interface Job {
  title: string;
  type: 'Row' | 'Rows';
  tables?: boolean;
  /** `plain` is the same codec on the plain path. */
  open(codec: Codec, input: Input, plain: () => Promise<Codec>): Promise<Trial>;
}

const ROW_COUNT = 20_000;
const COLUMNS = ['delay', 'origin'];

const JOBS: Record<string, Job> = {
  'to-rows': {
    title: 'to row objects',
    type: 'Rows',
    async open(codec, input) {
      const bytes = await input.bytes();
      return {
        run: () => codec.decode(bytes),
        items: ROW_COUNT,
        bytes: () => bytes.length,
        // Protobuf has a message around the list.
        check: async (value) => assertSame((value as { rows?: unknown }).rows ?? value, await input.rows()),
      };
    },
  },
  decode: {
    title: 'decoding one message a call',
    type: 'Row',
    async open(codec, input) {
      const messages = await input.messages();
      return {
        run: () => messages.map((message) => codec.decode(message)),
        items: messages.length,
        check: async (rows) => assertSame(rows, await input.someRows()),
      };
    },
  },
  encode: {
    title: 'encoding one message a call',
    type: 'Row',
    async open(codec, input, plain) {
      const rows = await input.someRows();
      return {
        run: () => rows.map((row) => codec.encode(row)),
        items: rows.length,
        // The peers that read the other suites' output need eval.
        async check(messages) {
          const reader = await plain();
          assertSame(
            (messages as Uint8Array[]).map((message) => reader.decode(message)),
            rows,
          );
        },
      };
    },
  },
  'to-columns': {
    title: 'to a table of two of its five columns',
    type: 'Row',
    tables: true,
    async open(codec, input) {
      const bytes = await input.bytes();
      return {
        run: () => codec.decodeTable(bytes, { columns: COLUMNS }),
        items: ROW_COUNT,
        bytes: () => bytes.length,
        async check(table) {
          const expected = (await input.rows()).map(({ delay, origin }) => ({ delay, origin }));
          assertSame((table as Table).toRows(), expected);
        },
      };
    },
  },
};

/** A generated module where eval is forbidden, against the same codec compiled at run time and the peers' static code. */
export function speedGroups(source: Source, load: Loader, loadPeer: PeerLoader): Group[] {
  function group(format: FormatName, name: string, { title, type, tables = false, open }: Job): Group {
    const [id, input] = [`modules/${format}/${name}`, inputOf(source, format, SUBJECT)];
    const made = async (generate: boolean) =>
      (await FORMATS[format].load()).codec((await load(format, tables))[type], { generate });
    const prepareInput = () => Promise.all([load(format, tables), input.bytes(), input.messages()]);
    const subject: Case = {
      id: `${id}/byteloom`,
      label: 'Byteloom, generated module without eval',
      role: 'byteloom',
      noEval: true,
      prepareInput,
      open: async () => open((await load(format, tables))[`${type}Codec`], input, () => made(false)),
    };
    const compiled: Case = {
      id: `${id}/compiled`,
      label: 'Byteloom, compiled at run time',
      role: 'variant',
      prepareInput,
      open: async () => open(await made(true), input, () => made(false)),
    };
    const peerOf = (peer: StaticPeer): Case => ({
      id: `${id}/${peer}`,
      label: STATIC_PEERS[peer],
      role: 'peer',
      noEval: true,
      prepareInput: () => Promise.all([loadPeer(peer), prepareInput()]),
      open: async () => open((await loadPeer(peer))[`${type}Codec`], input, () => made(false)),
    });
    const peers = format === 'protobuf' && !tables ? (Object.keys(STATIC_PEERS) as StaticPeer[]).map(peerOf) : [];
    return {
      id,
      suite: 'modules',
      title: `${FORMATS[format].title} ${title}, without eval: ${DATA[SUBJECT].about}`,
      subject,
      rivals: [compiled, ...peers].map(like),
      targets: [within(1.1, compiled.id)],
    };
  }
  return (Object.keys(FORMATS) as FormatName[]).flatMap((format) =>
    Object.entries(JOBS).map(([name, job]) => group(format, name, job)),
  );
}
