import type { Standing } from './standings.js';

/** The jobs that people choose a library for, each with the comparisons that show it. */
export const HEADLINE_JOBS = {
  'A large table': [
    'msgpack/flights-200k/to-table',
    'protobuf/flights-200k/to-table',
    'csharp/flights-200k/to-table',
    'csv/flights-20k/to-table',
    'arrow/flights-20k/to-table',
    'msgpack/flights-200k/to-rows',
    'protobuf/flights-200k/to-rows',
    'protobuf/flights-20k/messages',
  ],
  'A nested message': [
    'protobuf/tiles/decode',
    'nested/transit/decode',
    'nested/graph/encode',
    'nested/profile/decode',
  ],
  'A small message': [
    'msgpack/flights-20k/decode',
    'msgpack/flights-20k/encode',
    'protobuf/flights-20k/decode',
    'protobuf/flights-20k/encode',
  ],
  'A first call': ['modules/protobuf/first-call'],
  'No eval': ['modules/protobuf/to-rows', 'modules/protobuf/decode', 'modules/protobuf/encode'],
  'The command': [
    'command/flights-3m/csv-to-ndjson',
    'command/flights-3m/ndjson-to-csv',
    'command/flights-3m/stats-csv',
  ],
  'The pool': [
    'tasks/independent',
    'tasks/tiled',
    'threads/flights-1m/csv-to-table',
    'threads/flights-1m/csv-file-to-table',
  ],
};

/** The headline comparisons that a run has, in the order of their jobs. */
export const chosenJobs = (standings: Standing[]): { job: string; standing: Standing }[] =>
  Object.entries(HEADLINE_JOBS).flatMap(([job, ids]) =>
    ids.flatMap((id) =>
      standings.filter(({ comparison }) => comparison.id === id).map((standing) => ({ job, standing })),
    ),
  );
