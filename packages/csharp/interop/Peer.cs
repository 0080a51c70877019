// Sends records in each layout to the port it is given, and checks that each comes back with its Count doubled.
using System;
using System.IO;
using System.Linq;
using System.Net.Sockets;
using System.Runtime.InteropServices;

public enum Mode : byte { Idle, Racing = 5 }

public struct Point { public float X, Y; }

[StructLayout(LayoutKind.Sequential, Pack = 2, CharSet = CharSet.Unicode)]
public struct Marshalled
{
    public Mode Mode;
    public long Count;
    public bool Live;
    [MarshalAs(UnmanagedType.ByValTStr, SizeConst = 8)] public string Name;
    [MarshalAs(UnmanagedType.ByValArray, SizeConst = 2)] public Point[] Path;
    public Guid Id;
    public decimal Price;
}

public unsafe struct InMemory
{
    public bool Live;
    public char Letter;
    public long Count;
    public DateTime At;
    public TimeSpan Lap;
    public fixed short Tyres[3];
}

public class Written
{
    public string Name;
    public char Letter;
    public long Count;
    public decimal Price;
    public DateTime At;
    public Guid Id;
}

static unsafe class Peer
{
    static readonly Guid Id = new Guid("00112233-4455-6677-8899-aabbccddeeff");
    static readonly DateTime At = new DateTime(2001, 2, 3, 4, 5, 6, 789, DateTimeKind.Utc);
    static NetworkStream stream;

    static byte[] Exchange(byte[] message)
    {
        var writer = new BinaryWriter(stream);
        writer.Write(message.Length);
        writer.Write(message);
        var reader = new BinaryReader(stream);
        return reader.ReadBytes(reader.ReadInt32());
    }

    static void Check(string what, bool holds) => Console.WriteLine(what + (holds ? " ok" : " wrong"));

    static void Marshalling()
    {
        var path = new[] { new Point { X = 1, Y = 2 }, new Point { X = 3, Y = -4.5f } };
        var sent = new Marshalled { Mode = Mode.Racing, Count = -5000000000, Live = true, Name = "Жук", Path = path, Id = Id, Price = -3.140m };
        var bytes = new byte[Marshal.SizeOf(sent)];
        fixed (byte* p = bytes) Marshal.StructureToPtr(sent, (IntPtr)p, false);
        fixed (byte* p = Exchange(bytes))
        {
            var got = Marshal.PtrToStructure<Marshalled>((IntPtr)p);
            Check("marshal", got.Count == 2 * sent.Count && got.Mode == sent.Mode && got.Live && got.Name == sent.Name
                && got.Path.SequenceEqual(path) && got.Id == Id && decimal.GetBits(got.Price).SequenceEqual(decimal.GetBits(sent.Price)));
        }
    }

    static void Memory()
    {
        var sent = new InMemory { Live = true, Letter = '€', Count = 21, At = At, Lap = TimeSpan.FromSeconds(1.5) };
        sent.Tyres[2] = -7;
        var bytes = new byte[sizeof(InMemory)];
        fixed (byte* p = bytes) *(InMemory*)p = sent;
        fixed (byte* p = Exchange(bytes))
        {
            var got = *(InMemory*)p;
            Check("memory", got.Count == 42 && got.Live && got.Letter == '€' && got.At == At && got.At.Kind == DateTimeKind.Utc
                && got.Lap == sent.Lap && got.Tyres[2] == -7);
        }
    }

    static void Writing()
    {
        var name = new string('é', 100);
        var memory = new MemoryStream();
        var writer = new BinaryWriter(memory);
        writer.Write(name);
        writer.Write('€');
        writer.Write(4L);
        writer.Write(decimal.MinValue + 1);
        writer.Write(At.ToBinary());
        writer.Write(Id.ToByteArray());
        var reader = new BinaryReader(new MemoryStream(Exchange(memory.ToArray())));
        Check("binary-writer", reader.ReadString() == name && reader.ReadChar() == '€' && reader.ReadInt64() == 8
            && reader.ReadDecimal() == decimal.MinValue + 1 && DateTime.FromBinary(reader.ReadInt64()) == At && new Guid(reader.ReadBytes(16)) == Id);
    }

    static void Copying()
    {
        var values = new[] { 1.5, -Math.PI };
        var bytes = new byte[16];
        Buffer.BlockCopy(values, 0, bytes, 0, 16);
        Buffer.BlockCopy(Exchange(bytes), 0, values, 0, 16);
        Check("BlockCopy", values[0] == 3 && values[1] == -2 * Math.PI);
    }

    static void Main(string[] args)
    {
        using (var client = new TcpClient("127.0.0.1", int.Parse(args[0])))
        {
            stream = client.GetStream();
            Marshalling();
            Memory();
            Writing();
            Copying();
        }
    }
}
