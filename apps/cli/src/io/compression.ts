// How compressed files are told from others.

const EXTENSIONS: Record<string, string> = {
  gz: 'gzip',
  gzip: 'gzip',
  zst: 'zstd',
  zstd: 'zstd',
  bz2: 'bzip2',
  xz: 'xz',
  lzma: 'lzma',
  lz4: 'LZ4',
  br: 'Brotli',
  sz: 'Snappy',
  snappy: 'Snappy',
  zip: 'zip',
  '7z': '7-Zip',
  tgz: 'tar',
};

const ENDING = new RegExp(`\\.(${Object.keys(EXTENSIONS).join('|')})$`, 'i');

/** The compression that a file's name promises. */
export const compressionNamed = (path: string): string | undefined =>
  EXTENSIONS[ENDING.exec(path)?.[1]!.toLowerCase() ?? ''];

/** A name in lower case and without the extension of a compression: `a.csv` for `A.csv.gz`. */
export const innerName = (path: string): string => path.replace(ENDING, '').toLowerCase();

/** As many bytes as `compressionOf` looks at. */
export const MAGIC_BYTES = 4;

/** RFC 1952 with deflate, and RFC 8878 with either kind of frame. */
const MAGIC = { gzip: /^1f8b08/, zstd: /^28b52ffd|^5.2a4d18/ };

/** The compression that input starts with. */
export function compressionOf(head: Uint8Array): keyof typeof MAGIC | undefined {
  const hex = Buffer.from(head.subarray(0, MAGIC_BYTES)).toString('hex');
  return (['gzip', 'zstd'] as const).find((name) => MAGIC[name].test(hex));
}

export const isParquet = (head: Uint8Array): boolean => Buffer.from(head).toString('latin1') === 'PAR1';

/** Whether input with this first byte may be compressed. A live stream of anything else is not kept waiting. */
export const mayStartMagic = (byte: number): boolean => byte === 0x1f || byte === 0x28 || byte >> 4 === 5;
