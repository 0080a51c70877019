import type { Table } from '@byteloom/core';
import type { Role } from '../results/format.js';
import type { Factory, Operations, Wire } from './contract.js';
import { releasingLast } from './releasing.js';

// Everything loads on demand, so that a case's process holds only the library it measures.
const msgpackWires = () => import('./wires/msgpack.js');

export const WIRES = {
  msgpack: async () => (await msgpackWires()).standard,
  'msgpack-reordered': async () => (await msgpackWires()).reordered,
  'msgpack-map16': async () => (await msgpackWires()).map16,
  'msgpack-records': async () => (await msgpackWires()).records,
  protobuf: async () => (await import('./wires/protobuf.js')).protobuf,
  csharp: async () => (await import('./wires/struct.js')).struct,
  json: async () => (await import('./wires/json.js')).json,
  csv: async () => (await import('./contenders/papaparse.js')).csv,
  arrow: async () => (await import('./contenders/apache-arrow.js')).arrow,
} satisfies Record<string, () => Promise<Factory<Wire>>>;

export type WireName = keyof typeof WIRES;

interface Contender {
  label: string;
  role: Role;
  /** `format` is the first word of the wire's name. */
  load(format: string, data: string): Promise<Factory<Operations>>;
}

const ADAPTERS = {
  msgpack: () => import('./contenders/byteloom-msgpack.js'),
  protobuf: () => import('./contenders/byteloom-protobuf.js'),
  csharp: () => import('./contenders/byteloom-csharp.js'),
  json: () => import('./contenders/byteloom-json.js'),
  csv: () => import('./contenders/byteloom-csv.js'),
  arrow: () => import('./contenders/byteloom-arrow.js'),
};

const byteloom = (label: string, role: Role, settings: { generate?: boolean; shared?: boolean }): Contender => ({
  label,
  role,
  load: async (format) => (await ADAPTERS[format as keyof typeof ADAPTERS]()).adapter(settings),
});
const peer = (label: string, load: Contender['load']): Contender => ({ label, role: 'peer', load });

/** The quickest way to a table that owns its memory, for a library that only makes views. */
const copying = ({ label, load }: Contender): Contender =>
  peer(`${label}, on a copy of the bytes`, async (format, data) => {
    const create = await load(format, data);
    return (...args) => {
      const { toView } = create(...args);
      return { toTable: (bytes) => toView!(new Uint8Array(bytes)) };
    };
  });

const apacheArrow = peer('apache-arrow', async () => (await import('./contenders/apache-arrow.js')).apacheArrow);
const flechette = peer('flechette', async () => (await import('./contenders/flechette.js')).flechette);
const shared = byteloom('Byteloom, shared and not released', 'variant', { shared: true });

export const CONTENDERS = {
  byteloom: byteloom('Byteloom', 'byteloom', {}),
  plain: byteloom('Byteloom, plain path', 'variant', { generate: false }),
  shared,
  released: {
    label: 'Byteloom, shared and released',
    role: 'byteloom',
    async load(format: string, data: string): Promise<Factory<Operations>> {
      const create = await shared.load(format, data);
      return (...args) => ({ toTable: releasingLast(create(...args).toTable as (bytes: Uint8Array) => Table) });
    },
  },
  pooled: { label: 'Byteloom, pooled output', role: 'variant', load: async () => (await ADAPTERS.msgpack()).pooled },
  schemaless: {
    label: 'Byteloom, no schema',
    role: 'byteloom',
    load: async () => (await ADAPTERS.msgpack()).schemaless,
  },
  msgpackr: peer('msgpackr', async () => (await import('./contenders/msgpackr.js')).standard),
  records: peer('msgpackr, record mode', async () => (await import('./contenders/msgpackr.js')).records),
  'msgpack-js': peer('@msgpack/msgpack', async () => (await import('./contenders/msgpack-js.js')).msgpackJs),
  protobufjs: peer('protobufjs', async () => (await import('./contenders/protobufjs.js')).protobufjs),
  pbf: peer('pbf', async () => (await import('./contenders/pbf.js')).pbf),
  'protobuf-es': peer('@bufbuild/protobuf', async () => (await import('./contenders/protobuf-es.js')).protobufEs),
  'binary-parser': peer('binary-parser', async () => (await import('./contenders/binary-parser.js')).binaryParser),
  builtin: peer('JSON', async () => (await import('./contenders/builtin-json.js')).builtinJson),
  papaparse: peer('Papa Parse', async () => (await import('./contenders/papaparse.js')).papaparse),
  udsv: peer('udsv', async () => (await import('./contenders/udsv.js')).udsv),
  'apache-arrow': apacheArrow,
  'apache-arrow-copy': copying(apacheArrow),
  flechette,
  'flechette-copy': copying(flechette),
  'hand-written': {
    label: 'hand-written loop',
    role: 'native',
    async load(format: string, data: string): Promise<Factory<Operations>> {
      if (data === 'telemetry') return (await import('./contenders/hand-telemetry.js')).packets;
      return (await import('./contenders/hand-flights.js'))[format as 'msgpack' | 'protobuf' | 'csharp'];
    },
  },
} satisfies Record<string, Contender>;

export type ContenderName = keyof typeof CONTENDERS;
