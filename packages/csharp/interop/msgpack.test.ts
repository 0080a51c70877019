import { expect, it } from 'vitest';
import { saveSamples } from './contracts/check.js';
import { compare } from './contracts/compare.js';
import { generate, serializer } from './msgpack-cases.js';
import { corners, CORNERS } from './msgpack-corners.js';
import { build } from './support.js';

const { SEED = 1, CASES = 30, SAVE_SAMPLES } = process.env;
const SLOW = { timeout: 600_000 };

const fileOf = (name: string) => new URL(`../test/msgpack-${name}.ndjson`, import.meta.url);

it('agrees with MessagePack-CSharp on random contracts', SLOW, () => {
  const { types, samples, disagreements } = compare(serializer, generate, { seed: +SEED, count: +CASES });
  console.log(`${types} types from seeds ${SEED} to ${+SEED + +CASES - 1}`);
  expect(disagreements).toEqual([]);
  if (SAVE_SAMPLES) saveSamples(fileOf('samples'), samples.slice(0, 30));
});

it('agrees with it on the corners', SLOW, () => {
  const { samples, disagreements } = compare(serializer, corners(), { seed: 0, count: CORNERS.length });
  expect(disagreements).toEqual([]);
  const once = samples.map((sample) => ({ ...sample, values: sample.values.slice(0, 1) }));
  if (SAVE_SAMPLES) saveSamples(fileOf('corners'), once);
});

// A new attribute may change the bytes, so the parser has to honour or refuse it before it joins this list.
it('knows every attribute of the library, and every setting of one', SLOW, () => {
  const main = `using System; using System.Linq; using MessagePack;
    var types = new[] { typeof(KeyAttribute), typeof(MessagePackSerializer) }.SelectMany(type => type.Assembly.GetExportedTypes());
    foreach (var type in types.Where(type => type.IsSubclassOf(typeof(Attribute))).OrderBy(type => type.Name))
      Console.WriteLine(string.Join(" ", type.GetProperties().Select(each => each.Name).Except(["TypeId"]).Order().Prepend(type.Name)));`;
  expect(build({ 'Main.cs': main }, ['MessagePack']).run().trim().split(/\r?\n/)).toEqual([
    'IgnoreMemberAttribute',
    'KeyAttribute IntKey StringKey',
    'MessagePackFormatterAttribute Arguments FormatterType',
    'MessagePackObjectAttribute KeyAsPropertyName',
    'SerializationConstructorAttribute',
    'UnionAttribute Key SubType',
  ]);
});
