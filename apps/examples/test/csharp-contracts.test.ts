import { fromHex, toHex } from '@byteloom/core';
import { csharp, layoutOf, parseCSharp } from '@byteloom/csharp';
import { msgpack } from '@byteloom/msgpack';
import { protobuf } from '@byteloom/protobuf';
import { describe, expect, it } from 'vitest';

const FILE = {
  name: 'Contracts.cs',
  source: `using MessagePack; using ProtoBuf; using System;
[MessagePackObject, ProtoContract]
public struct Sample {
  [Key(0), ProtoMember(1, DataFormat = DataFormat.ZigZag)] public short Delay;
  [Key(2), ProtoMember(3)] public char Gate { get; set; }
}
[MessagePackObject(keyAsPropertyName: true)] public class Entity { public virtual int Id { get; set; } public event Action Changed; }
[MessagePackObject(true)] public class Named : Entity {
  public override int Id { get; set; }
  [Key("n")] public string Name;
  [IgnoreMember] public int Cache;
  private int hidden;
}
[MessagePackObject] public record Visit([property: Key(0)] DateTimeOffset At, [property: Key(1)] Visit Next, [property: Key(2)] int[] Rooms);
[ProtoContract] public class Order {
  [ProtoMember(1)] public DateTime Placed;
  [ProtoMember(2)] public decimal Price;
  [ProtoMember(3)] public Guid Id;
  [ProtoMember(4)] public List<int> Loose;
  [ProtoMember(5, IsPacked = true, DataFormat = DataFormat.FixedSize)] public uint[] Packed;
  [ProtoMember(6)] public string Note;
  [ProtoMember(7, DataFormat = DataFormat.WellKnown)] public DateTime? Sent;
  [ProtoMember(8), DefaultValue(5)] public int Copies = 5;
}
[ProtoContract(ImplicitFields = ImplicitFields.AllPublic), ProtoInclude(9, typeof(Cat))] public class Pet { public int b, a; }
[ProtoContract] public class Cat : Pet { [ProtoMember(1)] public int Lives; }
[MessagePackObject, ProtoContract] public struct Uneven {
  [Key(0), ProtoMember(1)] public byte Both;
  [Key(1)] public byte One;
  [IgnoreMember] public byte Neither;
}
[MessagePackObject, ProtoContract] public class Foreign { [Key(0), ProtoMember(1)] public Address Link; }`,
};
const types = parseCSharp(FILE);

describe.each([true, false])('one .cs file drives every adapter (generate: %s)', (generate) => {
  function expectBytes(format, schema, value, hex, options = {}) {
    const codec = format.codec(schema, { generate, ...options });
    expect(codec.decode(fromHex(hex.replaceAll(' ', '')))).toEqual(value);
    expect(toHex(codec.encode(value))).toBe(hex.replaceAll(' ', ''));
  }

  it('gives one struct three encodings', () => {
    const value = { Delay: -2, Gate: 65 };
    expectBytes(msgpack, types.Sample, value, '93 fe c0 41');
    expectBytes(protobuf, types.Sample, value, '0803 1841');
    expectBytes(csharp, types.Sample, value, 'feff 4100', { layout: 'memory' });
  });

  it('follows MessagePack-CSharp on names, inheritance, null and DateTimeOffset', () => {
    expectBytes(msgpack, types.Named, { Id: 1, Name: null }, '82 a24964 01 a44e616d65 c0');
    const visit = msgpack.codec(types.Visit, { generate }).decode(fromHex('9392d6ff5c8aeb00cd012cc0920102'));
    expect(visit).toEqual({ At: new Date('2019-03-14T19:00Z'), Next: null, Rooms: Int32Array.of(1, 2) });
  });

  it("follows protobuf-net on .NET's types, packing and defaults", () => {
    const order = {
      Placed: new Date('1996-07-04'),
      Price: '-3.14',
      Id: '00112233-4455-6677-8899-aabbccddeeff',
      Loose: [1, 2],
      Packed: Uint32Array.of(7),
      Note: null,
      Sent: new Date(1000),
      Copies: 0,
    };
    const guid = '1a12 093322110055447766 118899aabbccddeeff';
    expectBytes(
      protobuf,
      types.Order,
      order,
      `0a0408a29701 120508ba021805 ${guid} 2001 2002 2a0407000000 3a020801 4000`,
    );
    expect(protobuf.codec(types.Order, { generate }).decode(new Uint8Array()).Copies).toBe(5);
  });

  it('numbers implicit fields by name, and holds a subtype inside its base', () => {
    const pet = protobuf.codec(types.Pet, { generate }).decode(fromHex('4a02080908011002'));
    expect(pet).toEqual({ b: 2, a: 1, Cat: { Lives: 9 } });
    expectBytes(protobuf, types.Cat, { b: 2, a: 1, Lives: 9 }, '4a020809 0801 1002');
  });

  it('refuses to guess where the attributes choose different members', () => {
    expectBytes(msgpack, types.Uneven, { Both: 1, One: 2 }, '920102');
    expect(() => protobuf.codec(types.Uneven)).toThrow(/One: Contracts\.cs:\d+: .*contracts: \['protobuf'\]/);
    expect(() => layoutOf(types.Uneven)).toThrow(/Neither .*contracts: \[\]/);
    expectBytes(protobuf, parseCSharp(FILE, { contracts: ['protobuf'] }).Uneven, { Both: 1 }, '0801');
    expect(layoutOf(parseCSharp(FILE, { contracts: [] }).Uneven).size).toBe(3);
  });

  it('reads a type that is not in the sources only from MessagePack, which describes it', () => {
    expectBytes(msgpack, types.Foreign, { Link: 'a' }, '91 a161');
    expect(() => protobuf.codec(types.Foreign)).toThrow(/Link: Contracts\.cs:\d+: the type Address is not known/);
  });
});
