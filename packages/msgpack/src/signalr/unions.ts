import { ByteloomError, concatBytes, type Codec, type Schema, type StructNode } from '@byteloom/core';
import { unwrap, type WireReader } from '@byteloom/core/plugin';
import { peek, readNumber, readString, takeLength } from '../decode/head.js';
import { skip } from '../decode/skip.js';
import { keyBytes } from '../encode/put.js';
import { fieldsOf, formOf } from '../forms.js';
import type { Dialect } from '../options.js';
import { ARRAY, FAMILIES, MAP, NIL, TEXT } from '../tags.js';

// The server writes an argument or a result by its class and not by its declared type, so a union there comes without
// its `[key, value]` wrapper. The member is taken only if no other could have written the same bytes.

const PAIR = Uint8Array.of(0x92);

const ADVICE =
  "SignalR leaves out a union's key unless the union is inside another value. Send it in a class, a list or a tuple.";

/** A record's outline: the length of its array, or the keys of its map. */
const outlineOfKeys = (keys: unknown[]) => JSON.stringify(keys.map(String).sort());

function declaredOutline(schema: Schema, dialect: Dialect): number | string | undefined {
  const { type } = unwrap(schema);
  if (type.kind !== 'struct' || type.union) return undefined;
  const form = formOf(schema, dialect);
  const fields = fieldsOf(type, form);
  if (form === 'map') return outlineOfKeys(fields.map(({ key }) => key));
  return fields.reduce((length, { index }) => Math.max(length, index + 1), 0);
}

function readOutline(reader: WireReader, dialect: Dialect): number | string | undefined {
  const tag = peek(reader);
  if (FAMILIES[tag] === ARRAY) return takeLength(reader, tag);
  if (FAMILIES[tag] !== MAP) return undefined;
  const keys = Array.from({ length: takeLength(reader, tag) }, () => {
    const key = FAMILIES[peek(reader)] === TEXT ? readString(reader, 'a key') : readNumber(reader, 'a key');
    skip(reader, reader.position, 1, dialect);
    return key;
  });
  return outlineOfKeys(keys);
}

/** Reads a union that is a whole argument, result or item, with or without its wrapper. */
export function unionReader(codec: Codec, type: StructNode, dialect: Dialect): (value: WireReader) => unknown {
  const members = fieldsOf(type, 'union').map(({ name, key, type: member }) => ({
    name,
    outline: declaredOutline(member, dialect),
    wrapper: concatBytes([PAIR, keyBytes(key)]),
  }));
  const wrapped = { name: 'a [key, value] pair', outline: 2, wrapper: new Uint8Array() };

  return (value) => {
    if (FAMILIES[peek(value)] === NIL) return codec.decode(value.data);
    const found = readOutline(value, dialect);
    const fits: { name: string; union: unknown }[] = [];
    let cause: unknown;
    for (const { name, outline, wrapper } of [...members, wrapped]) {
      if (outline !== undefined && outline !== found) continue;
      try {
        fits.push({ name, union: codec.decode(concatBytes([wrapper, value.data])) });
      } catch (error) {
        if (!(error instanceof ByteloomError) || error.code === 'limit') throw error;
        cause ??= error;
      }
    }
    if (fits.length === 1) return fits[0]!.union;
    const problem =
      fits.length === 0
        ? `the value is exactly no member of ${type.name ?? 'the union'}`
        : `the value may be ${fits.map(({ name }) => name).join(' or ')}`;
    throw new ByteloomError('mismatch', problem, { advice: ADVICE, cause });
  };
}
