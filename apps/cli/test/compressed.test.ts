import fc from 'fast-check';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { decompressed } from '../src/io/decompress.js';
import { PACKET, workspace } from './support.js';

const CSV = 'id,name\n1,Ann\n2,Bo\n';
const NDJSON = '{"id":1,"name":"Ann"}\n{"id":2,"name":"Bo"}\n';
const LIMITS = { maxDepth: 1, maxValueBytes: 2 ** 28, maxDecompressedBytes: 2 ** 30 };

// From the zstd command, with checksums: of CSV, and from a pipe of LONG, which takes three blocks.
const LONG = '3,Cy\n'.repeat(60_001) + '4,Di Dunn\n';
const ZSTD = Buffer.from('KLUv/SQTmQAAaWQsbmFtZQoxLEFubgoyLEJvCr6Jf5A=', 'base64');
const ZSTD_LONG = Buffer.from(
  'KLUv/QRYbAAAKDMsQ3kKAQD4/8iLFkwAAAhDAQD8/zkQAp0AAFgKNCxEaSBEdW5uCgEA4RMdCAEw85Gb',
  'base64',
);
const SKIPPED = Buffer.from('532a4d1802000000abcd', 'hex');

async function unpacked(bytes: Uint8Array, cuts: number[] = []): Promise<string> {
  const ends = [0, ...cuts.map((cut) => cut % bytes.length).sort((a, b) => a - b), bytes.length];
  // One buffer for every chunk, as a file has.
  const buffer = new Uint8Array(bytes.length);
  async function* chunks() {
    for (let k = 1; k < ends.length; k++) {
      buffer.set(bytes.subarray(ends[k - 1], ends[k]));
      yield buffer.subarray(0, ends[k]! - ends[k - 1]!);
    }
  }
  let text = '';
  for await (const chunk of decompressed(chunks(), LIMITS)) text += Buffer.from(chunk);
  return text;
}

describe.each([
  ['gzip', gzipSync(CSV), Buffer.concat([gzipSync(CSV), gzipSync(''), gzipSync(LONG), Buffer.alloc(5)])],
  ['zstd', ZSTD, Buffer.concat([SKIPPED, ZSTD, SKIPPED, ZSTD_LONG])],
])('%s input', (name, one, several) => {
  it('is read through all its members, however it is cut', async () => {
    const property = fc.asyncProperty(fc.array(fc.nat(), { maxLength: 30 }), async (cuts) => {
      expect((await unpacked(several, cuts)) === CSV + LONG).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it('is an error when it ends early, is changed, or has other bytes after it', async () => {
    for (let length = 4; length < one.length; length++) {
      await expect(unpacked(one.subarray(0, length))).rejects.toMatchObject({ code: 'truncated' });
    }
    const changed = one.map((byte, at) => (at === one.length - 12 ? byte ^ 1 : byte));
    await expect(unpacked(changed)).rejects.toThrow(`the ${name} data is`);
    for (const rest of ['more', '\0\0\0more']) {
      await expect(unpacked(Buffer.concat([one, Buffer.from(rest)]))).rejects.toMatchObject({ code: 'malformed' });
    }
  });

  it('is told by its bytes, in a file of any name and in a pipe', async () => {
    const { run, exec } = workspace({ 'a.CSV.zst': one, 'b.csv': one });
    expect((await run('convert a.CSV.zst - --to ndjson')).stdout).toBe(NDJSON);
    expect((await run('inspect b.csv')).stdout).toContain('csv, 2 rows');
    expect(exec('convert - - --from csv --to ndjson', one).stdout).toBe(NDJSON);
  });

  it('keeps within the limit', async () => {
    const { run, list } = workspace({ 'a.csv.gz': several });
    await expect(run('convert a.csv.gz b.json --max-decompressed-bytes 200000')).rejects.toThrow(
      /expands to more than 200000 bytes.*Raise --max-decompressed-bytes/,
    );
    expect(list()).toEqual(['a.csv.gz']);
  });
});

describe('a zstd window', () => {
  // By RFC 8878: a frame with a window of 128 MiB and no size, of blocks that are raw or repeat one byte.
  const frame = (block: string, count: number) => Buffer.from(`28b52ffd0088${block.repeat(count)}010000`, 'hex');

  it('costs nothing for each short block, however long it is', async () => {
    expect(await unpacked(frame('100000310a', 5000))).toBe('1\n'.repeat(5000));
  });

  it('is refused once references could reach further than the decoder follows them', async () => {
    await expect(unpacked(frame('02001061', 513))).rejects.toMatchObject({ code: 'unsupported' });
  });

  it('holds the last bytes as it moves on', async () => {
    // From the zstd command with a window of 32 KiB, so in ten blocks that each refer to the one before.
    const blocks =
      'KLUv/QQobAAAKDMsQ3kKAQD4P/aiBUwAABB5CgEA+/8OsEwAABAsQwEA+/8OsEwAABAKMwEA+/8OsEwAABBDeQEA+/8OsEwAABAzLAEA+/8OsEwA' +
      'ABB5CgEA+/8OsEwAABAsQwEA+/8OsEwAABAKMwEA+/8OsJUAAFhDNCxEaSBEdW5uCgEA4dMDITDzkZs=';
    expect((await unpacked(Buffer.from(blocks, 'base64'))) === LONG).toBe(true);
  });
});

describe('compressed files', () => {
  it.each(['csv', 'json', 'msgpack', 'arrow', 'parquet', 'pb'])(
    'are written and read back as .%s.gz',
    async (extension) => {
      const { run, bytes } = workspace({ 'in.csv': CSV });
      await run(`convert in.csv plain.${extension}`);
      await run(`convert in.csv out.${extension}.gz`);
      expect(gunzipSync(bytes(`out.${extension}.gz`))).toEqual(bytes(`plain.${extension}`));
      expect((await run(`convert out.${extension}.gz - --to ndjson`)).stdout).toBe(NDJSON);
    },
  );

  it('have the format of the name that gzip kept, or of their first bytes', async () => {
    const { run, write, bytes } = workspace({ 'in.csv': CSV });
    const packed = gzipSync(CSV).fill(8, 3, 4);
    write('named.gz', Buffer.concat([packed.subarray(0, 10), Buffer.from('people.csv\0'), packed.subarray(10)]));
    await run('convert in.csv in.arrow');
    write('bare', gzipSync(bytes('in.arrow')));
    for (const name of ['named.gz', 'bare']) expect((await run(`convert ${name} - --to ndjson`)).stdout).toBe(NDJSON);
  });

  it('are not structs that start like one by chance', async () => {
    const { run } = workspace({ 'p.cs': PACKET, 'in.bin': Buffer.from('1f8b080005000000', 'hex') });
    expect((await run('convert in.bin - --to csv -s p.cs')).stdout).toBe('Id,Value\n31,5\n');
  });

  it('are never taken for structs because they are damaged or cut short', async () => {
    const badChecksum = gzipSync(CSV.repeat(3));
    badChecksum[badChecksum.length - 6]! ^= 1;
    for (const bytes of [badChecksum, ZSTD.subarray(0, 16)]) {
      const { run } = workspace({ 'p.cs': 'public struct P { public byte B; }', 'in.bin': bytes });
      await expect(run('convert in.bin out.csv -s p.cs')).rejects.toThrow(/data is (damaged|cut short)/);
    }
  });

  it('are not Parquet files that are named after the compression of their pages', async () => {
    const { run, write, bytes } = workspace({ 'in.csv': CSV });
    await run('convert in.csv in.parquet');
    write('part.parquet.snappy', bytes('in.parquet'));
    expect((await run('convert part.parquet.snappy - --to ndjson')).stdout).toBe(NDJSON);
  });

  it('are refused where the compression is another', async () => {
    const { run, list } = workspace({ 'in.csv': CSV, 'in.csv.xz': 'ý7zXZ' });
    await expect(run('convert in.csv out.csv.zst')).rejects.toThrow('zstd files are not written');
    await expect(run('convert in.csv out.zip --to csv')).rejects.toThrow('zip files are not written');
    await expect(run('inspect in.csv.xz')).rejects.toThrow('xz files are not read');
    expect(list()).toEqual(['in.csv', 'in.csv.xz']);
  });
});
