// Writes each case's value in its layout, and checks the bytes that Byteloom wrote for the same value.
using System;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

// Is led through the leaves of a value. With no stream it sets them, or with `Checks` it compares them.
public class Visitor
{
    public bool Checks;
    public BinaryWriter Writer;
    public BinaryReader Reader;

    public T Leaf<T>(T found, T expected)
    {
        if (Writer != null) Write(expected);
        if (Reader != null) found = (T)Read(typeof(T));
        if (Checks && !Equals(found, expected)) throw new Exception($"expected {expected}, found {found}");
        return expected;
    }

    // A count, a key or a flag, which only a stream stores.
    public void Fixed<T>(T value) => Leaf(value, value);

    static FieldInfo[] FieldsOf(Type type) =>
        type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic).OrderBy(field => field.MetadataToken).ToArray();

    void Write(object value)
    {
        switch (value)
        {
            case Enum: Write(Convert.ChangeType(value, Enum.GetUnderlyingType(value.GetType()))); break;
            case nint n: Writer.Write((long)n); break;
            case nuint n: Writer.Write((ulong)n); break;
            case Int128 n: Write((UInt128)n); break;
            case UInt128 n: Writer.Write((ulong)n); Writer.Write((ulong)(n >> 64)); break;
            case Guid id: Writer.Write(id.ToByteArray()); break;
            case TimeSpan span: Writer.Write(span.Ticks); break;
            case DateTime time: Writer.Write(time.ToBinary()); break;
            case DateOnly date: Writer.Write(date.DayNumber); break;
            case TimeOnly time: Writer.Write(time.Ticks); break;
            case IConvertible or Half: typeof(BinaryWriter).GetMethod("Write", [value.GetType()]).Invoke(Writer, [value]); break;
            default: foreach (var field in FieldsOf(value.GetType())) Write(field.GetValue(value)); break;
        }
    }

    object Read(Type type)
    {
        if (type.IsEnum) return Enum.ToObject(type, Read(Enum.GetUnderlyingType(type)));
        if (typeof(BinaryReader).GetMethod("Read" + type.Name, []) is { } method) return method.Invoke(Reader, []);
        var value = Activator.CreateInstance(type);
        switch (value)
        {
            case nint: return (nint)Reader.ReadInt64();
            case nuint: return (nuint)Reader.ReadUInt64();
            case Int128: return (Int128)(UInt128)Read(typeof(UInt128));
            case UInt128: return Reader.ReadUInt64() | (UInt128)Reader.ReadUInt64() << 64;
            case Guid: return new Guid(Reader.ReadBytes(16));
            case TimeSpan: return new TimeSpan(Reader.ReadInt64());
            case DateTime: return DateTime.FromBinary(Reader.ReadInt64());
            case DateOnly: return DateOnly.FromDayNumber(Reader.ReadInt32());
            case TimeOnly: return new TimeOnly(Reader.ReadInt64());
        }
        foreach (var field in FieldsOf(type)) field.SetValue(value, Read(field.FieldType));
        return value;
    }
}

public static unsafe class Harness
{
    public static byte[] ToMarshalled<T>(T value)
    {
        var bytes = new byte[Marshal.SizeOf<T>()];
        fixed (byte* start = bytes) Marshal.StructureToPtr(value, (nint)start, false);
        return bytes;
    }

    public static T FromMarshalled<T>(byte[] bytes)
    {
        if (bytes.Length != Marshal.SizeOf<T>()) throw new Exception($"found {bytes.Length} bytes");
        fixed (byte* start = bytes) return Marshal.PtrToStructure<T>((nint)start);
    }

    public static byte[] ToMemory<T>(T value) where T : struct => MemoryMarshal.AsBytes(new Span<T>(ref value)).ToArray();

    public static T FromMemory<T>(byte[] bytes) where T : struct =>
        bytes.Length == Unsafe.SizeOf<T>() ? MemoryMarshal.Read<T>(bytes) : throw new Exception($"found {bytes.Length} bytes");

    // Takes a line of hex, and prints this side's bytes and what it makes of the other's.
    public static void Trade(Func<byte[]> write, Action<byte[]> check)
    {
        var (theirs, ours, verdict) = (Convert.FromHexString(Console.ReadLine()), "", "ok");
        try
        {
            ours = Convert.ToHexStringLower(write());
            check(theirs);
        }
        catch (Exception error) { verdict = error.Message.ReplaceLineEndings(" "); }
        Console.WriteLine($"{ours}\t{verdict}");
    }

    public static void Marshalled<T>(Func<T, Visitor, T> visit) =>
        Trade(() => ToMarshalled(visit(default, new())), bytes => visit(FromMarshalled<T>(bytes), new() { Checks = true }));

    public static void InMemory<T>(Func<T, Visitor, T> visit) where T : struct =>
        Trade(() => ToMemory(visit(default, new())), bytes => visit(FromMemory<T>(bytes), new() { Checks = true }));

    public static void Streamed<T>(Func<T, Visitor, T> visit) => Trade(
        () =>
        {
            var stream = new MemoryStream();
            visit(default, new() { Writer = new(stream) });
            return stream.ToArray();
        },
        bytes =>
        {
            var stream = new MemoryStream(bytes);
            visit(default, new() { Reader = new(stream), Checks = true });
            if (stream.Position < bytes.Length) throw new Exception("bytes are left over");
        });
}
