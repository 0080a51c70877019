import type { EnumNode } from '@byteloom/core';
import { ByteloomError, checkerOf, isWide, storageOf, type Decoder, type LeafNode } from '@byteloom/core/runtime';
import { enumNames } from '../enum-names.js';
import { FAMILIES, FLOAT, numberAt, TEXT } from '../tags.js';
import { HAND_OVER, peek, readNumber, readString } from './head.js';

/** Any encoding of a number that a double holds exactly. */
export function exactNumber(view: DataView, at: number): number {
  const tag = view.getUint8(at);
  if (FAMILIES[tag]! > FLOAT) throw HAND_OVER;
  const value = numberAt(view, at, tag);
  if (typeof value === 'number') return value;
  if (BigInt(Number(value)) !== value) throw HAND_OVER;
  return Number(value);
}

function toFloat(value: number | bigint): number {
  if (typeof value === 'number' || BigInt(Number(value)) === value) return Number(value);
  const advice = `Declare the field as ${value < 0n ? 'i64' : 'u64'}.`;
  throw new ByteloomError('range', `a float cannot hold ${value} exactly`, { advice });
}

const toWide = (value: number | bigint) => (Number.isInteger(value) ? BigInt(value) : value);

/** Numbers, enums and durations. Integers fit float types, and whole floats fit integer types. */
export function numberDecoder(type: LeafNode): Decoder {
  const kind = storageOf(type)!;
  const checked = checkerOf(type);
  const convert = isWide(kind) ? toWide : kind[0] === 'f' ? toFloat : (value: number | bigint) => value;
  return {
    read: (reader) => checked(convert(readNumber(reader, type.kind))),
  };
}

/** An enum is a number, or the names that some producers write. */
export function enumDecoder(type: EnumNode): Decoder {
  const number = numberDecoder(type);
  const { valueOf } = enumNames(type);
  return {
    read: (reader) => (FAMILIES[peek(reader)] === TEXT ? valueOf(readString(reader, 'enum')) : number.read(reader)),
  };
}
