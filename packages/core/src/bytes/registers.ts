import { ByteloomError, checkChoice, describe } from '../errors.js';
import { toBytes } from './input.js';
import { reinterpret, swapBytes, type TypedArray, type TypedArrayClass } from './reinterpret.js';

/** The order of a value's bytes across Modbus registers, A being the most significant. */
export type WordOrder = 'ABCD' | 'CDAB' | 'BADC' | 'DCBA';

/** Turns little-endian registers into little-endian values of `width` bytes, or back: it is its own inverse. */
function reorder(bytes: Uint8Array, width: number, order: WordOrder): Uint8Array {
  checkChoice('the word order', order, ['ABCD', 'CDAB', 'BADC', 'DCBA']);
  if (order === 'ABCD' || order === 'BADC') swapBytes(bytes, width);
  if (order === 'ABCD' || order === 'DCBA') swapBytes(bytes, 2);
  return bytes;
}

/** Reads 16-bit Modbus registers, signed or unsigned, as values. */
export function fromRegisters<T>(registers: ArrayLike<number>, type: TypedArrayClass<T>, order: WordOrder = 'ABCD'): T {
  if (ArrayBuffer.isView(registers) && toBytes(registers).length === registers.length && registers.length > 0) {
    throw new ByteloomError('argument', 'expected 16-bit registers, found bytes', {
      advice: "Pass reinterpret(bytes, Uint16Array, { byteOrder: 'big' }).",
    });
  }
  const words = Uint16Array.from(registers, (register, index) => {
    if (Number.isInteger(register) && register >= -0x8000 && register <= 0xffff) return register;
    throw new ByteloomError('range', `${describe(register)} is not a 16-bit register`, { path: `[${index}]` });
  });
  const values = reinterpret(words, type);
  reorder(toBytes(words), type.BYTES_PER_ELEMENT, order);
  return values;
}

/** Writes values as 16-bit Modbus registers. */
export function toRegisters(values: TypedArray, order: WordOrder = 'ABCD'): Uint16Array {
  const bytes = toBytes(values).slice();
  const registers = reinterpret(bytes, Uint16Array);
  reorder(bytes, values.BYTES_PER_ELEMENT, order);
  return registers;
}
