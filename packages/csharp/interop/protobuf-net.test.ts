// PROTOBUF_NET_SEED and PROTOBUF_NET_CASES vary or lengthen the random comparison. SAVE_SAMPLES=1 saves its first
// cases for `npm test`.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { saveSamples } from './contracts/check.js';
import { compare, type Case, type Serializer } from './contracts/compare.js';
import type { Value } from './contracts/scalars.js';
import type { Source } from './contracts/source.js';
import { adapter } from './protobuf-adapter.js';
import { casesAt } from './protobuf-contracts.js';
import { EXAMPLES, REFUSED_BY_DOTNET } from './protobuf-examples.js';
import { build } from './support.js';

const seed = Number(process.env.PROTOBUF_NET_SEED ?? 1);
const count = Number(process.env.PROTOBUF_NET_CASES ?? 30);

const protobufNet: Serializer = {
  ...adapter,
  package: 'protobuf-net',
  // A model remembers the level at which it first met a tuple, so each root type has its own.
  methods: `
    static class Model<T> { internal static readonly ProtoBuf.Meta.TypeModel Own = ProtoBuf.Meta.RuntimeTypeModel.Create(); }
    static byte[] Write<T>(T value, string setting) {
      var stream = new System.IO.MemoryStream();
      Model<T>.Own.Serialize<T>(stream, value);
      return stream.ToArray();
    }
    static T Read<T>(byte[] bytes, string setting) => Model<T>.Own.Deserialize<T>(new System.IO.MemoryStream(bytes));`,
};

/** Compares given sources, each with one value of its root type. */
function compareGiven(given: readonly (Value & { source: string; root?: string })[]) {
  const rest = [...given];
  function next({ declarations }: Source): Case {
    const { source, root = 'T', code, expected } = rest.shift()!;
    declarations.push(source);
    return { type: { name: root, kind: 'object', isReference: true, parts: [], value: () => ({ code, expected }) } };
  }
  return compare(protobufNet, next, { seed: 0, count: given.length });
}

const level = (target: string, number: number) => `[${target}: CompatibilityLevel(CompatibilityLevel.Level${number})]`;

it.each([
  { level: 200, share: 1, preamble: undefined },
  { level: 240, share: 0.2, preamble: level('assembly', 240) },
  { level: 300, share: 0.2, preamble: `${level('assembly', 240)} ${level('module', 300)}` },
])(
  'agrees on random contracts where the level is $level',
  ({ level, share, preamble }) => {
    const options = { seed: seed + 1000 * (level - 200), count: Math.ceil(count * share), preamble };
    const { types, samples, disagreements } = compare(protobufNet, casesAt(level), options);
    expect(disagreements).toEqual([]);
    console.log(`${types} types agree, from seeds ${options.seed} to ${options.seed + options.count - 1}`);
    if (!process.env.SAVE_SAMPLES || preamble) return;
    const short = samples.filter(({ source }) => source.length < 1500);
    saveSamples(new URL('../test/protobuf-net.ndjson', import.meta.url), short.slice(0, 40));
  },
  1_800_000,
);

it('writes the bytes that the examples give, and reads what Byteloom writes', () => {
  const examples = Object.values(EXAMPLES);
  const { samples, disagreements } = compareGiven(examples);
  expect(disagreements).toEqual([]);
  expect(samples.map(({ values }) => values[0]!.hex)).toEqual(examples.map(({ hex }) => hex));
});

it('cannot write the member types that Byteloom refuses', () => {
  const given = Object.entries(REFUSED_BY_DOTNET).map(([type, { code, more = '' }]) => ({
    source: `[ProtoContract] public class T { [ProtoMember(1)] public ${type} A; } ${more}`,
    code: `new T { A = ${code} }`,
    expected: undefined,
  }));
  expect(compareGiven(given).disagreements).toEqual(given.map(() => expect.stringContaining('.NET cannot write it')));
});

it('has no attribute or setting of one that the manual leaves out', () => {
  const source = `using System; using System.Linq;
    foreach (var type in new[] { typeof(ProtoBuf.Serializer), typeof(ProtoBuf.ProtoMemberAttribute) }
        .SelectMany(each => each.Assembly.GetExportedTypes()).Where(each => each.IsSubclassOf(typeof(Attribute))))
      foreach (var name in type.GetProperties().Where(each => each.SetMethod?.IsPublic == true).Select(each => each.Name).Prepend(type.Name[..^9]))
        Console.WriteLine(name);`;
  const names = build({ 'Main.cs': source }, ['protobuf-net']).run().trim().split(/\s+/);
  const manual = readFileSync(new URL('../../../docs/protobuf.md', import.meta.url), 'utf8');
  expect(names).toContain('IsPacked');
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});
