import { ALL_LEAVES, describeContract, recordSchemas } from '@byteloom/contract';
import { t } from '@byteloom/core';
import fc from 'fast-check';
import { csharp, parseCSharp } from '../src/index.js';
import { sources } from './random-source.js';

const except = (...kinds) => ALL_LEAVES.filter(({ kind }) => !kinds.includes(kind));

/** .NET's times are whole ticks, and marshalled ones whole milliseconds. */
const times = (step) => (type) => {
  if (!('unit' in type) || type.unit === 'ms') return undefined;
  const unit = { us: 1000n, '100ns': 100n, ns: 1n }[type.unit];
  const least = type.kind === 'timestamp' ? step : 100n;
  const nanoseconds = type.time ? fc.bigInt(0n, 86_400n * 10n ** 9n - 1n) : fc.bigInt(-(2n ** 62n), 2n ** 62n);
  return nanoseconds.map((ns) => (ns - (ns % least)) / unit);
};

/** Values that fit the fields of the random sources. */
const fitting = (type) => {
  const { type: declared, length } = type.hints?.csharp ?? {};
  if (declared === 'char') return fc.constantFrom('a', '\0', '~');
  if (declared === 'Int128') return fc.bigInt(-(2n ** 127n), 2n ** 127n - 1n).map(String);
  if (declared?.startsWith('n')) return fc.bigInt(0n, 2n ** 31n - 1n);
  return length
    ? fc.string({ unit: fc.constantFrom('a', 'é', '€'), maxLength: Math.floor((length - 1) / 3), size: 'max' })
    : undefined;
};

const fixed = {
  leaves: except('any', 'string', 'bytes'),
  containers: ['struct', 'fixed list', 'fixed vector'],
} as const;

// Odd seeds give the marshalled layout the unusual options, and even seeds the other two.
const unusual = (parity) =>
  Number(process.env.CONTRACT_SEED ?? 1) % 2 === parity && {
    byteOrder: 'big',
    pointerSize: 4,
    encoding: 'windows-1252',
  };

for (const [layout, profile, step, extra] of [
  ['marshal', fixed, 1_000_000n, unusual(1)],
  ['memory', fixed, 100n, unusual(0)],
  ['binary-writer', { leaves: except('any') }, 100n, { ...unusual(0), encoding: 'utf-8' }],
] as const) {
  const parsed = sources(layout).map(({ source, name }) => parseCSharp(source)[name]);
  const records = recordSchemas({ ...profile, refined: true });
  // The suite makes unions only for a format that stores null anywhere.
  const unions = records
    .map(({ fields }) => t.union(fields.map(({ name, type }) => [name, type])))
    .chain((union) => fc.constantFrom(union, t.struct({ first: t.u8, all: t.list(union, 2) })));
  describeContract(csharp, {
    title: layout,
    refined: true,
    options: { layout, ...extra },
    schemas: fc.oneof(records, parsed, unions),
    values: (type) => times(step)(type) ?? fitting(type),
  });
}
