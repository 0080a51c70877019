import { ByteloomError, checkChoice } from '../errors.js';
import { checkOptionNames } from '../near-miss.js';
import { toBytes, type ByteInput } from './input.js';

/** Which byte of a number comes first: the least significant (`'little'`) or the most (`'big'`). */
export type ByteOrder = 'little' | 'big';

/** Any of JavaScript's arrays of numbers or bigints. */
export type TypedArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array
  | BigInt64Array
  | BigUint64Array;

export interface TypedArrayClass<T = TypedArray> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): unknown;
  readonly prototype: T;
  readonly name: string;
  readonly BYTES_PER_ELEMENT: number;
}

export const ORDER_OPTION = ['byteOrder'];

export const isLittle = (byteOrder: ByteOrder = 'little'): boolean =>
  checkChoice('byteOrder', byteOrder, ['little', 'big']) === 'little';

/** Reverses each run of `width` bytes in place. */
export function swapBytes(bytes: Uint8Array, width: number): Uint8Array {
  for (let start = 0; start < bytes.length; start += width) {
    for (let low = start, high = start + width - 1; low < high; low++, high--) {
      const byte = bytes[low]!;
      bytes[low] = bytes[high]!;
      bytes[high] = byte;
    }
  }
  return bytes;
}

/** Reads bytes as another TypedArray: a view when they are aligned and little-endian, otherwise a copy. */
export function reinterpret<T>(input: ByteInput, type: TypedArrayClass<T>, options?: { byteOrder?: ByteOrder }): T {
  if (options) checkOptionNames(options, ORDER_OPTION);
  let bytes = toBytes(input);
  const width = type?.BYTES_PER_ELEMENT;
  if (!width) throw new ByteloomError('argument', 'expected a TypedArray class, such as Float64Array');
  if (bytes.length % width !== 0) {
    const problem = `${bytes.length} bytes do not divide into ${type.name} items of ${width} bytes`;
    throw new ByteloomError('mismatch', problem, { offset: bytes.length - (bytes.length % width) });
  }
  if (!isLittle(options?.byteOrder) && width > 1) bytes = swapBytes(bytes.slice(), width);
  else if (bytes.byteOffset % width !== 0) bytes = bytes.slice();
  return new type(bytes.buffer, bytes.byteOffset, bytes.length / width) as T;
}
