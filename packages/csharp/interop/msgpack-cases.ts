import type { Case, Serializer } from './contracts/compare.js';
import { mapValues } from './contracts/containers.js';
import { SCALARS, type Type } from './contracts/scalars.js';
import type { Member, Source } from './contracts/source.js';
import { adapter } from './msgpack-adapter.js';
import { Types } from './msgpack-types.js';

export const serializer: Serializer = {
  ...adapter,
  package: 'MessagePack',
  methods: `
    static MessagePackSerializerOptions Options(string setting) {
      var resolvers = new List<IFormatterResolver>();
      if (setting.Contains("nativeGuid")) resolvers.Add(NativeGuidResolver.Instance);
      if (setting.Contains("nativeDecimal")) resolvers.Add(NativeDecimalResolver.Instance);
      if (setting.Contains("nativeDateTime")) resolvers.Add(NativeDateTimeResolver.Instance);
      if (setting.Contains("names")) resolvers.Add(DynamicEnumAsStringResolver.Instance);
      if (setting.Contains("private")) resolvers.Add(StandardResolverAllowPrivate.Instance);
      resolvers.Add(setting.Contains("contractless") ? ContractlessStandardResolver.Instance : StandardResolver.Instance);
      var compression = Enum.Parse<MessagePackCompression>(setting.Split(' ')[0]);
      return MessagePackSerializerOptions.Standard.WithResolver(CompositeResolver.Create(resolvers.ToArray()))
        .WithCompression(compression).WithCompressionMinLength(8);
    }
    static byte[] Write<T>(T value, string setting) => MessagePackSerializer.Serialize(value, Options(setting));
    static T Read<T>(byte[] bytes, string setting) => MessagePackSerializer.Deserialize<T>(bytes, Options(setting));`,
};

const YEAR_1 = new Date('0001-01-01');

/** Members that a later version adds: the type, what it is by default, an initialiser, and the value of that. */
const additions = (time: unknown): [string, unknown, string?, unknown?][] => [
  ['int', 0, '1 << 4', 16],
  ['ulong', 0n, '18446744073709551615', 2n ** 64n - 1n],
  ['long?', null, '-5', -5n],
  ['float', 0, '0.1f', Math.fround(0.1)],
  ['double', 0, '-1.5e-3', -0.0015],
  ['bool', false, 'true', true],
  ['char', 0, "'a'", 97],
  ['decimal', '0', '1.50m', '1.50'],
  ['string', null, '"a" + "b"', 'ab'],
  ['string', null, 'string.Empty', ''],
  ['List<string>', null, 'new()', []],
  ['int[]', null, 'Array.Empty<int>()', new Int32Array()],
  ['byte[]', null, '[]', new Uint8Array()],
  ['Dictionary<int, bool>', null, 'new Dictionary<int, bool>()', new Map()],
  ['Guid', '00000000-0000-0000-0000-000000000000'],
  ['DateTime', time],
  ['DateTimeOffset', time],
  ['DateOnly', YEAR_1],
  ['TimeOnly', 0n],
  ['TimeSpan', 0n],
  ['(int, DateOnly)', { Item1: 0, Item2: YEAR_1 }],
];

/** One version of a type writes, and another reads, which has lost some members and gained others. */
function versions(types: Types): Pick<Case, 'type' | 'readAs'> {
  const { random, source } = types;
  const style = types.style();
  const [attributes, keyword] = [types.marks(style), random.pick(['class', 'class', 'struct'])];
  const old = random.times(1 + random.below(4), (position) => types.member(style, position, 1));
  // A type with no keys left is an array, and the library cannot read it from a map.
  const kept = old.filter((_, k) => k === 0 || random.chance(0.6));
  const absent: Record<string, unknown> = {};
  const added = random.times(random.below(5), (k): Member => {
    const time = types.settings.exactTime ? BigInt(YEAR_1.getTime()) * 10_000n : YEAR_1;
    const [type, zero, initializer, initial] = random.pick(additions(time));
    const [name, isSet] = [random.name(), !!initializer && random.chance(0.5)];
    // The library zeroes a struct, and so runs no initialiser.
    absent[name] = isSet && keyword === 'class' ? initial : zero;
    const rest = isSet ? `${random.pick(['', ' { get; set; }'])} = ${initializer};` : ';';
    return { name, type: { ...SCALARS.int, name: type }, attributes: types.key(style, old.length + k), rest };
  });
  const name = source.name();
  source.object({ name, keyword, attributes, members: [...kept, ...added], body: `public ${name}() { }` });
  const type = mapValues(source.object({ keyword, attributes, members: old }), ({ code, expected }) => {
    const values = kept.map((member) => [member.name, (expected as Record<string, unknown>)[member.name]]);
    return { code, expected: { ...Object.fromEntries(values), ...absent } };
  });
  return { type, readAs: name };
}

/** Some types, and the serializer's settings with the options that stand for them. */
export function generate(source: Source): Case {
  const { random } = source;
  const [exactTime, contractless] = [random.chance(0.3), random.chance(0.25)];
  const natives = ['nativeGuid', 'nativeDecimal', 'nativeDateTime'].filter(() => random.chance(0.25));
  const names = random.chance(contractless ? 0.7 : 0.3);
  const contracts = contractless ? (['contractless'] as const) : random.pick([undefined, ['msgpack'] as const]);
  const types = new Types(source, { exactTime, contractless, alone: !!contracts });
  const made: { type: Type } = random.chance(0.25) ? versions(types) : { type: types.object(2) };
  const compression = random.pick(['None', 'None', 'Lz4Block', 'Lz4BlockArray']);
  return {
    ...made,
    setting: [compression, ...natives, names ? 'names' : '', contractless ? 'contractless' : ''].join(' '),
    parseOptions: { exactTime, unions: true, contracts },
    codecOptions: {
      ...Object.fromEntries(natives.map((name) => [name, true])),
      enumLayout: names === contractless ? undefined : names ? 'name' : 'number',
    },
  };
}
