import { codecCase, copyCase, type Job } from '../codecs/cases.js';
import { DATA, type DataName, type Source } from '../codecs/data.js';
import type { ContenderName, WireName } from '../codecs/registry.js';
import { faster, like, unlike, within, type Case, type Group } from '../plan.js';
import { CODEC_TARGETS, HAND_WRITTEN_TARGETS } from './codec-targets.js';
import { unionGroup } from './unions.js';
import { viewGroups } from './views.js';

const TITLES: Record<Job, string> = {
  'to-table': 'to a table',
  'to-view': 'to a view of the input',
  'to-rows': 'to row objects',
  'from-table': 'from a table',
  'from-rows': 'from row objects',
  decode: 'decoding one message a call',
  encode: 'encoding one message a call',
};

interface Suite {
  title: string;
  peers: ContenderName[];
  data: Partial<Record<DataName, Job[]>>;
}

const BULK: Job[] = ['to-table', 'to-rows', 'from-table', 'from-rows'];
const SINGLE: Job[] = ['decode', 'encode'];
const COMMON = { 'flights-200k': BULK, 'flights-20k': [...BULK, ...SINGLE] };
const TABLES: Suite['data'] = { 'flights-20k': ['to-table', 'from-table'] };

const SUITES = {
  msgpack: {
    title: 'MessagePack',
    peers: ['msgpackr', 'msgpack-js'],
    data: { ...COMMON, movies: BULK, earthquakes: BULK, places: ['to-table', 'to-rows', 'from-rows'] },
  },
  protobuf: {
    title: 'Protobuf',
    peers: ['protobufjs', 'pbf', 'protobuf-es'],
    data: { ...COMMON, movies: BULK, earthquakes: BULK, tiles: SINGLE },
  },
  csharp: {
    title: 'C# structs',
    peers: ['binary-parser'],
    data: { ...COMMON, telemetry: BULK, movies: ['to-table', 'from-rows'], earthquakes: ['to-table', 'from-rows'] },
  },
  json: { title: 'JSON', peers: ['builtin'], data: TABLES },
  csv: { title: 'CSV', peers: ['udsv', 'papaparse'], data: TABLES },
  arrow: {
    title: 'Arrow',
    peers: ['flechette', 'apache-arrow'],
    data: { 'flights-20k': ['to-table', 'to-view', 'from-table', 'from-rows'] },
  },
} satisfies Record<string, Suite>;

type Format = keyof typeof SUITES;

const GROWTH = { 'flights-hundredth': 1, 'flights-tenth': 10, 'flights-200k': 100 };

/** The peers that can do a job. */
function peersAt(format: Format, data: DataName, job: Job): ContenderName[] {
  const { peers }: Suite = SUITES[format];
  const reads = /^to|decode/.test(job);
  // binary-parser only reads, and here only fixed layouts.
  if (format === 'csharp' && !(reads && 'struct' in DATA[data])) return [];
  // Byteloom's table owns its memory, so theirs must too.
  if (format === 'arrow' && job === 'to-table') return ['flechette-copy', 'apache-arrow-copy'];
  return peers.filter((peer) => reads || peer !== 'udsv');
}

const idsOf = (rivals: Group['rivals']) => rivals.map((rival) => rival.case.id);

export function codecGroups(source: Source): Group[] {
  function group(format: Format, data: DataName, job: Job, subject: Case, rivals: Group['rivals'], note = ''): Group {
    const id = `${format}/${data}/${job}${note && `-${note.replaceAll(' ', '-')}`}`;
    const scale = job === 'to-table' && !note ? GROWTH[data as keyof typeof GROWTH] : undefined;
    const title = format === 'csharp' && !('struct' in DATA[data]) ? 'C# BinaryWriter' : SUITES[format].title;
    const growth = scale ? { series: `${title} to a table, from 2,000 flights`, scale } : undefined;
    const full = `${title} ${TITLES[job]}${note && `, ${note}`}: ${DATA[data].about}`;
    return { id, suite: format, title: full, subject, rivals, targets: [], growth };
  }

  function compare(format: Format, data: DataName, job: Job): Group {
    const on = (name: ContenderName, doing = job, wire: WireName = format) =>
      codecCase(source, wire, data, doing, name);
    const rowJob = job.replace('table', 'rows') as Job;
    const isTable = job !== rowJob;
    const binary = ['msgpack', 'protobuf', 'csharp'].includes(format);
    const able = peersAt(format, data, job);
    const handWritten = data === 'flights-200k' ? isTable : data === 'telemetry' && job === 'to-table';
    // Only Arrow's peers write from columns. The others start from row objects that are already made.
    const peerJob = job === 'from-table' && format !== 'arrow' ? rowJob : job;
    // pbf reads a null as zero and writes a zero as null.
    const differs = (peer: ContenderName) => peer === 'pbf' && !data.startsWith('flights');
    const peerRivals = able.map((peer) => (peerJob !== job || differs(peer) ? unlike : like)(on(peer, peerJob)));

    const rivals = [
      ...peerRivals,
      format === 'msgpack' && job.endsWith('-rows') && unlike(on('records', job, 'msgpack-records')),
      binary && data !== 'tiles' && (!isTable || able.length === 0) && unlike(on('builtin', rowJob, 'json')),
      format === 'msgpack' && job === 'encode' && unlike(on('pooled')),
      handWritten && like(on('hand-written')),
      isTable && unlike(copyCase(source, format, data)),
      // The plain path reads and writes a value the same way for rows and tables, so one data set shows every job.
      binary && (data === 'flights-20k' || /to-table|from-rows|code/.test(job)) && like(on('plain')),
    ].filter((rival) => !!rival);
    const comparison = group(format, data, job, on('byteloom'), rivals);
    const [speed, time] = [CODEC_TARGETS[comparison.id], HAND_WRITTEN_TARGETS[comparison.id]];
    if (speed) comparison.targets.push(faster(speed, ...idsOf(peerRivals)));
    if (time) comparison.targets.push(within(time, on('hand-written').id));
    return comparison;
  }

  function smaller(format: Format, data: DataName): Group {
    const on = (name: ContenderName) => codecCase(source, format, data, 'to-table', name);
    const rivals = [...SUITES[format].peers, 'hand-written' as const].map((name) => like(on(name)));
    return group(format, data, 'to-table', on('byteloom'), rivals);
  }

  /** Shared columns that are released, against ordinary ones. */
  function shared(format: Format, data: DataName): Group {
    const on = (name: ContenderName) => codecCase(source, format, data, 'to-table', name);
    const ordinary: Case = {
      ...on('byteloom'),
      id: `${format}/${data}/to-table/unshared`,
      label: 'Byteloom, not shared',
      role: 'variant',
    };
    const comparison = group(format, data, 'to-table', on('released'), [like(ordinary), like(on('shared'))], 'shared');
    return { ...comparison, targets: [within(1.25, ordinary.id)] };
  }

  /** Byteloom on other MessagePack bytes or without a schema, held to a bound on its time. */
  function unusual(
    data: DataName,
    job: Job,
    note: string,
    subject: Case,
    names: ContenderName[],
    bound: number,
  ): Group {
    const rivals = names.map((name) =>
      (name === 'byteloom' ? unlike : like)(codecCase(source, 'msgpack', data, job, name)),
    );
    return { ...group('msgpack', data, job, subject, rivals, note), targets: [within(bound, ...idsOf(rivals))] };
  }
  const otherBytes = (wire: WireName, note: string, data: DataName, job: Job) =>
    unusual(data, job, note, codecCase(source, wire, data, job, 'byteloom'), ['byteloom'], 2);
  const noSchema = (data: DataName, job: Job) =>
    unusual(data, job, 'no schema', codecCase(source, 'msgpack', data, job, 'schemaless'), SUITES.msgpack.peers, 1.3);

  const extras: Partial<Record<Format, Group[]>> = {
    msgpack: [
      unionGroup(source),
      shared('msgpack', 'flights-20k'),
      otherBytes('msgpack-reordered', 'keys reversed', 'flights-200k', 'to-table'),
      otherBytes('msgpack-reordered', 'keys reversed', 'flights-20k', 'to-rows'),
      otherBytes('msgpack-reordered', 'keys reversed', 'movies', 'to-table'),
      otherBytes('msgpack-map16', 'long map headers', 'flights-200k', 'to-table'),
      ...(['flights-20k', 'earthquakes'] as const).flatMap((data) => [
        noSchema(data, 'to-rows'),
        noSchema(data, 'from-rows'),
      ]),
    ],
    csharp: viewGroups(source),
  };

  return (Object.entries(SUITES) as [Format, Suite][]).flatMap(([format, suite]) => [
    ...Object.entries(suite.data).flatMap(([data, jobs]) => jobs.map((job) => compare(format, data as DataName, job))),
    ...(extras[format] ?? []),
    ...(suite.data['flights-200k']
      ? [shared(format, 'flights-200k'), smaller(format, 'flights-tenth'), smaller(format, 'flights-hundredth')]
      : []),
  ]);
}
