import { ByteloomError, checkCount } from '../errors.js';
import { checkOptionNames } from '../near-miss.js';
import { fromHalf } from './half.js';
import { detached, toBytes, viewOf, type ByteInput } from './input.js';
import { isLittle, ORDER_OPTION, type ByteOrder } from './reinterpret.js';
import { readUtf8 } from './utf8.js';

/** Reads values one after another. Reading past the end is an error, and leaves `position` where it was. */
export class ByteReader {
  /** The offset of the next byte. Set it to seek. */
  position = 0;
  protected readonly data: Uint8Array;
  protected readonly view: DataView;
  protected end: number;
  private readonly little: boolean;

  constructor(input: ByteInput, options?: { byteOrder?: ByteOrder }) {
    // A codec's reader, which may be made for each message, passes settings that were checked before.
    if (options && new.target === ByteReader) checkOptionNames(options, ORDER_OPTION);
    this.data = toBytes(input);
    this.view = viewOf(this.data);
    this.end = this.data.length;
    this.little = isLittle(options?.byteOrder);
  }

  get remaining(): number {
    return this.end - this.position;
  }

  /** Moves past `length` bytes and returns the offset of the first. */
  skip(length: number): number {
    const start = this.position;
    const next = start + length;
    const whole = Number.isInteger(start) && Number.isInteger(length) && start >= 0 && length >= 0;
    if (!whole || next > this.end || next > this.data.length) this.refuse(length);
    this.position = next;
    return start;
  }

  private refuse(length: number): never {
    if (this.data.length < this.end) throw detached();
    const offset = checkCount('position', this.position, 0, this.end);
    checkCount('length', length, 0, Infinity);
    const problem = `expected ${length} more byte${length === 1 ? '' : 's'}, found ${this.remaining}`;
    throw new ByteloomError('truncated', problem, { offset });
  }

  u8(): number {
    return this.data[this.skip(1)]!;
  }
  i8(): number {
    return this.view.getInt8(this.skip(1));
  }
  u16(): number {
    return this.view.getUint16(this.skip(2), this.little);
  }
  i16(): number {
    return this.view.getInt16(this.skip(2), this.little);
  }
  u32(): number {
    return this.view.getUint32(this.skip(4), this.little);
  }
  i32(): number {
    return this.view.getInt32(this.skip(4), this.little);
  }
  u64(): bigint {
    return this.view.getBigUint64(this.skip(8), this.little);
  }
  i64(): bigint {
    return this.view.getBigInt64(this.skip(8), this.little);
  }
  f16(): number {
    return fromHalf(this.u16());
  }
  f32(): number {
    return this.view.getFloat32(this.skip(4), this.little);
  }
  f64(): number {
    return this.view.getFloat64(this.skip(8), this.little);
  }

  /** A copy of the next `length` bytes. */
  bytes(length: number): Uint8Array {
    return this.data.slice(this.skip(length), this.position);
  }

  /** The next `length` bytes as UTF-8. */
  string(length: number): string {
    return readUtf8(this.data, this.skip(length), this.position);
  }
}
