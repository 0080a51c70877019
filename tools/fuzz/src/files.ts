// Formats whose files hold their own schema, and are read by offsets.
import { comparable, outcome, recordSchemas, rowsOf, valuesOf } from '@byteloom/contract/data';
import { toHex, type CodecOptions, type Format, type SelfDescribingFormat } from '@byteloom/core';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { mutateBytes, overwriteBytes, pick, type Random } from './mutate.js';
import { attempt, MUTATIONS, refusal, sample, type Target } from './target.js';

/** Gives a valid file, or nothing this time. */
type Files = (random: Random) => Uint8Array | undefined | Promise<Uint8Array>;

/** A changed count may be valid, and its rows must still fit the worker's heap. */
const LIMITS = { maxDecompressedBytes: 2 ** 22 };

const schemas = recordSchemas();

export const ownFiles =
  <Options extends CodecOptions>(format: Format<Options>, choices: Options[]): Files =>
  (random) => {
    const schema = sample(schemas, random)[0]!;
    const rows = sample(valuesOf(schema), random, 1 + random(4));
    // Repeated rows go in a dictionary.
    return attempt(() => format.codec(schema, pick(random, choices)).encodeTable([...rows, ...rows]));
  };

/** From pyarrow, in gzip: a stream with zstd buffers, and a dense and a sparse union that are both named `id`. */
const PYARROW =
  'H4sIAAAAAAACA5VVvW4TQRCePd+ZMznQCR2RkQxyAZKRQFiIBwhFJEpKgyhiyBWRAorAhUsKJFJSUKRFSkFBCRJleIMUFLSWKFLyArB8szt7t7dn' +
  'JzDWeG5mvp2/HZ+11noeEeXEdJ4y6lJCKZ5AKqYY4jowLDvgQhGNIVmnP1oDlPDZvrOJnJXzGT/fAmZkcRcH0Ifi51iH4CccH4wSaGeb6J2Xy5Qg' +
  'vl0bQ3Guwsvl6D38OapIUf85dJEDZXtSCePvgQfeOY47Baf4sDUV36HJQ4rrPMHzT5u3G+Z15zPUm+q6v5HX3y/wPtl5uf5SM2GblaM4bALuCW5i' +
  '410ovLlyvlzkK/AbYF5bXLSstjl4T9teONcni81WxdwF/wDmu67vdBDc6c6sfG6f7V7wjN28WZN5R/mSWb8g23sKdCrmDXwhnT6S+pkyVGc3MDNR' +
  'KYpNvQ+8u/bvLDdnrkHG1Zkt2am+zLWmrsnflfwdWk03RY5Frns+1YprczGNvtz5Pex/ay5vR4bhHUp8fIJs06fPtks7j63olHl0YjPbj6qOFfa/' +
  'p/6t/8LzrAd93BC5IfKSyInIKyLnwRycflXkQeA/CM5/DeIfB/jjwH8S6KSC+lVwL6qJHwd+p7t+J4Hf6W4f9lWzP6a1JfsQNcur9KDsM3UV7Av9' +
  'p56c4a/2L+klPW/vjL340CxIteszONWrDLlvzzdhUHDdPYqqXfX82bQVO/X96f3WcFp5pyvsdLq91T/+W/iSWvjLVl86l/D3veo9cBv8GPwW/Bm8' +
  'qPtZ+PgFXgCj2cuyHCp69HBzTd6P7P8Ln+/H16gHAAA=';

export const arrowFiles: Files = () => gunzipSync(Buffer.from(PYARROW, 'base64'));

const COLUMNS = [
  '(i * i)::INT, (i << 50)::UBIGINT, (i % 3)::TINYINT, i % 2 = 0',
  "'row ' || i, i / 7, (i / 4)::DECIMAL(30, 2), md5(i::VARCHAR)::UUID",
  "DATE '2024-03-04' + i::INT, make_timestamp(i), TIME '09:30:00', to_days(i::INT)",
  "[[i, NULL], [], NULL][1 : i % 4], MAP {i % 5: {'a': nullif(i % 3, 0), 'b': ['x']}}",
];

/** DuckDB has encodings and codecs that Byteloom reads and never writes. */
async function writeWithDuckDb(): Promise<Uint8Array[]> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const options = { autoinstall_known_extensions: 'false', autoload_known_extensions: 'false', threads: '1' };
  const instance = await DuckDBInstance.create(':memory:', options);
  const [connection, folder] = [await instance.connect(), mkdtempSync(join(tmpdir(), 'byteloom-fuzz-'))];
  const [path, written] = [join(folder, 'valid.parquet'), [] as Uint8Array[]];
  try {
    for (const columns of COLUMNS) {
      for (const [version, codec] of [
        ['v1', 'zstd'],
        ['v1', 'lz4_raw'],
        ['v2', 'zstd'],
        ['v2', 'uncompressed'],
      ]) {
        const rows = `SELECT ${columns} FROM range(40) t(i)`;
        await connection.run(`COPY (${rows}) TO '${path}' (PARQUET_VERSION ${version}, COMPRESSION ${codec})`);
        written.push(readFileSync(path));
      }
    }
    return written;
  } finally {
    connection.closeSync();
    instance.closeSync();
    rmSync(folder, { recursive: true });
  }
}

let fromDuckDb: Promise<Uint8Array[]> | undefined;

export const duckDbFiles: Files = async (random) => pick(random, await (fromDuckDb ??= writeWithDuckDb()));

/** Reads each damaged file by the schema that it had and by the one that it now has, as a table and as a stream. */
export function files(format: SelfDescribingFormat, next: Files): Target {
  return async (random, show) => {
    const valid = await next(random);
    if (!valid) return;
    show(() => toHex(valid));
    const schema = format.infer(valid);
    format.codec(schema).decodeTable(valid);

    for (let round = 0; round < MUTATIONS; round++) {
      const bytes = (random(8) ? overwriteBytes : mutateBytes)(valid, random);
      show(() => toHex(bytes));
      const found = random(2) ? schema : attempt(() => format.infer(bytes));
      const codec = found && attempt(() => format.codec(found, LIMITS));
      if (!codec) continue;
      const table = outcome(() => codec.decodeTable(bytes).toRows());
      const streamed = await rowsOf(codec.decodeStream([bytes])).catch(refusal);
      if (streamed && 'value' in table && !isDeepStrictEqual(table.value, comparable(streamed))) {
        throw new Error('the table and the stream disagree');
      }
    }
  };
}
