import { checkCount } from '../errors.js';
import { checkOptionNames } from '../near-miss.js';
import { check } from '../values/scalars.js';
import { toHalf } from './half.js';
import { toBytes, viewOf, type ByteInput } from './input.js';
import { isLittle, type ByteOrder } from './reinterpret.js';
import { writeUtf8 } from './utf8.js';

const OPTION_NAMES = ['byteOrder', 'capacity'];

/** Appends values to memory that grows. A value that does not fit its type is an error, and writes nothing. */
export class ByteWriter {
  protected position = 0;
  protected data: Uint8Array;
  protected view: DataView;
  protected little: boolean;

  constructor(options?: { byteOrder?: ByteOrder; capacity?: number }) {
    if (options) checkOptionNames(options, OPTION_NAMES);
    this.data = new Uint8Array(checkCount('capacity', options?.capacity ?? 256));
    this.view = viewOf(this.data);
    this.little = isLittle(options?.byteOrder);
  }

  /** The number of bytes written. */
  get length(): number {
    return this.position;
  }

  /** Makes room for `length` more bytes. It may replace `data` and `view`. */
  protected reserve(length: number): void {
    const needed = this.position + length;
    if (needed <= this.data.length) return;
    const grown = new Uint8Array(Math.max(needed, Math.min(2 * this.data.length, 2 ** 32)));
    grown.set(this.data.subarray(0, this.position));
    this.data = grown;
    this.view = viewOf(grown);
  }

  /** Makes room for `length` bytes, moves past them, and returns the offset of the first. */
  protected claim(length: number): number {
    this.reserve(length);
    return (this.position += length) - length;
  }

  u8(value: number): this {
    check.u8(value);
    const at = this.claim(1);
    this.data[at] = value;
    return this;
  }
  i8(value: number): this {
    return this.u8(check.i8(value) & 0xff);
  }
  u16(value: number): this {
    check.u16(value);
    const at = this.claim(2);
    this.view.setUint16(at, value, this.little);
    return this;
  }
  i16(value: number): this {
    return this.u16(check.i16(value) & 0xffff);
  }
  u32(value: number): this {
    check.u32(value);
    const at = this.claim(4);
    this.view.setUint32(at, value, this.little);
    return this;
  }
  i32(value: number): this {
    return this.u32(check.i32(value) >>> 0);
  }
  u64(value: bigint | number): this {
    const checked = check.u64(value);
    const at = this.claim(8);
    this.view.setBigUint64(at, checked, this.little);
    return this;
  }
  i64(value: bigint | number): this {
    return this.u64(BigInt.asUintN(64, check.i64(value)));
  }
  f16(value: number): this {
    return this.u16(toHalf(check.f16(value)));
  }
  f32(value: number): this {
    check.f32(value);
    const at = this.claim(4);
    this.view.setFloat32(at, value, this.little);
    return this;
  }
  f64(value: number): this {
    check.f64(value);
    const at = this.claim(8);
    this.view.setFloat64(at, value, this.little);
    return this;
  }

  bytes(input: ByteInput): this {
    const bytes = input instanceof Uint8Array && input.length > 0 ? input : toBytes(input);
    const at = this.claim(bytes.length);
    this.data.set(bytes, at);
    return this;
  }

  /** Appends text as UTF-8, with no length and no terminator. */
  string(text: string): this {
    this.reserve(3 * check.string(text).length);
    this.position = writeUtf8(this.data, this.position, text);
    return this;
  }

  /** A copy of what has been written, of exactly that size. */
  toBytes(): Uint8Array {
    return this.data.slice(0, this.position);
  }
}
