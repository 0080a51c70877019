import { viewOf } from '@byteloom/core/plugin';

// Code that compares or stores known bytes, such as a key, a word at a time.

interface Word {
  readonly offset: number;
  readonly type: 'Uint8' | 'Uint16' | 'Int32' | 'Float64';
  readonly value: number;
}

/** Covers the bytes with few words, of which the last may overlap the one before. */
function wordsOf(bytes: Uint8Array): Word[] {
  const view = viewOf(bytes);
  const words: Word[] = [];
  const { length } = bytes;
  for (let done = 0; done < length;) {
    // Eight bytes travel as a double, unless they spell one that does not equal only itself, such as NaN or zero.
    const double = length >= 8 && length - done > 4 && view.getFloat64(Math.min(done, length - 8), true);
    const width = double ? 8 : length >= 4 ? 4 : Math.min(length - done, 2);
    const type = width === 8 ? 'Float64' : width === 4 ? 'Int32' : width === 2 ? 'Uint16' : 'Uint8';
    const offset = Math.min(done, length - width);
    words.push({ offset, type, value: view[`get${type}`](offset, true) });
    done = offset + width;
  }
  return words;
}

const at = ({ offset }: Word) => (offset ? `p + ${offset}` : 'p');
const little = ({ type }: Word) => (type === 'Uint8' ? '' : ', true');

/** The condition that the input has these bytes at `p`. */
export const hasBytes = (bytes: Uint8Array): string =>
  wordsOf(bytes)
    .map((word) => `d.get${word.type}(${at(word)}${little(word)}) === ${word.value}`)
    .join(' && ') || 'true';

/** Statements that store these bytes at `p`. */
export const storeBytes = (bytes: Uint8Array): string =>
  wordsOf(bytes)
    .map((word) => `d.set${word.type}(${at(word)}, ${word.value}${little(word)});`)
    .join(' ');
