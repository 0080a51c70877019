/** One struct amid the kinds of code that real files have. */
export const REAL_WORLD = String.raw`// Größe { [ " '
#nullable enable
#pragma warning disable CS0169
extern alias Old;
using System;
using System.Runtime.InteropServices;
using System.Numerics;
[assembly: CLSCompliant(false)]

Console.WriteLine($"top-level {args.Length}");
using (var file = Open()) { }

namespace Game { namespace Net.Wire {
  public delegate ref int Handler<in T>(T value) where T : class;
  public interface IHas { byte Tag { get; } static abstract int Make(); }
  internal static class Sizes { public const int Name = 8 + Pad, Pad = 2; public static readonly int[] All = { 1, 2 }; }
  public struct Vector3 { public Double X, Y, Z; };

  /** <summary>struct Fake { int x; }</summary> */
  [Serializable, System.Runtime.InteropServices.StructLayoutAttribute(layoutKind: LayoutKind.Sequential, Pack = 1)]
  [DebuggerDisplay("{Magic,h} ]")]
  public unsafe partial struct Frame : IHas, IEquatable<Frame>
  {
    #region Don't "skip" { this
    public const string Text = "a\"; int no; //", Path = @"C:\""; int no;\";
    static readonly Dictionary<int, List<int>> Cache = new Dictionary<int, List<int>>() { [1] = new() }, Other = null;
    public readonly UInt32 Magic;
    #endregion
    private byte a = Pick<int, byte>(1 < 2, '}'), b;
    public Frame(int x) : this() { var s = $"{(x > 0 ? "}" : $@"{x:N2}""")} {{ {'"'}"; }
    static Frame() => Console.Write("""
      " } int no;
      """);
    public Vector3 Position; // } [
    public enum Kinds : byte { A = (byte)'a', B }
    public Kinds Kind { get; private set; } = Kinds.A;
    [Description("x")] [MarshalAsAttribute(UnmanagedType.ByValTStr,
       SizeConst = Sizes.Name)]
    public string? Name;
    public required short Count { readonly get; [Obsolete] init; }
    public int Computed => Count switch { > 0 => 1, _ => 0 };
    public int Wrapped { get { return a; } set => a = (byte)value; }
    public static int Shared { get; set; }
    public volatile ushort @class;
    public int Lazy { get => field; set => field = value; }
    byte IHas.Tag { get; }
    public ref byte this[int i] => ref a;
    int IList<int>.this[int i] { get => 0; }
    public event Action Changed { add { } remove { } }
    public static bool operator ==(Frame l, Frame r) => l.Equals(r);
    public static Frame operator <<(Frame l, int r) { return l; }
    public static implicit operator (int, int)(Frame f) => (1, 2);
    [DllImport("x")] private static extern void Native(ref Frame frame);
    public (int A, int B) Pair<[Mark] T>(T x = default) where T : struct, new() => (0, 0);
    public async Task<int?[]> Run() { await Task.Yield(); return null; }
    bool IEquatable<Frame>.Equals(Frame other) { return false; }
    partial void Hook();
    public fixed short Wheels[2 * Sizes.Pad];
#if DEBUG
    public int Trace;
#endif
    /* a */ internal /* b */ global::System.SByte Last /* c */;
  }
  partial struct Frame { partial void Hook() { } }
} }
`;
