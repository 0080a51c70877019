// Small values as a run of doubles, which is how they cross threads without a message.

import { isNodeBuffer, restoreNodeBuffer } from '../common/host.js';

/** Most doubles that one task's arguments or one result may take. */
export const MAX_TOKENS = 50;

// A value starts with a tag. Its low bits are one of these, and a view's class is above them.
const NUMBER = 0;
const CONSTANT = 1;
const VIEW = 2;
const BUFFER = 3;
const STRING = 4;
const BIGINT = 5;
const ARRAY = 6;
const RECORD = 7;
const KIND_BITS = 3;
const KIND_MASK = (1 << KIND_BITS) - 1;
const CONSTANTS: unknown[] = [undefined, null, false, true];

type ViewClass = new (buffer: SharedArrayBuffer, offset: number, length: number) => ArrayBufferView;
const VIEWS: ViewClass[] = [
  DataView,
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
];
const VIEW_KINDS = /* @__PURE__ */ new Map(VIEWS.map((type, kind) => [type.name, kind]));

const UINT8_ARRAY = /* @__PURE__ */ VIEWS.indexOf(Uint8Array);
const NODE_BUFFER = VIEWS.length;

/** The number that other threads know a view's buffer by, or 0 if it has to go by message. */
export type Share = (buffer: ArrayBufferLike, view?: ArrayBufferView) => number;

/** Writes values that come out as structured cloning would give them, and declines all others. */
export class ValueWriter {
  /** Where the last value ended. */
  at = 0;
  #limit = 0;
  #seen: object[] | undefined;
  readonly #tokens: Float64Array;
  readonly #share: Share;

  constructor(tokens: Float64Array, share: Share) {
    this.#tokens = tokens;
    this.#share = share;
  }

  begin(at: number): void {
    this.at = at;
    this.#limit = at + MAX_TOKENS;
    this.#seen = undefined;
  }

  writeList(items: readonly unknown[]): boolean {
    if (!this.#put(ARRAY, items.length)) return false;
    for (let index = 0; index < items.length; index++) if (!this.write(items[index])) return false;
    return true;
  }

  write(value: unknown): boolean {
    if (typeof value === 'number') return this.#put(NUMBER, value);
    if (typeof value === 'object' && value !== null) {
      return ArrayBuffer.isView(value) ? this.#writeView(value as Uint8Array) : this.#writeObject(value);
    }
    if (typeof value === 'string') return this.#writeString(value);
    if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) && this.#put(BIGINT, Number(value));
    return CONSTANTS.includes(value) && this.#put(CONSTANT, CONSTANTS.indexOf(value));
  }

  #put(first: number, second: number): boolean {
    if (this.at + 2 > this.#limit) return false;
    this.#tokens[this.at++] = first;
    this.#tokens[this.at++] = second;
    return true;
  }

  #writeView(view: Uint8Array): boolean {
    let kind = VIEW_KINDS.get(view[Symbol.toStringTag]);
    if (kind === undefined) return false;
    if (kind === UINT8_ARRAY && isNodeBuffer(view)) kind = NODE_BUFFER;
    const id = this.#share(view.buffer, view);
    const length = VIEWS[kind] === DataView ? view.byteLength : view.length;
    return id !== 0 && this.#put(VIEW | (kind << KIND_BITS), id) && this.#put(view.byteOffset, length);
  }

  #writeString(text: string): boolean {
    if (this.at + 2 + Math.ceil(text.length / 3) > this.#limit) return false;
    this.#put(STRING, text.length);
    // Three UTF-16 units fit in the 53 bits of a double.
    const unit = (index: number) => (index < text.length ? text.charCodeAt(index) : 0);
    for (let i = 0; i < text.length; i += 3) {
      this.#tokens[this.at++] = unit(i) + unit(i + 1) * 2 ** 16 + unit(i + 2) * 2 ** 32;
    }
    return true;
  }

  #writeObject(value: object): boolean {
    const prototype: unknown = Object.getPrototypeOf(value);
    if (prototype === SharedArrayBuffer.prototype) {
      const id = this.#share(value as SharedArrayBuffer);
      return id !== 0 && this.#put(BUFFER, id);
    }
    // An object that occurs twice must arrive as one.
    this.#seen ??= [];
    if (this.#seen.includes(value)) return false;
    this.#seen.push(value);
    if (prototype === Array.prototype) {
      const items = value as unknown[];
      if (items.length > MAX_TOKENS) return false;
      const keys = Object.keys(items);
      const dense = keys.length === items.length && (keys.length === 0 || +keys.at(-1)! === keys.length - 1);
      return dense && this.writeList(items);
    }
    if (prototype !== Object.prototype || '~shareable' in value) return false;
    const keys = Object.keys(value);
    const writeField = (key: string) =>
      key !== '__proto__' && this.#writeString(key) && this.write((value as Record<string, unknown>)[key]);
    return this.#put(RECORD, keys.length) && keys.every(writeField);
  }
}

function createView(kind: number, buffer: SharedArrayBuffer, offset: number, length: number): ArrayBufferView {
  if (kind === NODE_BUFFER) return restoreNodeBuffer(new Uint8Array(buffer, offset, length));
  return new VIEWS[kind]!(buffer, offset, length);
}

/** Reads what a ValueWriter wrote. */
export class ValueReader {
  #at = 0;
  readonly #buffers: ReadonlyMap<number, SharedArrayBuffer> | undefined;

  constructor(buffers?: ReadonlyMap<number, SharedArrayBuffer>) {
    this.#buffers = buffers;
  }

  read(tokens: Float64Array, at = this.#at): unknown {
    const tag = tokens[at]! | 0;
    const first = tokens[at + 1]!;
    this.#at = at + 2;
    switch (tag & KIND_MASK) {
      case NUMBER:
        return first;
      case CONSTANT:
        return CONSTANTS[first];
      case VIEW:
        this.#at += 2;
        return createView(tag >> KIND_BITS, this.#buffers!.get(first)!, tokens[at + 2]!, tokens[at + 3]!);
      case BUFFER:
        return this.#buffers!.get(first);
      case STRING:
        return this.#readString(tokens, first);
      case BIGINT:
        return BigInt(first);
      case ARRAY: {
        const items = [];
        for (let index = 0; index < first; index++) items.push(this.read(tokens));
        return items;
      }
      default: {
        const record: Record<string, unknown> = {};
        for (let index = 0; index < first; index++) record[this.read(tokens) as string] = this.read(tokens);
        return record;
      }
    }
  }

  #readString(tokens: Float64Array, length: number): string {
    const units = [];
    while (units.length < length) {
      const token = tokens[this.#at++]!;
      units.push(token & 0xffff, token >>> 16, Math.floor(token / 2 ** 32));
    }
    units.length = length;
    return String.fromCharCode.apply(null, units);
  }
}
