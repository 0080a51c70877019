import fc from 'fast-check';

const NUMBERS = ['sbyte', 'byte', 'short', 'ushort', 'int', 'uint', 'long', 'ulong', 'float', 'double'];
const SHARED = [...NUMBERS, 'Int32', 'System.Single', 'bool', 'char', 'decimal', 'Guid', 'TimeSpan', 'IntPtr', 'Mode'];
const NEWER = [
  'DateOnly',
  'TimeOnly',
  'Half',
  'Int128',
  'nuint',
  'DateTime',
  'Vector3',
  'Three<short>',
  'Three<bool>',
  'Three<$>',
];

const PRELUDE =
  'using System;\nusing System.Runtime.InteropServices;\npublic enum Mode : ushort { Off, On = 1 << 9 }\n';
const INLINE = '[InlineArray(3)] public struct Three<T> { private T first; }\n';

/** Source that declares S0, S1 and so on, each of which may hold those before it. The last is also the result's `name`. */
export function sources(layout: string) {
  const [number, count] = [fc.constantFrom(...NUMBERS), fc.constantFrom(1, 2, 3, 5, 20)];
  const plain = fc.constantFrom(...SHARED, ...NEWER);
  const array = (type, n) => `[MarshalAs(UnmanagedType.ByValArray, SizeConst = ${n})] public ${type}[] #;`;
  const field = fc.oneof(
    { arbitrary: plain.map((type) => `public ${type} #;`), weight: 4 },
    fc.constant('public $ #;'),
    fc.tuple(number, count).map(([type, n]) => `public fixed ${type} #[${n}];`),
    ...(layout === 'memory'
      ? [fc.constant('public fixed char #[9];')]
      : [
          fc.constantFrom('U1', 'VariantBool').map((as) => `[MarshalAs(UnmanagedType.${as})] public bool #;`),
          fc.constantFrom(9, 60).map((n) => `[MarshalAs(UnmanagedType.ByValTStr, SizeConst = ${n})] public string #;`),
          fc.tuple(fc.oneof(number, fc.constant('$')), fc.constantFrom(1, 3)).map(([type, n]) => array(type, n)),
          fc.constant(array('char', 9)),
        ]),
  );
  const struct = fc.record({
    fields: fc.array(field, { minLength: 1, maxLength: 6 }),
    pack: fc.constantFrom(0, 1, 2, 4, 8, 16),
    charSet: fc.constantFrom('Ansi', 'Unicode'),
    size: fc.constantFrom(0, 0, 45),
  });
  return fc.array(struct, { minLength: 1, maxLength: 3 }).map((structs) => {
    const declarations = structs.map(({ fields, pack, charSet, size }, k) => {
      const body = fields.map((text, n) => `  ${text.replace('#', `F${n}`).replace('$', k ? `S${k - 1}` : 'int')}\n`);
      const head = `[StructLayout(LayoutKind.Sequential, Pack = ${pack}, Size = ${size}, CharSet = CharSet.${charSet})]`;
      return `${head}\npublic unsafe struct S${k} {\n${body.join('')}}\n`;
    });
    return { source: PRELUDE + INLINE + declarations.join(''), name: `S${structs.length - 1}` };
  });
}
