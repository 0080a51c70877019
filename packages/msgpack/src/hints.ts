/** What a schema's `msgpack` hints may hold. */
export interface MsgpackHints {
  /** A field's key in a map or index in an array, or a union member's key. */
  key?: string | number;
  /** Another key that a field is read from. */
  alias?: string;
  /** How a record is written, or an enum unless `enumLayout` says otherwise. */
  layout?: 'map' | 'array' | 'number' | 'name';
  /** How a vector, an integer, an enum, a UUID, a decimal, a timestamp or a date is written. */
  as?:
    'array' | 'bin' | 'number' | 'fixed' | 'name' | 'text' | 'native' | 'timestamp' | 'datetime-offset' | 'day-number';
  /** What a missing field reads as. A 64-bit integer may be text, and `[]` is any empty collection. */
  default?: string | number | boolean | null | readonly never[];
  /** On a record: a missing field reads as C#'s `default`. */
  dotnetDefaults?: boolean;
  /** The field must be present in spite of `dotnetDefaults`. */
  required?: boolean;
  /** The field is never written. */
  omit?: boolean;
  /** The text for an enum's members, where it is not their name. */
  names?: Record<string, string>;
  /** The enum's members are bits, and are written by name as `Read, Write`. */
  flags?: boolean;
  /** An importer's reason why MessagePack cannot carry this type. */
  problem?: string;
}

export const HINT_NAMES: readonly (keyof MsgpackHints)[] = [
  'key',
  'alias',
  'layout',
  'as',
  'default',
  'dotnetDefaults',
  'required',
  'omit',
  'names',
  'flags',
  'problem',
];
