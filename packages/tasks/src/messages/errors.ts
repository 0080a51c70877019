// Structured cloning drops an error's own properties and any name but the built-in ones, so errors travel taken apart.
import { ByteloomError, type ErrorCode } from '@byteloom/core';
import { describe } from '@byteloom/core/plugin';
import { pack, receive, type Envelope } from './envelope.js';

export type Thrown =
  | { value: unknown }
  | { envelope: Envelope }
  | { list: Thrown[] }
  | { type: string; name: string; message: string; stack: unknown; fields: [string, Thrown, boolean][] };

const TYPES = { EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError };

export function packError(error: unknown, outer: unknown[] = []): Thrown {
  if (outer.includes(error) || outer.length > 32) return { value: describe(error) };
  const inner = (value: unknown) => packError(value, [...outer, error]);
  try {
    if (Array.isArray(error) && error.some((item) => item instanceof Error)) return { list: error.map(inner) };
    // In an envelope, so that shared memory in it stays the same memory to the pool.
    if (!(error instanceof Error)) return { envelope: structuredClone(pack(error)) };
    const types = Object.entries({ ...TYPES, AggregateError, ByteloomError });
    const type = types.find(([, base]) => error instanceof base)?.[0] ?? 'Error';
    const fields = Object.entries(Object.getOwnPropertyDescriptors(error))
      .filter(([key]) => key !== 'stack' && key !== 'message')
      .map(([key, { enumerable }]): [string, Thrown, boolean] => [key, inner(Reflect.get(error, key)), !!enumerable]);
    return { type, name: String(error.name), message: String(error.message), stack: String(error.stack), fields };
  } catch {
    return { value: describe(error) };
  }
}

export function unpackError(thrown: Thrown): unknown {
  if ('value' in thrown) return thrown.value;
  if ('envelope' in thrown) return receive(thrown.envelope).value;
  if ('list' in thrown) return thrown.list.map(unpackError);
  const { type, name, message, stack } = thrown;
  const fields = thrown.fields.map(([key, value, enumerable]) => [key, unpackError(value), enumerable] as const);
  const error = create(type, Object.fromEntries(fields));
  const define = (key: string, value: unknown, enumerable = false) =>
    Reflect.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });
  if (error.name !== name) define('name', name);
  define('message', message);
  define('stack', stack);
  for (const field of fields) define(...field);
  return error;
}

function create(type: string, { code, parts }: { code?: ErrorCode; parts?: { problem: string; details: object } }) {
  if (type === 'ByteloomError') return new ByteloomError(code!, parts?.problem ?? '', parts?.details);
  return type === 'AggregateError' ? new AggregateError([]) : new (TYPES[type as keyof typeof TYPES] ?? Error)();
}
