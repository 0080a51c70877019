import type { ScalarName } from './types.js';

/** A message inside a record's own, or inside the part before, that holds more of the record's fields. */
export type Part = { readonly number: number; readonly name?: string; readonly group?: boolean };

/** What the hint `type` may name besides protobuf's scalars. */
export type ConvertedType =
  | 'google.protobuf.Timestamp'
  | 'google.protobuf.Duration'
  | 'bcl.DateTime'
  | 'bcl.TimeSpan'
  | 'bcl.Decimal'
  | 'bcl.Guid'
  | 'DateOnly'
  | 'FixedTicks'
  | 'GuidString'
  | 'GuidBytes';

/** What `t.hint(schema, { protobuf: … })` takes. */
export interface ProtobufHints {
  /** A field's number. By default, the first free one after the field before it. */
  number?: number;
  /** `false` writes a tag for each item of a list of numbers. */
  packed?: boolean;
  /** Writes a message between group tags. */
  group?: boolean;
  /** Always writes the field, and refuses input without it. */
  required?: boolean;
  /** The name of the oneof that a nullable field is in. */
  oneof?: string;
  /** A scalar field's value when absent. Text for 64 bits, a time's count, `NaN` and `Infinity`; base64 for bytes. */
  default?: string | number | boolean;
  /** How a scalar travels, where that is not the usual way for its type. */
  type?: ScalarName | ConvertedType;
  /** Writes a scalar as a wrapper such as `Int32Value`. */
  wrapper?: boolean;
  /** An enum's name in a printed file. */
  name?: string;
  /** Gives a record the message set wire format. */
  messageSet?: boolean;
  /** Writes the field before the others, as protobuf-net needs for a subtype. */
  first?: boolean;
  /** Writes a scalar field even when it is zero or empty. */
  writeZero?: boolean;
  /** Reads a nullable type as if it were not. A null field is not written, and a null item is an error. */
  implicit?: boolean;
  /** Makes a map's key and value ordinary fields of the entry, so that they may be repeated, optional or groups. */
  inline?: boolean;
  /** Puts the value in field 1 of a message or a group. */
  wrap?: 'message' | 'group';
  /** Keeps the field off the wire. It reads as zero or null. */
  omit?: boolean;
  /** Messages, each inside the one before, that hold some of a record's fields. */
  parts?: readonly Part[];
  /** Which of its record's parts holds the field, from 1. */
  part?: number;
  /** An importer's reason why protobuf cannot carry this type. */
  problem?: string;
}

declare module '@byteloom/core' {
  interface FormatHints {
    protobuf: ProtobufHints;
  }
}
