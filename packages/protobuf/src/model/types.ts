import type { ListNode, Schema, VectorNode } from '@byteloom/core';
import type { LeafNode } from '@byteloom/core/plugin';
import type { messageSetItems } from '../message-set.js';
import type { Part, ProtobufHints } from './hints.js';

export const VARINT = 0;
export const FIXED64 = 1;
export const SIZED = 2;
export const GROUP = 3;
export const END_GROUP = 4;
export const FIXED32 = 5;

export const MAX_FIELD_NUMBER = 0x1fffffff;
/** An item of a message set has its number in a field, not in a tag, so it may be higher. */
export const MAX_ITEM_NUMBER = 0x7ffffffe;

/** Protobuf keeps these field numbers for itself. */
export const isReserved = (number: number): boolean => number >= 19000 && number < 20000;

/** Protobuf's scalar types: how each is framed, and the core type that holds exactly its values. */
export const SCALARS = {
  int32: { wireType: VARINT, holds: 'i32' },
  sint32: { wireType: VARINT, holds: 'i32' },
  sfixed32: { wireType: FIXED32, holds: 'i32' },
  uint32: { wireType: VARINT, holds: 'u32' },
  fixed32: { wireType: FIXED32, holds: 'u32' },
  int64: { wireType: VARINT, holds: 'i64' },
  sint64: { wireType: VARINT, holds: 'i64' },
  sfixed64: { wireType: FIXED64, holds: 'i64' },
  uint64: { wireType: VARINT, holds: 'u64' },
  fixed64: { wireType: FIXED64, holds: 'u64' },
  float: { wireType: FIXED32, holds: 'f32' },
  double: { wireType: FIXED64, holds: 'f64' },
  bool: { wireType: VARINT, holds: 'bool' },
  string: { wireType: SIZED, holds: 'string' },
  bytes: { wireType: SIZED, holds: 'bytes' },
} as const;

export type ScalarName = keyof typeof SCALARS;

export const WRAPPER_NAMES: Partial<Record<ScalarName, string>> = {
  double: 'google.protobuf.DoubleValue',
  float: 'google.protobuf.FloatValue',
  int64: 'google.protobuf.Int64Value',
  uint64: 'google.protobuf.UInt64Value',
  int32: 'google.protobuf.Int32Value',
  uint32: 'google.protobuf.UInt32Value',
  bool: 'google.protobuf.BoolValue',
  string: 'google.protobuf.StringValue',
  bytes: 'google.protobuf.BytesValue',
};

/** A core type that travels as a scalar of another type. Both functions check what they get. */
export interface ScalarConversion {
  readonly name: ScalarName;
  readonly sent: LeafNode;
  read(sent: unknown): unknown;
  write(value: unknown): unknown;
}

export interface Scalar {
  readonly kind: 'scalar';
  readonly name: ScalarName;
  readonly holds: (typeof SCALARS)[ScalarName]['holds'];
  readonly wireType: number;
  /** The schema's type, which may be narrower or wider than `holds`. With a conversion, it is the type sent. */
  readonly type: LeafNode;
  readonly check: (value: unknown) => unknown;
  /** For an enum, its name in a .proto. */
  readonly enumName: string | undefined;
  readonly conversion?: ScalarConversion;
}

/** How a message's value relates to the values of its fields. */
export interface Shape {
  /**
   * A `record` is a row, a `wrapper` stands for its only field, and an `entry` is a key and a value.
   * A `time` is Google's Timestamp or Duration, and `bcl` is one of protobuf-net's types.
   */
  readonly role: 'record' | 'wrapper' | 'entry' | 'time' | 'bcl';
  readonly name: string | undefined;
  /** For a record that is a union, the error for a field number that is not one of its members'. */
  readonly union?: { unknownMember(number: number, numbers: readonly number[]): Error };
  /** A record's fields that are not on the wire. */
  readonly omitted?: readonly string[];
  join(values: unknown[]): unknown;
  split(value: unknown): unknown[];
}

/** A core type that travels as a message with the fields in `parts`. */
export interface Conversion extends Shape {
  readonly parts: Readonly<Record<string, Schema>>;
}

/** A record's field, with its hints. */
export interface Member {
  readonly name: string;
  readonly schema: Schema;
  readonly hints: ProtobufHints;
}

/** One of the messages that hold a record's fields. Most records have only one. */
export interface Layer {
  readonly shape: Shape;
  readonly members: readonly Member[];
  /** The part inside it. */
  readonly next?: Part | undefined;
}

export interface Message extends Shape {
  readonly kind: 'message';
  /** In the order declared. */
  readonly fields: Field[];
  /** In the usual order on the wire: those that go first, and then by number. */
  readonly sorted: Field[];
  /** Not an array, which a field number could make half a billion long for whoever walks the model. */
  readonly byNumber: Record<number, Field | undefined>;
  /** For a message set, how its items are read and written. */
  readonly messageSet: typeof messageSetItems | undefined;
  /** The property under which a row keeps its unknown fields, if it does. */
  readonly unknownKey: symbol | undefined;
}

export interface Field {
  readonly name: string;
  /** Its place in `fields`. */
  readonly index: number;
  readonly number: number;
  readonly schema: Schema;
  /** When absent, an `implicit` field is its default and an `optional` one is null. */
  readonly label: 'implicit' | 'optional' | 'required' | 'repeated' | 'map';
  /** The value, one item of a list, or one entry of a map. */
  readonly value: Scalar | Message;
  /** The wire type of one such value. */
  readonly wireType: number;
  readonly list?: ListNode | VectorNode;
  readonly packed?: boolean;
  readonly oneof?: string;
  readonly default?: unknown;
  /** Whether zero, false or no bytes is left off the wire. */
  readonly omitsZero?: boolean;
  /** Whether its schema is nullable although the wire has no null there. */
  readonly ignoresNull?: boolean;
  /** Whether a row may leave it undefined although it is not nullable. It is then not written. */
  readonly mayBeMissing?: boolean;
  /** Whether it is written before the fields that are not. */
  readonly first?: boolean;
  /** Whether its message holds more fields of the same row. */
  readonly isPart?: boolean;
  /** Whether a projection passes over it. */
  readonly skipped?: boolean;
}

/** Whether a field's name belongs in the path of an error. */
export const isNamed = ({ role }: Message, { isPart }: Field): boolean => role === 'record' && !isPart;

export const isPackable = ({ label, wireType }: Pick<Field, 'label' | 'wireType'>): boolean =>
  label === 'repeated' && wireType !== SIZED && wireType !== GROUP;

/** What marks a message's extent: the input's end, a length before it, or a group's field number. */
export type Extent = 'whole' | 'sized' | number;

export const extentOf = ({ wireType, number }: Field): Extent => (wireType === GROUP ? number : 'sized');

export function tagBytes(number: number, wireType: number): number[] {
  const bytes = [];
  let tag = number * 8 + wireType;
  for (; tag > 127; tag >>>= 7) bytes.push((tag & 127) | 128);
  return [...bytes, tag];
}
