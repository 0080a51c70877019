import { ByteloomError } from '../errors.js';
import { toBytes, type ByteInput } from './input.js';
import { readUtf8 } from './utf8.js';

/** The encoding that a file's first two bytes show: a byte-order mark, or the zero half of an ASCII character. */
export function sniffEncoding([first, second]: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

/** The text of a file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function readTextFile(input: string | ByteInput): string {
  if (typeof input === 'string') return input.replace(/^\ufeff/, '');
  const bytes = toBytes(input);
  const encoding = sniffEncoding(bytes);
  try {
    if (encoding === 'utf-8') return readTextFile(readUtf8(bytes));
    return new TextDecoder(encoding, { fatal: true }).decode(bytes.slice());
  } catch (cause) {
    if (cause instanceof ByteloomError && cause.code === 'limit') throw cause;
    throw new ByteloomError('malformed', `the file is not valid ${encoding.toUpperCase()}`, {
      offset: cause instanceof ByteloomError ? cause.offset : undefined,
      advice: 'Save it as UTF-8.',
      cause,
    });
  }
}
