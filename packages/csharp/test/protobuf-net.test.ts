import { fromHex, toHex } from '@byteloom/core';
import { describe, expect, it } from 'vitest';
import { checkSample, loadSamples } from '../interop/contracts/check.js';
import { adapter } from '../interop/protobuf-adapter.js';
import { EXAMPLES, REFUSED_BY_DOTNET } from '../interop/protobuf-examples.js';
import { parseCSharp } from '../src/index.js';

const codecOf = (source: string, root = 'T') =>
  adapter.codec(parseCSharp({ name: 'T.cs', source }, { strict: true })[root]!, { generate: true });

describe('what protobuf-net wrote', () => {
  it.each(Object.entries(EXAMPLES))('%s', (_, { source, root = 'T', hex, expected, written = hex }) => {
    expect(checkSample(adapter, { seed: 0, source, root, values: [{ hex, expected }] })).toEqual([written]);
  });

  it('for random contracts', () => {
    const samples = loadSamples(new URL('./protobuf-net.ndjson', import.meta.url));
    expect(samples.length).toBeGreaterThan(20);
    for (const sample of samples) expect(() => checkSample(adapter, sample), `seed ${sample.seed}`).not.toThrow();
  });
});

describe('refusals name the file and line', () => {
  it.each(Object.entries(REFUSED_BY_DOTNET))(
    'of %s, which protobuf-net cannot write',
    (type, { reason, more = '' }) => {
      const source = `[ProtoContract] class T {\n[ProtoMember(1)] ${type} A; } ${more}`;
      expect(() => codecOf(source)).toThrow(new RegExp(`^A: T\\.cs:2: .*${reason}`));
    },
  );

  const member = (attributes: string, type = 'int') => `[ProtoContract] class T {\n${attributes} ${type} A; }`;
  const plain = (type = 'int') => `[ProtoContract] class T { [ProtoMember(1)] ${type} A; }`;
  const configured = (code: string, type = plain()) => `${type}\nclass Setup { static void Run() { ${code}; } }`;

  it.each([
    ["Use the surrogate's type", '\n[ProtoContract(Surrogate = typeof(S))] class T { }'],
    ['a Serializer decides', '\n[ProtoContract(Serializer = typeof(S))] class T { }'],
    ['AsReferenceDefault', '\n[ProtoContract(AsReferenceDefault = true)] class T { }'],
    ['AsReference', member('[ProtoMember(1, AsReference = true)]')],
    ['DynamicType', member('[ProtoMember(1, DynamicType = true)]')],
    ['option AsReference', member('[ProtoMember(1, Options = MemberSerializationOptions.AsReference)]')],
    ['Write one of Default', member('[ProtoMember(1, DataFormat = Elsewhere.Format)]')],
    ['Write one of false', member('[ProtoMember(1, IsPacked = !true)]')],
    ['Level400', member('[ProtoMember(1), CompatibilityLevel(CompatibilityLevel.Level400)]')],
    ['FixedSize', member('[ProtoMember(1, DataFormat = DataFormat.FixedSize)]', 'List<DateTime>')],
    ['DefaultValue', member('[ProtoMember(1), DefaultValue(1f / 3)]', 'float')],
    ['DefaultValue', member('[ProtoMember(1), DefaultValue(typeof(DateTime), "2020-01-01T00:00Z")]', 'DateTime')],
    ['both have number 1', '[ProtoContract] class T { [ProtoMember(1)] int A;\n[ProtoMember(1)] int B; }'],
    [
      'written twice',
      '[ProtoContract(ImplicitFields = ImplicitFields.AllFields)] class T {\n[ProtoMember(5)] int A { get; set; } }',
    ],
    [
      'generated for a',
      '[ProtoContract(ImplicitFields = ImplicitFields.AllPublic)] partial class T {\n[ObservableProperty] int a; }',
    ],
    ['none has a number', '\n[DataContract] class T { [DataMember] public int A; }'],
    ['not inherited', '[ProtoContract] class B { }\nclass T : B { public int A; }'],
    ['Dog is not known', '[ProtoContract]\n[ProtoInclude(1, typeof(Dog))] class T { }'],
    ['schema of I', '[ProtoContract]\n[ProtoInclude(1, typeof(T))] interface I { } [ProtoContract] class T : I { }'],
    ['its base BindingList<int>', '\n[ProtoContract] class T : BindingList<int> { }'],
    ['nested without end', `${member('[ProtoMember(1)]', 'Tree')} class Tree : Dictionary<int, Tree> { }`],
    ['Declare it as On = 7', `${plain('E')} enum E {\n[ProtoEnum(Value = 7)] On = 1 }`],
    [
      "one assembly's",
      `[module: CompatibilityLevel((CompatibilityLevel)200)]\n[module: CompatibilityLevel((CompatibilityLevel)300)] ${plain()}`,
    ],
    ['T is configured here', configured('RuntimeTypeModel.Default.Add(typeof(T), false).Add("A")')],
    ['T is configured here', configured('RuntimeTypeModel.Default[typeof(T)].AddSubType(5, typeof(U))')],
    ['Uri is configured here', configured('RuntimeTypeModel.Default.SetSurrogate<System.Uri, S>()', plain('Uri'))],
    ['T is configured here', `\n[assembly: ProtoSurrogate(typeof(T), typeof(S))] ${plain()}`],
    ['T is configured here', `${plain()}\n[ProtoModel, ProtoSubType(typeof(T), typeof(U), 5)] partial class Model { }`],
    [
      'DefaultCompatibilityLevel',
      configured('RuntimeTypeModel.Default.DefaultCompatibilityLevel = CompatibilityLevel.Level300', plain('Guid')),
    ],
    [
      'InferTagFromNameDefault',
      configured(
        'RuntimeTypeModel.Default.InferTagFromNameDefault = true',
        '[DataContract] class T { [DataMember(Order = 2)] public int A; }',
      ),
    ],
  ])('%s (%#)', (reason, source) => {
    expect(() => codecOf(source)).toThrow(new RegExp(`T\\.cs:2: .*${reason}`));
  });

  it('but not where a setting of the model changes nothing', () => {
    const code =
      'var model = RuntimeTypeModel.Create(); model.Add(typeof(T), true); model.InferTagFromNameDefault = true';
    expect(toHex(codecOf(configured(code)).encode({ A: 1 }))).toBe('0801');
  });
});

describe('subtypes', () => {
  const source = `[ProtoContract, ProtoInclude(8, typeof(Cat)), ProtoInclude(9, typeof(Dog))] class T { }
    [ProtoContract] class Cat : T { } [ProtoContract] class Dog : T { }`;

  it('are not read as one another', () => {
    expect(() => codecOf(source, 'Dog').decode(fromHex('4200'))).toThrow(/expected a Dog in field 9/);
  });

  it('are written one at a time', () => {
    expect(() => codecOf(source).encode({ Cat: {}, Dog: {} })).toThrow(/both "Cat" and "Dog"/);
  });
});

it('reads a DateTime that an older message lacks as year 1, and a required member as zero', () => {
  const source = '[ProtoContract] class T { [ProtoMember(1)] DateTime A; [ProtoMember(2, IsRequired = true)] int B; }';
  expect(codecOf(source).decode(fromHex(''))).toEqual({ A: new Date('0001-01-01'), B: 0 });
});
