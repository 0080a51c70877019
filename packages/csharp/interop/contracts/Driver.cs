using System;
using System.Collections;
using System.Collections.Generic;
using System.Linq;
using System.Reflection;

// With no argument, prints the bytes of every value. With one, reads a line of Byteloom's bytes for every value, and
// prints "ok" if they read as the value, or as the serializer's own bytes do.
static partial class Driver
{
    static readonly List<(Func<object> Make, Func<object, byte[]> Write, Func<byte[], object> Read)> Values = new();

    internal static void Add<TWritten, TRead>(string setting, params Func<TWritten>[] values)
    {
        foreach (var make in values)
            Values.Add((() => make(), value => Write((TWritten)value, setting), bytes => Read<TRead>(bytes, setting)));
    }

    static void Main(string[] args)
    {
        AddAll();
        foreach (var (make, write, read) in Values)
        {
            try
            {
                var line = args.Length > 0 ? Console.ReadLine() : null;
                var own = write(make());
                if (line == null) Console.WriteLine(Convert.ToHexStringLower(own));
                else if (line == "-") Console.WriteLine("skipped");
                else
                {
                    var found = Describe(read(Convert.FromHexString(line)));
                    var same = found == Describe(make()) || found == Describe(read(own));
                    Console.WriteLine(same ? "ok" : $"!it read {found}, not {Describe(read(own))}".ReplaceLineEndings(" "));
                }
            }
            catch (Exception error)
            {
                Console.WriteLine($"!{error.GetBaseException().Message}".ReplaceLineEndings(" "));
            }
        }
    }

    // A row keeps neither a DateTime's kind nor a DateTimeOffset's offset.
    static string Describe(object value) => value switch
    {
        null => "null",
        string text => $"'{text}'",
        char unit => $"{(int)unit}",
        Uri uri => uri.OriginalString,
        DateTime time => $"{time.Ticks}",
        DateTimeOffset time => $"{time.UtcTicks}",
        TimeOnly time => $"{time.Ticks}",
        IFormattable or bool when value.GetType().IsValueType => value.ToString(),
        IDictionary map => $"{{{string.Join(", ", map.Keys.Cast<object>().Select(key => $"{Describe(key)}: {Describe(map[key])}").Order(StringComparer.Ordinal))}}}",
        _ when value.GetType().GetProperty("IsDefault")?.GetValue(value) is true => "[]",
        _ when value.GetType().Name == "ArraySegment`1" && value.GetType().GetProperty("Array").GetValue(value) == null => "[]",
        _ when value.GetType().Name.EndsWith("Memory`1") => Describe(value.GetType().GetMethod("ToArray").Invoke(value, null)),
        IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(Describe))}]",
        _ => $"{value.GetType().Name} {{ {string.Join(", ", FieldsOf(value.GetType()).Select(field => $"{field.Name} = {Describe(field.GetValue(value))}"))} }}",
    };

    static IEnumerable<FieldInfo> FieldsOf(Type type) => type == null ? [] : FieldsOf(type.BaseType).Concat(
        type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly));
}
