import { arrow } from '@byteloom/arrow';
import type { Format } from '@byteloom/core';
import { csharp } from '@byteloom/csharp';
import { csv } from '@byteloom/csv';
import { json, ndjson } from '@byteloom/json';
import { msgpack } from '@byteloom/msgpack';
import { parquet } from '@byteloom/parquet';
import { protobuf } from '@byteloom/protobuf';

/** A format's options, as the page's controls give them. */
export type Options = Record<string, string | number | boolean>;

/** The formats, each with its title. */
export const FORMATS = new Map<Format, string>([
  [csharp, 'C# structs'],
  [msgpack, 'MessagePack'],
  [protobuf, 'Protobuf'],
  [csv, 'CSV'],
  [json, 'JSON'],
  [ndjson, 'NDJSON'],
  [arrow, 'Arrow'],
  [parquet, 'Parquet'],
]);

export const formatNamed = (name: string): Format => [...FORMATS.keys()].find((format) => format.name === name)!;
