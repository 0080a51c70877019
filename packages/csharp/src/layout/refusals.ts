/** The way out for a type that has no fixed size. */
export const STREAM = "pass layout: 'binary-writer'";

const REFERENCE = 'in memory this field is a reference';

/** The problem and the advice for each type that one layout may hold and another cannot. */
export const REFUSALS = {
  pointer: () => [REFERENCE, `Use a fixed buffer or layout: 'marshal', or ${STREAM}.`],
  arrayReference: () => [REFERENCE, "Pass layout: 'marshal', or use a fixed buffer."],
  textReference: () => [REFERENCE, "Pass layout: 'marshal', or use a fixed char buffer."],
  reference: () => ['a class or delegate is a reference in memory', "Pass layout: 'marshal', or use a struct."],
  containerAs: (type: string, marshalAs: string) => [
    `${type} cannot be stored in place as UnmanagedType.${marshalAs}`,
    'Use ByValArray for an array and nothing for a struct, or declare a pointer as IntPtr.',
  ],
  leafAs: (type: string, marshalAs: string, allowed: string[]) => [
    `${type} cannot be stored in place as UnmanagedType.${marshalAs}`,
    `Use ${allowed.join(' or ')}, or declare a pointer as IntPtr.`,
  ],
  tooLarge: (size: number) => [`${size} bytes are more than .NET allows in one type`],
  fixedBool: () => ['a fixed bool buffer does not marshal correctly', "Use fixed byte, or layout: 'memory'."],
  fixedAnsi: () => [
    'a fixed char buffer does not marshal correctly as Ansi',
    "Use CharSet.Unicode, or layout: 'memory'.",
  ],
  classItems: () => ['the marshaller cannot store classes in an array', 'Use a struct.'],
  baseCharSet: () => [
    ".NET sizes this text by its own class's CharSet, but writes it in that of the derived class",
    'Give both classes the same CharSet.',
  ],
  autoCharSet: () => [
    'CharSet.Auto depends on the system that made the bytes',
    "Pass autoCharSet: 'unicode' for Windows or 'ansi' for other systems.",
  ],
  noLength: () => [
    'a string has no fixed size',
    `Give it [MarshalAs(UnmanagedType.ByValTStr, SizeConst = N)], which is the hint { csharp: { length: N } }, or ${STREAM}.`,
  ],
  noOffset: () => ['it needs a FieldOffset, as other fields have one'],
  overKey: (size: number) => ["it overlaps the union's key", `Give it an offset of at least ${size}.`],
  null: () => [
    'a fixed layout has no way to store null',
    `Make it non-nullable, with a bool field beside it, or ${STREAM}.`,
  ],
} satisfies Record<string, (...facts: never[]) => [problem: string, advice?: string]>;
