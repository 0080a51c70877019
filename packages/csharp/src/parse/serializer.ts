import { t, type Hints, type Schema } from '@byteloom/core';
import type { Declared, Type } from './resolve.js';
import type { Schemas } from './schemas.js';
import type { Member } from './syntax.js';

export type ContractName = 'msgpack' | 'protobuf';

/** A member with the type that declares it, which may be a base class. */
export interface Slot {
  readonly member: Member;
  readonly type: Declared;
}

/** A struct, class, record or interface, with what it inherits. */
export interface RecordType {
  readonly type: Declared;
  /** The type and its base classes, the furthest first. */
  readonly line: readonly Declared[];
  /** The members of all of them, in that order. */
  readonly slots: readonly Slot[];
}

/** How one serializer writes a type. */
export interface Contract {
  /** The struct's hints. */
  readonly hints: Hints[string];
  /** The members that it writes, with their hints. */
  readonly members: ReadonlyMap<Member, Hints[string]>;
  /** The hints of a member that only the other serializer writes. Without them, such a member is refused. */
  readonly unwritten?: Hints[string];
  /**
   * The schema of a member's type, or of the items of its fixed array. There is no member for `collection`.
   * A `Problem` refuses the member for this serializer alone.
   */
  schemaOf(type: Type, member: Member | undefined, isItem: boolean): Schema;
  /** It applies only if the other serializer writes the same members, and leaves their schemas to that one. */
  readonly isSecondary?: boolean;
  /** Fields that stand for no member, such as subtypes. */
  readonly extraFields?: readonly [string, Schema][];
  /** The collection that the type is written as, in place of its members. */
  readonly collection?: Type;
  /** Gives the type another form than the struct that was built for it. */
  readonly root?: (built: Schema) => Schema;
}

/** The rules of one .NET serializer. */
export interface Serializer {
  /** The format that reads its bytes. */
  readonly format: ContractName;
  /** Nothing, if the serializer does not apply to the type. A `Problem` refuses the type for this serializer alone. */
  contractOf(record: RecordType, schemas: Schemas): Contract | undefined;
  /** Adds what the serializer's attributes say about an enum. */
  enumOf?(type: Declared, schema: Schema, schemas: Schemas): Schema;
}

/** The hints of a member that a serializer passes over, whatever its type. */
export const OMITTED: Hints[string] = { omit: true, problem: null };

/** The schema, made to throw the reason when one of these formats uses it. */
export const faulty = (schema: Schema, problem: string, formats = ['csharp', 'msgpack', 'protobuf']): Schema =>
  t.hint(schema, Object.fromEntries(formats.map((format) => [format, { problem }])));
