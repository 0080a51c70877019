import { arrow } from '@byteloom/arrow';
import * as contract from '@byteloom/contract/data';
import { schemaFromJSON, schemaToJSON, t, Table, toHex } from '@byteloom/core';
import type { CodecOptions, Format, Schema } from '@byteloom/core';
import { zeroOf } from '@byteloom/core/plugin';
import { csharp, layoutOf, parseCSharp, printCHeader, printCSharp } from '@byteloom/csharp';
import { csv } from '@byteloom/csv';
import { json, ndjson } from '@byteloom/json';
import { msgpack } from '@byteloom/msgpack';
import { parquet } from '@byteloom/parquet';
import { parseProto, printProto, protobuf } from '@byteloom/protobuf';
import { isDeepStrictEqual } from 'node:util';
import { arrowFiles, duckDbFiles, files, ownFiles } from './files.js';
import { compress } from './lz4.js';
import { messages } from './messages.js';
import { mutateBytes, mutateText, pick, type Random } from './mutate.js';
import { signalr } from './signalr.js';
import { CSHARP, PROTO } from './sources.js';
import { attempt, MUTATIONS, refusal, sample, type Target } from './target.js';

const { cut, outcome, recordSchemas, rowsOf, valuesOf } = contract;

const anyRecord = recordSchemas();
const fixedRecord = recordSchemas({
  leaves: contract.ALL_LEAVES.filter(({ kind }) => !['string', 'bytes', 'any'].includes(kind)),
  containers: ['struct', 'fixed list', 'fixed vector'],
});

function wire<Options extends CodecOptions>(
  format: Format<Options>,
  choices: Options[],
  schemas = anyRecord,
  wrap?: typeof compress,
): Target {
  return async (random, show) => {
    const [schema, options] = [sample(schemas, random)[0]!, pick(random, choices)];
    const codecsOf = (type: Schema) => [true, false].map((generate) => format.codec(type, { ...options, generate }));
    const rows = sample(valuesOf(schema), random, 1 + random(4));
    const codecs = attempt(() => codecsOf(schema));
    const written = attempt(() => codecs && [codecs[0]!.encode(rows[0]), codecs[0]!.encodeTable(rows)]);
    if (!codecs || !written) return;
    const valid = written.map((bytes) => wrap?.(bytes, random) ?? bytes);
    // Input that was never valid would be refused at its first byte, and test nothing.
    codecs[0]!.decodeTable(valid[1]!);
    const untyped = format.infer && attempt(() => codecsOf(t.any));

    for (let round = 0; round < MUTATIONS; round++) {
      const bytes = mutateBytes(pick(random, valid), random);
      show(() => `${JSON.stringify(options)} ${JSON.stringify(JSON.parse(schemaToJSON(schema)))}\n${toHex(bytes)}`);
      for (const pair of untyped ? [codecs, untyped] : [codecs]) {
        const [fast, plain] = pair.map((codec) => [
          outcome(() => codec.decode(bytes)),
          outcome(() => codec.decodeTable(bytes).toRows()),
        ]);
        if (!isDeepStrictEqual(fast, plain)) throw new Error('the generated and the plain path disagree');
      }
      await rowsOf(codecs[0]!.decodeStream(cut(bytes, [1 + random(40) + (bytes.length >> 6)]))).catch(refusal);
      attempt(() => format.infer?.(bytes, options));
    }
  };
}

/** A schema that loads must also be usable, or be refused cleanly, everywhere that schemas go. */
function use(schema: Schema, random: Random): void {
  const format = pick<Format>(random, [msgpack, protobuf, csharp, json]);
  const size = attempt(() => layoutOf(schema, { layout: pick(random, ['marshal', 'memory'] as const) }).size);
  attempt(() => schemaFromJSON(schemaToJSON(schema)));
  attempt(() => pick(random, [printProto, printCSharp, printCHeader])(schema));
  attempt(() => Table.fromRows(schema, []));
  attempt(() => format.codec(schema).decodeTable(Uint8Array.of(random(256), 0)));
  if (size !== undefined && size < 4096) attempt(() => format.codec(schema).encode(zeroOf(schema)));
}

function source(valid: (random: Random) => string, parse: (text: string) => Record<string, Schema>): Target {
  return (random, show) => {
    const original = valid(random);
    if (Object.keys(parse(original)).length === 0) throw new Error('the valid source gave no types');
    for (let round = 0; round < MUTATIONS; round++) {
      const text = mutateText(original, random);
      show(() => text);
      const types = attempt(() => parse(text)) ?? {};
      const names = Object.keys(types);
      const schema = names.length > 0 && attempt(() => types[pick(random, names)]);
      if (schema) use(schema, random);
    }
  };
}

const FRAMED = (['delimited', 'grpc', 'u32le', 'u32be'] as const).map((framing) => ({ framing }));

export const TARGETS: Record<string, Target> = {
  msgpack: wire(msgpack, [{}, { recordLayout: 'array' }]),
  'msgpack-lz4': wire(msgpack, [{}], anyRecord, compress),
  'msgpack-frames': wire(msgpack, FRAMED),
  signalr,
  protobuf: wire(protobuf, [{ framing: 'repeated' }, { framing: 'delimited' }]),
  'protobuf-frames': wire(protobuf, FRAMED),
  messages,
  structs: wire(csharp, [{ layout: 'marshal' }, { layout: 'memory', byteOrder: 'big' }], fixedRecord),
  'binary-writer': wire(csharp, [{ layout: 'binary-writer' }]),
  json: wire(json, [{}]),
  ndjson: wire(ndjson, [{}]),
  csv: wire(csv, [{}]),
  arrow: wire(arrow, [{}]),
  'arrow-types': files(
    arrow,
    ownFiles(arrow, [
      { decimalType: 'decimal', enums: 'name' },
      { enums: 'name', framing: 'stream' },
    ]),
  ),
  'arrow-foreign': files(arrow, arrowFiles),
  parquet: files(parquet, ownFiles(parquet, [{}, { compression: 'gzip' }, { compression: 'none', rowGroupRows: 2 }])),
  'parquet-foreign': files(parquet, duckDbFiles),
  'csharp-source': source(
    () => CSHARP,
    (text) => parseCSharp(text, { unions: true }),
  ),
  'proto-source': source(() => PROTO, parseProto),
  'saved-schema': source(
    (random) =>
      schemaToJSON(
        pick(random, [...sample(anyRecord, random, 2), parseCSharp(CSHARP).Packet!, parseProto(PROTO)['demo.Row']!]),
      ),
    (text) => ({ saved: schemaFromJSON(text) }),
  ),
};
