import type { Case } from './contracts/compare.js';
import type { Source } from './contracts/source.js';

interface Corner extends Omit<Case, 'type'> {
  /** It declares T, which .NET writes. */
  readonly source: string;
  readonly code: string;
  readonly expected: unknown;
}

const CONTRACTLESS = { setting: 'None names contractless', parseOptions: { contracts: ['contractless'] } } as const;
const HIDDEN = `[DataContract] public class T {
  [DataMember(Order = 0)] int a = 5; [DataMember(Order = 1)] public int B; }`;

/** What the random types do not reach. */
export const CORNERS: readonly Corner[] = [
  {
    source: `[DataContract] public class T {
      [DataMember(Order = 1)] public int Width; [DataMember(Order = 0)] public int Height; }`,
    code: 'new T { Width = 5, Height = 6 }',
    expected: { Width: 5, Height: 6 },
  },
  {
    source: `[MessagePackObject] public class Base { [Key(1)] public int X; [Key(0)] public int Y; }
      public class T : Base { [Key(2)] public int Z; }`,
    code: 'new T { X = 1, Y = 2, Z = 3 }',
    expected: { X: 1, Y: 2, Z: 3 },
  },
  {
    source: 'public class T { public int Id { get; set; } public string Name { get; set; } }',
    code: 'new T { Id = 2 }',
    expected: { Id: 2, Name: null },
    ...CONTRACTLESS,
  },
  {
    source: `[MessagePackObject] public class T { [Key(0)] public int A; }
      [MessagePackObject] public class Next { [Key(0)] public int A; [Key(1)] public int B; }`,
    code: 'new T { A = 5 }',
    expected: { A: 5, B: 0 },
    readAs: 'Next',
  },
  {
    source: `[MessagePackObject] public record T([property: Key(0)] int A);
      [MessagePackObject] public record Next([property: Key(0)] int A, [property: Key(1)] int B = 7) {
        [Key(2)] public int C { get; set; } = 8; }`,
    code: 'new T(5)',
    expected: { A: 5, B: 0, C: 8 },
    readAs: 'Next',
  },
  { source: HIDDEN, code: 'new T { B = 1 }', expected: { a: null, B: 1 } },
  { source: HIDDEN, code: 'new T { B = 1 }', expected: { a: 5, B: 1 }, setting: 'None private' },
  {
    source: 'public record Base(int A); public record T(int A, string B) : Base(A);',
    code: 'new T(1, "b")',
    expected: { A: 1, B: 'b' },
    ...CONTRACTLESS,
  },
  {
    source: `public class Base { [IgnoreMember] public virtual int A { get; set; } public int B { get; set; } }
      public class T : Base { public override int A { get; set; } public new int B { get; set; } }`,
    code: 'new T { A = 1, B = 2 }',
    expected: { A: 1, B: 2 },
    ...CONTRACTLESS,
  },
  {
    source: `public class T { public T(long a, int b) { A = (int)a; } public T(int b) { B = b; }
      public int A { get; } public int B { get; } }`,
    code: 'new T(2)',
    expected: { B: 2 },
    ...CONTRACTLESS,
  },
  {
    source: `[MessagePackObject] public class T {
      [Key(0)] public (int X, string Y) Named; [Key(1)] public (int, int, int, int, int, int, int, int, int Last) Long; }`,
    code: 'new T { Named = (1, "y"), Long = (1, 2, 3, 4, 5, 6, 7, 8, 9) }',
    expected: {
      Named: { X: 1, Y: 'y' },
      Long: { Item1: 1, Item2: 2, Item3: 3, Item4: 4, Item5: 5, Item6: 6, Item7: 7, Rest: { Item1: 8, Last: 9 } },
    },
  },
  {
    source: `[Union(0, typeof(Leaf<int>)), Union(1, typeof(Pair))] public interface T { }
      [MessagePackObject] public class Leaf<X> : T { [Key(0)] public X Item; }
      [MessagePackObject] public class Pair : T { [Key(0)] public Bag<T> Items; }
      public class Bag<X> : List<X> { }`,
    code: 'new Pair { Items = new() { new Leaf<int> { Item = 3 }, null } }',
    expected: { 'Leaf<int>': null, Pair: { Items: [{ 'Leaf<int>': { Item: 3 }, Pair: null }, null] } },
    parseOptions: { unions: true },
  },
  {
    source: `[Union(4, typeof(Dot))] public interface IShape { }
      [MessagePackObject] public class Dot : IShape { [Key(0)] public int R; }
      [MessagePackObject] public class T { [Key(0)] public IShape Shape; [Key(1)] public int[,] Grid; }`,
    code: 'new T { Shape = new Dot { R = 3 }, Grid = new[,] { { 1, 2 } } }',
    expected: { Shape: [4, [3]], Grid: [1, 2, [1, 2]] },
  },
  {
    source: `public class T : IEnumerable<short> { readonly List<short> items;
      public T(IEnumerable<short> items) { this.items = items.ToList(); }
      public IEnumerator<short> GetEnumerator() => items.GetEnumerator();
      System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator(); }`,
    code: 'new T(new short[] { 1, 2 })',
    expected: [1, 2],
  },
  {
    source: `public class T { public System.Numerics.Plane Floor; public System.Drawing.Rectangle Box;
      public System.Numerics.Complex Z; }`,
    code: 'new T { Floor = new(1, 2, 3, 4), Box = new(1, 2, 3, 4), Z = new(1, 2) }',
    expected: {
      Floor: { Normal: { X: 1, Y: 2, Z: 3 }, D: 4 },
      Box: { X: 1, Y: 2, Width: 3, Height: 4 },
      Z: { Real: 1, Imaginary: 2 },
    },
    ...CONTRACTLESS,
  },
  {
    source: '[MessagePackObject] public class T { [Key(0)] public DateTime Plain; [Key(1)] public DateTime Local; }',
    code: 'new T { Plain = new(2024, 3, 4), Local = new DateTime(2024, 3, 4, 0, 0, 0, DateTimeKind.Utc).ToLocalTime() }',
    expected: { Plain: new Date('2024-03-04'), Local: new Date('2024-03-04') },
    setting: 'None nativeDateTime',
    codecOptions: { nativeDateTime: true },
  },
];

/** A generator that gives each corner in turn. */
export function corners(): (source: Source) => Case {
  const left = [...CORNERS];
  return ({ declarations }) => {
    const { source, code, expected, ...rest } = left.shift()!;
    declarations.push(source);
    const type = {
      name: 'T',
      kind: 'object',
      isReference: true,
      parts: [],
      value: () => ({ code, expected }),
    } as const;
    return { setting: 'None', ...rest, type };
  };
}
