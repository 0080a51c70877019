// Byteloom's side of the comparison, and the samples that let it run without .NET.
import { deepStrictEqual } from 'node:assert';
import { readFileSync, writeFileSync } from 'node:fs';
import { fromHex, toHex, type Codec, type Schema } from '@byteloom/core';
import { parseCSharp, type ParseCSharpOptions } from '../../src/index.js';

/** How Byteloom reads and writes one serializer's bytes. */
export interface Adapter {
  /** The namespaces that its attributes need. */
  readonly usings: readonly string[];
  codec(schema: Schema, options: { generate: boolean }): Codec;
  /** The table that holds these encoded values as its rows. */
  table(rows: readonly Uint8Array[]): Uint8Array;
}

/** Some C# types, and what .NET wrote for values of one of them. */
export interface Sample {
  readonly seed: number;
  readonly source: string;
  /** Assembly and module attributes. */
  readonly preamble?: string;
  /** The name of the type that is read. */
  readonly root: string;
  readonly parseOptions?: ParseCSharpOptions;
  readonly codecOptions?: object;
  /** `false` if the bytes of its values cannot be the rows of a table. */
  readonly asTable?: boolean;
  readonly values: readonly { readonly hex: string; readonly expected: unknown }[];
}

const USINGS = [
  'System',
  ...['Concurrent', 'Generic', 'Immutable', 'ObjectModel'].map((name) => `System.Collections.${name}`),
  'System.ComponentModel',
  'System.Linq',
  'System.Runtime.Serialization',
];

export const usingsOf = ({ usings }: Adapter) => [...USINGS, ...usings].map((name) => `using ${name};`).join(' ');

/** Throws unless both paths read the sample, as rows and as a table. Returns what Byteloom writes for each value. */
export function checkSample(adapter: Adapter, sample: Sample): string[] {
  const { source, preamble = '', root, values, asTable = true } = sample;
  const options = { strict: true, ...sample.parseOptions };
  const schema = parseCSharp(`${usingsOf(adapter)} ${preamble}\n${source}`, options)[root]!;
  const rows = values.map(({ expected }) => expected);
  const [plain, generated] = [false, true].map((generate) => {
    const codec = adapter.codec(schema, { ...sample.codecOptions, generate });
    for (const { hex, expected } of values) deepStrictEqual(codec.decode(fromHex(hex)), expected);
    const written = rows.map((row) => codec.encode(row));
    if (asTable) {
      deepStrictEqual(codec.decodeTable(adapter.table(values.map(({ hex }) => fromHex(hex)))).toRows(), rows);
      const table = adapter.table(written);
      deepStrictEqual(toHex(codec.encodeTable(rows)), toHex(table));
      deepStrictEqual(toHex(codec.encodeTable(codec.decodeTable(table))), toHex(table));
    }
    return written.map((bytes) => toHex(bytes));
  });
  deepStrictEqual(generated, plain);
  return plain!;
}

/** What JSON cannot hold is saved as `{ $: type, value }`. */
function replace(this: Record<string, unknown>, key: string, json: unknown): unknown {
  const value = this[key];
  if (typeof value === 'bigint') return { $: 'BigInt', value: String(value) };
  if (Object.is(value, -0)) return { $: 'Number', value: '-0' };
  if (typeof value === 'number' && !Number.isFinite(value)) return { $: 'Number', value: String(value) };
  if (value instanceof Date) return { $: 'Date', value: json };
  if (value instanceof Map || ArrayBuffer.isView(value))
    return { $: value.constructor.name, value: [...(value as Map<0, 0>)] };
  return json;
}

function revive(_: string, json: { $?: string; value: never } | null): unknown {
  if (!json?.$) return json;
  if (json.$ === 'BigInt' || json.$ === 'Number') return globalThis[json.$](json.value);
  return new globalThis[json.$ as 'Map'](json.value);
}

/** Saves samples, one to a line. */
export const saveSamples = (file: URL, samples: readonly Sample[]): void =>
  writeFileSync(file, samples.map((sample) => `${JSON.stringify(sample, replace)}\n`).join(''));

export const loadSamples = (file: URL): Sample[] =>
  readFileSync(file, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line, revive));
