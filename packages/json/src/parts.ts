import type { ListNode, MapNode, Schema, StructNode, VectorNode } from '@byteloom/core';
import type { Decoder, Encoder, LeafNode, TextForm, WireReader, WireWriter } from '@byteloom/core/plugin';
import { isNumberKind, isScalar, refinedKind, unwrap } from '@byteloom/core/runtime';
import type { Keys } from './keys.js';
import type { JsonOptions } from './options.js';

// A plain coder shows what it is made of, for the emitters and for the generated code that they write.

type Described =
  | { readonly kind: 'leaf'; readonly type: LeafNode }
  | { readonly kind: 'nullable'; readonly outermost: boolean }
  | { readonly kind: 'list' | 'map' | 'any' };

/** What the decoder of a record shows. */
export interface RecordReading {
  readonly kind: 'record';
  readonly union: boolean;
  readonly keys: Keys;
  /** For each key, whether it may be missing. */
  readonly optional: readonly boolean[];
  /** Passes over the value of a key that is not among `keys`. */
  readonly skipOther: Decoder;
}

/** A decoder that shows its parts. */
export type JsonDecoder = Decoder & { readonly children?: readonly JsonDecoder[] } & (
    Described | RecordReading | { readonly kind: 'framed'; readonly after: (reader: WireReader) => unknown }
  );

/** An encoder that shows its parts. */
export type JsonEncoder = Encoder & { readonly children?: readonly JsonEncoder[] } & (
    | Described
    | { readonly kind: 'record'; readonly type: StructNode }
    | { readonly kind: 'framed'; readonly before: string; readonly after: string }
  );

/** Makes the coders for one kind of container. `child` is called only when needed, which ends recursion. */
export interface Container<Type, Extra = undefined> {
  decoder(type: Type, child: (schema: Schema) => JsonDecoder, extra: Extra): JsonDecoder;
  encoder(type: Type, child: (schema: Schema) => JsonEncoder, extra: Extra): JsonEncoder;
}

type FormName =
  'integer' | 'float' | 'enum' | 'bool' | 'string' | 'decimal' | 'bytes' | 'timestamp' | 'duration' | 'date' | 'time';

/** All that a bundle may leave out. A generated module passes only those that its schema needs, and never `emit`. */
export type Parts = { readonly [Name in FormName as `${Name}Form`]: (type: never) => TextForm } & {
  readonly records: Container<StructNode, ReadonlySet<string> | undefined>;
  readonly lists: Container<ListNode | VectorNode>;
  readonly maps: Container<MapNode, TextForm | undefined>;
  readonly writeAny: (writer: WireWriter, value: unknown, options: JsonOptions) => void;
  /** Only NDJSON has this part. */
  readonly lines?: 'lines';
  /** Gives a plain coder its `emit`. */
  readonly emit?: {
    decoder(plain: JsonDecoder): JsonDecoder;
    encoder(plain: JsonEncoder): JsonEncoder;
  };
};

/** The text form of any type that holds no other, but `t.any`. */
export function formOf(type: LeafNode, parts: Parts): TextForm {
  const number = type.kind[0] === 'f' ? 'float' : 'integer';
  const other = type.kind === 'uuid' ? 'string' : (refinedKind(type) as FormName);
  return parts[`${isNumberKind(type.kind) ? number : other}Form`](type as never);
}

/** The text form of a map's keys. A map whose keys have none is an array of pairs, not an object. */
export function keyFormOf({ key }: MapNode, parts: Parts): TextForm | undefined {
  const { type, nullable } = unwrap(key);
  return !nullable && isScalar(type) && type.kind !== 'any' ? formOf(type, parts) : undefined;
}
