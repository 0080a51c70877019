import type { WireReader } from '@byteloom/core/plugin';
import { CLOSE_OBJECT, nextItem, peek, readKey, takeColon } from './tokens.js';

/** As `previous`, the start of an object; as a result, its end. */
export const EDGE = -1;

/** Recognises the keys of one kind of object. It expects the order it saw last, and then builds no string. */
export class Keys {
  readonly names: string[] = [];
  /** The last key that was not known. */
  stranger = '';
  readonly #bytes: Uint8Array[] = [];
  readonly #indexes = new Map<string, number>();
  /** For each key, one place up, the key that followed it. */
  readonly #followers = [0];

  constructor(names: readonly string[] = []) {
    for (const name of names) this.add(name);
  }

  add(name: string): void {
    this.#indexes.set(name, this.names.length);
    this.#bytes.push(new TextEncoder().encode(JSON.stringify(name)));
    this.#followers.push(this.names.push(name));
  }

  /** Moves to the next value of an open object and returns its key's index, which is `names.length` if unknown. */
  next(reader: WireReader, previous: number): number {
    if (!nextItem(reader, CLOSE_OBJECT, previous === EDGE)) return EDGE;
    const { length } = this.names;
    const guess = previous < length ? this.#followers[previous + 1]! : length;
    if (guess < length && take(reader, this.#bytes[guess]!)) return guess;
    this.stranger = readKey(reader);
    const index = this.#indexes.get(this.stranger) ?? length;
    if (previous < length) this.#followers[previous + 1] = index;
    return index;
  }
}

function take(reader: WireReader, key: Uint8Array): boolean {
  peek(reader);
  const { data, position } = reader;
  if (position + key.length > reader.end) return false;
  for (let i = 0; i < key.length; i++) if (data[position + i] !== key[i]) return false;
  reader.position += key.length;
  takeColon(reader);
  return true;
}
