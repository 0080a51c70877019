export const CSHARP = `using System;
using System.Collections.Generic;
using Id = System.UInt32;
namespace Game.Telemetry;

public static class Sizes { public const int Wheels = 2 * (1 + 1), Name = 1 << 3; }
[Flags] public enum Mode : byte { Off, On = 5, Both = On | 0x10 }
public readonly record struct Pair<T>(T First, T Second) where T : unmanaged;
[InlineArray(3)] public struct Three { private float _item; }

#region Packets
[StructLayout(LayoutKind.Sequential, Pack = 1, CharSet = CharSet.Unicode)]
public unsafe struct Packet {
  public Id Frame, Lap; // "quoted" } text
#if DEBUG && !TRACE
  public long Extra;
#else
  private Half speed;
#endif
  [MarshalAs(UnmanagedType.ByValTStr, SizeConst = Sizes.Name)] public string Driver;
  [MarshalAs(UnmanagedType.ByValArray, SizeConst = Sizes.Wheels)] public Pair<short>[] Tyres;
  public fixed byte Flags[4];
  public Mode Mode { get; init; }
  public Three Position;
  public Word Word;
  public override string ToString() => $"{Frame:x} {(Lap > 1 ? "}" : @"\\")}" + '}';
}
#endregion

[StructLayout(LayoutKind.Explicit, Size = 20)]
public struct Word {
  [FieldOffset(0)] public int Whole;
  [FieldOffset(0)] public float Real;
  [FieldOffset(4)] public Guid Key;
}

[MessagePackObject, ProtoContract]
public class Order {
  [Key(0), ProtoMember(1)] public decimal? Total { get; set; } = 1.5m;
  [Key(2), ProtoMember(2)] public List<Order> Parts { get; set; } = new();
  [Key(3), ProtoMember(5)] public Dictionary<string, DateTime> Seen;
  [Key(4), ProtoMember(6)] public IShape Shape;
  [Key(5), ProtoMember(7)] public DateOnly Day;
  [Key(6), ProtoMember(8)] public TimeOnly? Opens;
}

[Union(0, typeof(Circle)), Union(3, typeof(Group))]
[ProtoContract, ProtoInclude(1, typeof(Circle)), ProtoInclude(2, typeof(Group))]
public interface IShape { }
[MessagePackObject, ProtoContract]
public class Circle : IShape { [Key(0), ProtoMember(1)] public double Radius; }
[MessagePackObject, ProtoContract]
public class Group : IShape { [Key(0), ProtoMember(1)] public IShape[] Parts; }
`;

export const PROTO = `syntax = "proto2";
package demo;
import "google/protobuf/timestamp.proto";
enum Mode { OFF = 0; ON = 1; }
message Row {
  required sint64 id = 1 [default = -5];
  repeated float samples = 2 [packed = true];
  map<string, Row> children = 3;
  oneof choice { string name = 4; Mode mode = 5; }
  optional group Extra = 6 { optional bytes raw = 1 [default = "a\\001"]; }
  optional google.protobuf.Timestamp at = 7;
  extensions 100 to max;
}
extend Row { optional fixed32 tag = 100; }
`;
