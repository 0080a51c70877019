// Contracts in the shapes that real code has. `npm test` checks Byteloom against `hex`, and the interop test checks
// `hex` against protobuf-net, so this file needs only Node.

export interface Example {
  readonly source: string;
  /** The default is `T`. */
  readonly root?: string;
  /** A value in C#, what protobuf-net writes for it, and what that is read as. */
  readonly code: string;
  readonly hex: string;
  readonly expected: unknown;
  /** What Byteloom writes, where that is another way to say the same. */
  readonly written?: string;
}

const contract = (body: string, settings = '') => `[ProtoContract(${settings})] public class T { ${body} }`;
const ALL_PUBLIC = 'ImplicitFields = ImplicitFields.AllPublic';
const PETS = `[ProtoContract, ProtoInclude(9, typeof(Dog))] public abstract class T { [ProtoMember(1)] public int Age; }
  [ProtoContract] public class Dog : T { [ProtoMember(1)] public int Tricks; }`;

export const EXAMPLES: Record<string, Example> = {
  'a [DataContract] goes by Order': {
    source:
      '[DataContract] public class T { [DataMember(Order = 2)] public int W; [DataMember(Order = 1)] public int H; }',
    code: 'new T { W = 5, H = 6 }',
    hex: '08061005',
    expected: { W: 5, H: 6 },
  },
  'a [DataContract] writes private members, and not those of its base or without an Order from 1': {
    source: `[DataContract] public class B { [DataMember(Order = 1)] public int Id; }
      [DataContract] public class T : B {
        [DataMember(Order = 0)] public int Zero; [DataMember(Order = 2)] private int secret = 7; public int Other; }`,
    code: 'new T { Id = 1, Zero = 2, Other = 3 }',
    hex: '1007',
    expected: { Id: 0, Zero: 0, secret: 7 },
  },
  'DataMemberOffset moves the numbers': {
    source: `[DataContract] ${contract('[DataMember(Order = 1)] public int A; [ProtoMember(5)] public int B;', 'DataMemberOffset = 1')}`,
    code: 'new T { A = 5, B = 6 }',
    hex: '10052806',
    expected: { A: 5, B: 6 },
  },
  'InferTagFromName goes by Order, and then by Name': {
    source: `[DataContract] ${contract(
      '[DataMember(Order = 0)] public int A; [DataMember] public int C; [DataMember(Name = "B")] public int D;',
      'InferTagFromName = true',
    )}`,
    code: 'new T { A = 1, C = 2, D = 3 }',
    hex: '080310021801',
    expected: { A: 1, C: 2, D: 3 },
  },
  'AllPublic numbers a get-only property, and no delegate, event or [NonSerialized] field': {
    source: contract(
      `public int A { get; set; } public List<int> B { get; } = new(); [NonSerialized] public int C;
       public Action D; public event EventHandler E; public int F { private get; set; } public static int G; public int H;`,
      ALL_PUBLIC,
    ),
    code: 'new T { A = 1, B = { 2 }, C = 9, F = 9, H = 3 }',
    hex: '080110021803',
    expected: { A: 1, B: [2], H: 3 },
  },
  "AllFields goes by the hidden field's name and attributes": {
    source: contract(
      'public int A; [ProtoIgnore] public int B { get; set; } [field: NonSerialized] public int C { get; set; }',
      'ImplicitFields = ImplicitFields.AllFields',
    ),
    code: 'new T { A = 1, B = 2, C = 3 }',
    hex: '08021001',
    expected: { A: 1, B: 2 },
  },
  'ProtoPartialMember and ProtoPartialIgnore name members': {
    source: `[ProtoPartialMember(7, nameof(B)), ProtoPartialIgnore("A")] ${contract('public int A, B, C;', ALL_PUBLIC)}`,
    code: 'new T { A = 1, B = 2, C = 3 }',
    hex: '08033802',
    expected: { B: 2, C: 3 },
  },
  'an override does not inherit its number': {
    source: `[ProtoContract] public class B { [ProtoMember(1)] public virtual int A { get; set; } }
      [ProtoContract] public class T : B { public override int A { get; set; } [ProtoMember(2)] public int C; }`,
    code: 'new T { A = 1, C = 2 }',
    hex: '1002',
    expected: { C: 2 },
  },
  'a subtype is written before the members of its base': {
    source: PETS,
    code: 'new Dog { Age = 1, Tricks = 3 }',
    hex: '4a0208030801',
    expected: { Age: 1, Dog: { Tricks: 3 } },
  },
  'a subtype as the root has the members of its base': {
    source: PETS,
    root: 'Dog',
    code: 'new Dog { Age = 1, Tricks = 3 }',
    hex: '4a0208030801',
    expected: { Age: 1, Tricks: 3 },
  },
  'a subtype may be a group, and need not be a contract': {
    source: `[ProtoInclude(1, typeof(Dog), DataFormat = DataFormat.Group)] ${contract('')} public class Dog : T { public int A; }`,
    code: 'new Dog { A = 3 }',
    hex: '0b0c',
    expected: { Dog: {} },
  },
  'two instances of a generic class may be subtypes': {
    source: `[ProtoInclude(2, typeof(Box<int>)), ProtoInclude(3, typeof(Box<string>))] ${contract('[ProtoMember(1)] public int Id;')}
      [ProtoContract] public class Box<X> : T { [ProtoMember(1)] public X Item; }`,
    code: 'new Box<int> { Id = 7, Item = 3 }',
    hex: '120208030807',
    expected: { Id: 7, 'Box<int>': { Item: 3 }, 'Box<string>': null },
  },
  'an interface may include its classes': {
    source: `${contract('[ProtoMember(1)] public IPet Pet;')} [ProtoContract, ProtoInclude(2, typeof(Dog))] public interface IPet { }
      [ProtoContract] public class Dog : IPet { [ProtoMember(1)] public int Tricks; }`,
    code: 'new T { Pet = new Dog { Tricks = 3 } }',
    hex: '0a0412020803',
    expected: { Pet: { Dog: { Tricks: 3 } } },
  },
  'a subtype may hold its base and itself': {
    source: `[ProtoContract, ProtoInclude(2, typeof(T))] public class Node { [ProtoMember(1)] public int Id; }
      [ProtoContract] public class T : Node { [ProtoMember(1)] public Node Left; [ProtoMember(2)] public T Right; }`,
    code: 'new T { Id = 1, Left = new Node { Id = 2 }, Right = new T { Id = 3 } }',
    hex: '120a0a0208021204120008030801',
    expected: { Id: 1, Left: { Id: 2, T: null }, Right: { Id: 3, Left: null, Right: null } },
  },
  'ShouldSerialize and Specified tell zero from absent': {
    source:
      contract(`int? a; [ProtoMember(1)] public int A { get => a ?? 0; set => a = value; } bool ShouldSerializeA() => a != null;
      [ProtoMember(2)] public int B; public bool BSpecified { get; set; }`),
    code: 'new T { A = 0, B = 5 }',
    hex: '0800',
    expected: { A: 0, B: null },
  },
  'DefaultValue takes text, exponents, constants and flags': {
    source: `[Flags] public enum E { X = 1, Y = 2 } ${contract(`const float Half = .5f;
      [ProtoMember(1), DefaultValue(typeof(ulong), "18446744073709551615")] public ulong A = ulong.MaxValue;
      [ProtoMember(2), DefaultValue(1e-3)] public double B = 1e-3;
      [ProtoMember(3), DefaultValue(Half)] public float C = Half;
      [ProtoMember(4), DefaultValue(E.X | E.Y)] public E D = E.X | E.Y;
      [ProtoMember(5), DefaultValue(typeof(TimeSpan), "00:01:00")] public TimeSpan F = TimeSpan.FromMinutes(1);
      [ProtoMember(6), DefaultValue("a")] public string G = "a";`)}`,
    code: 'new T()',
    hex: '',
    expected: { A: 2n ** 64n - 1n, B: 0.001, C: 0.5, D: 3, F: 600_000_000n, G: 'a' },
    written: '08ffffffffffffffffff0111fca9f1d24d62503f1d0000003f20032a0408021002320161',
  },
  'code from protogen has full names, backing fields and default(T)': {
    source: `[global::ProtoBuf.ProtoContract(Name = @"T")] public partial class T : global::ProtoBuf.IExtensible {
      private long _a = default(long);
      [global::ProtoBuf.ProtoMember(1, IsRequired = false, Name = @"a", DataFormat = global::ProtoBuf.DataFormat.ZigZag)]
      [global::System.ComponentModel.DefaultValue(default(long))] public long a { get { return _a; } set { _a = value; } }
      [global::ProtoBuf.ProtoMember(2)] [global::System.ComponentModel.DefaultValue("")] public string B { get; set; } = "";
      private global::ProtoBuf.IExtension extension;
      global::ProtoBuf.IExtension global::ProtoBuf.IExtensible.GetExtensionObject(bool create)
        => global::ProtoBuf.Extensible.GetExtensionObject(ref extension, create); }`,
    code: 'new T { a = -1 }',
    hex: '0801',
    expected: { a: -1n, B: '' },
  },
  'a zero is written over an initializer, which protobuf-net itself fails to do': {
    source: contract('[ProtoMember(1)] public int A = 5; [ProtoMember(2)] public bool B; public T() { B = true; }'),
    code: 'new T { A = 0, B = false }',
    hex: '',
    expected: { A: 0, B: false },
    written: '08001000',
  },
  "a member's DataFormat does not reach a dictionary's values": {
    source: contract('[ProtoMember(1, DataFormat = DataFormat.ZigZag)] public Dictionary<int, int> A;'),
    code: 'new T { A = new() { { 1, 4 } } }',
    hex: '0a0408011004',
    expected: { A: new Map([[1, 4]]) },
  },
  "a dictionary's lists are inside its entries": {
    source: contract('[ProtoMember(1)] public Dictionary<int, List<int>> A;'),
    code: 'new T { A = new() { { 1, new() { 2, 3 } } } }',
    hex: '0a06080112020203',
    expected: { A: new Map([[1, [2, 3]]]) },
  },
  'a class that derives from a list is one, unless it says IgnoreListHandling': {
    source: `[ProtoContract] public class Scores : List<int> { [ProtoMember(1)] public int Lost; }
      [ProtoContract(IgnoreListHandling = true)] public class Tally : List<int> { [ProtoMember(1)] public int Sum; }
      ${contract('[ProtoMember(1)] public Scores A; [ProtoMember(2)] public Tally B;')}`,
    code: 'new T { A = new() { 1, 2 }, B = new() { Sum = 3 } }',
    hex: '0801080212020803',
    expected: { A: [1, 2], B: { Sum: 3 } },
  },
  'a list as the root is field 1': {
    source: 'public class T : List<int> { }',
    code: 'new T { 1, 2 }',
    hex: '08010802',
    expected: [1, 2],
  },
  'a list as the root is at level 200, whatever its class says': {
    source: '[ProtoContract, CompatibilityLevel(CompatibilityLevel.Level300)] public class T : List<decimal> { }',
    code: 'new T { 5m }',
    hex: '0a020805',
    expected: ['5'],
  },
  'a pair and a tuple write their zeros': {
    source: contract('[ProtoMember(1)] public KeyValuePair<int, string> A; [ProtoMember(2)] public (int X, bool Y) B;'),
    code: 'new T { A = new(1, "a") }',
    hex: '0a050801120161120408001000',
    expected: { A: { Key: 1, Value: 'a' }, B: { X: 0, Y: false } },
  },
  'an immutable class goes by the order of its constructor': {
    source: `${contract('[ProtoMember(1)] public Size A;')} public class Size {
      public int W { get; } public readonly int H; public Size(int h, int w) { H = h; W = w; } }`,
    code: 'new T { A = new(1, 2) }',
    hex: '0a0408011002',
    expected: { A: { W: 2, H: 1 } },
  },
  'NullWrappedValue wraps the value': {
    source: contract('[ProtoMember(1), NullWrappedValue] public int? A;'),
    code: 'new T { A = 5 }',
    hex: '0a020805',
    expected: { A: 5 },
  },
  'a char is always a varint, and a native integer has 64 bits': {
    source: contract(`[ProtoMember(1, DataFormat = DataFormat.FixedSize)] public char A;
      [ProtoMember(2, DataFormat = (DataFormat)3, Options = MemberSerializationOptions.Required)] public nint B;`),
    code: "new T { A = 'A' }",
    hex: '0841110000000000000000',
    expected: { A: 65, B: 0n },
  },
};

/** Member types that protobuf-net cannot write, with a value, a part of Byteloom's reason, and what else they need. */
export const REFUSED_BY_DOTNET: Record<string, { code: string; reason: string; more?: string }> = {
  DateTimeOffset: { code: 'DateTimeOffset.UnixEpoch', reason: 'surrogate' },
  Half: { code: 'Half.One', reason: 'surrogate' },
  Int128: { code: '1', reason: 'surrogate' },
  object: { code: '1', reason: 'surrogate' },
  'System.Numerics.Vector3': { code: 'new(1)', reason: 'surrogate' },
  Plain: { code: 'new(1)', reason: 'Give it a', more: 'public class Plain(int a) { public int A { get; set; } = a; }' },
  'Memory<int>': { code: 'new[] { 1 }', reason: 'Use an array' },
  'ArraySegment<int>': { code: 'new[] { 1 }', reason: 'Use an array' },
  'int[][]': { code: '[[1]]', reason: 'list of collections' },
  'List<List<int>>': { code: '[[1]]', reason: 'list of collections' },
  'List<Dictionary<int, int>>': { code: '[new() { { 1, 2 } }]', reason: 'list of collections' },
};
