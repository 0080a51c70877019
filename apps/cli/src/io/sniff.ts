import { limitsOf } from '@byteloom/core/plugin';
import { statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { BUILT_IN } from '../built-in.js';
import { compressionOf } from './compression.js';
import { decompressed } from './decompress.js';
import { FileBytes } from './source.js';

/** A name that tells a file's format where its own does not: one for its first bytes, or the one that gzip kept. */
export async function nameFromBytes(path: string): Promise<string | undefined> {
  const stats = path === '-' ? undefined : statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  const handle = await open(path);
  try {
    const file = new FileBytes(handle.fd, stats.size);
    for await (const chunk of decompressed(file, limitsOf())) {
      const start = Buffer.from(chunk.subarray(0, 16)).toString('latin1');
      const format = BUILT_IN.find(({ magic }) => magic && start.startsWith(magic));
      if (format) return format.extensions[0];
      break;
    }
    const head = await file.bytes(0, 2 ** 12);
    return compressionOf(head) === 'gzip' ? (await import('./gzip.js')).storedName(head) : undefined;
  } finally {
    await handle.close();
  }
}
