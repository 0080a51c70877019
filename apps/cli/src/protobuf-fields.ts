// Protobuf's fields as they lie in the bytes, for what must be known before a schema is, or with none.

export const [VARINT, FIXED64, SIZED, GROUP, END_GROUP, FIXED32] = [0, 1, 2, 3, 4, 5] as const;

export interface RawField {
  readonly number: number;
  readonly wireType: number;
  /** Where its tag starts. */
  readonly start: number;
  /** Where its value starts, after any length. */
  readonly body: number;
  /** Where its value ends, before a group's end tag. Beyond the bytes, if they cut it short. */
  readonly bodyEnd: number;
  readonly end: number;
}

/** protoc's limit. */
const MAX_GROUPS = 100;

/** Where the varint at `at` ends: past `limit` if it is cut short, and -1 if it is too long. */
function varintEnd(bytes: Uint8Array, at: number, limit: number): number {
  for (const stop = at + 10; at < stop; at++) if (at >= limit || bytes[at]! < 128) return at + 1;
  return -1;
}

/** The low 32 bits of a varint. */
function varintAt(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let k = 0; k < 5 && start + k < end; k++) value |= (bytes[start + k]! & 127) << (7 * k);
  return value >>> 0;
}

/** The field that starts at `start`, or nothing if none can. One that ends past `limit` is cut short. */
export function fieldAt(bytes: Uint8Array, start: number, limit: number, groups = MAX_GROUPS): RawField | undefined {
  let body = varintEnd(bytes, start, limit);
  if (body < 0) return undefined;
  const tag = varintAt(bytes, start, body);
  const [number, wireType] = [tag >>> 3, tag & 7];
  let end = body;
  if (body > limit) return { number, wireType, start, body, bodyEnd: end, end };
  if (number === 0 || wireType > FIXED32) return undefined;
  if (wireType === GROUP) {
    if (groups <= 0) return undefined;
    for (;;) {
      const inner = fieldAt(bytes, end, limit, groups - 1);
      if (!inner) return undefined;
      if (inner.end > limit || inner.wireType === END_GROUP) {
        const isClosed = inner.end > limit || inner.number === number;
        return isClosed ? { number, wireType, start, body, bodyEnd: end, end: inner.end } : undefined;
      }
      end = inner.end;
    }
  }
  if (wireType === FIXED64 || wireType === FIXED32) end += wireType === FIXED64 ? 8 : 4;
  else if (wireType !== END_GROUP) end = varintEnd(bytes, body, limit);
  if (end < 0) return undefined;
  if (wireType === SIZED && end <= limit) [body, end] = [end, end + varintAt(bytes, body, end)];
  return { number, wireType, start, body, bodyEnd: end, end };
}

/** Visits each whole field, and returns where they stop: at `limit`, if the bytes are a message. */
export function eachField(
  bytes: Uint8Array,
  visit: (field: RawField) => void,
  at = 0,
  limit = bytes.length,
  groups = MAX_GROUPS,
): number {
  while (at < limit) {
    const field = fieldAt(bytes, at, limit, groups);
    if (!field || field.end > limit || field.wireType === END_GROUP) break;
    visit(field);
    at = field.end;
  }
  return at;
}
