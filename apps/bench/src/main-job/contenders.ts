import { join } from 'node:path';
import { binaryParser, msgpackr, pbf, protobufjs } from './peers.js';
import type { Delay } from './totals.js';

/** The peers are those that lead the benchmarks at decoding these flights one message at a time. */
export const FORMATS = {
  msgpack: { title: 'MessagePack', peers: ['msgpackr'] },
  protobuf: { title: 'Protobuf', peers: ['protobufjs', 'pbf'] },
  csharp: { title: 'C# structs', peers: ['binary-parser'] },
} as const;

export type Format = keyof typeof FORMATS;

/** Each one's way from a file to the mean delays. */
export const JOBS = {
  Byteloom: async (path: string, format: Format): Promise<Delay[]> =>
    (await import('./byteloom.js')).meanDelays(path, format),
  msgpackr,
  protobufjs,
  pbf,
  'binary-parser': binaryParser,
};

export type Library = keyof typeof JOBS;

export const inputPath = (folder: string, format: Format): string => join(folder, `flights.${format}`);
