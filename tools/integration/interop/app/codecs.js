import { t } from '@byteloom/core';
import { csharp } from '@byteloom/csharp';
import { csv } from '@byteloom/csv';
import { json, ndjson } from '@byteloom/json';
import { msgpack } from '@byteloom/msgpack';
import { protobuf } from '@byteloom/protobuf';

const Flight = t.struct({ id: t.i32, note: t.hint(t.string, { csharp: { length: 32 } }) });

export const codecs = Object.fromEntries(
  Object.entries({ msgpack, protobuf, csharp, ndjson, csv, json }).map(([name, format]) => [
    name,
    format.codec(Flight),
  ]),
);
