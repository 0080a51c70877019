import { PACKS, type CharSet, type CSharpHints } from '../hints.js';
import { argument, choice, find } from './attributes.js';
import type { Constants } from './constants.js';
import { Problem, type Attribute, type Declaration, type Member } from './syntax.js';
import type { Token } from './tokens.js';

// Decompilers write the enums' numbers.
const KINDS = new Map(
  Object.entries({
    Sequential: 'Sequential',
    Explicit: 'Explicit',
    Auto: 'Auto',
    0: 'Sequential',
    2: 'Explicit',
    3: 'Auto',
  }),
);
const UNMANAGED = new Map(
  Object.entries({
    2: 'Bool',
    3: 'I1',
    4: 'U1',
    5: 'I2',
    6: 'U2',
    7: 'I4',
    8: 'U4',
    9: 'I8',
    10: 'U8',
    11: 'R4',
    12: 'R8',
    15: 'Currency',
    19: 'BStr',
    20: 'LPStr',
    21: 'LPWStr',
    22: 'LPTStr',
    23: 'ByValTStr',
    25: 'IUnknown',
    26: 'IDispatch',
    27: 'Struct',
    28: 'Interface',
    29: 'SafeArray',
    30: 'ByValArray',
    31: 'SysInt',
    32: 'SysUInt',
    37: 'VariantBool',
    38: 'FunctionPtr',
    42: 'LPArray',
    45: 'Error',
    48: 'LPUTF8Str',
  }),
);
const CHAR_SETS = new Map<string, CharSet>(
  Object.entries({
    None: 'ansi',
    Ansi: 'ansi',
    Unicode: 'unicode',
    Auto: 'auto',
    1: 'ansi',
    2: 'ansi',
    3: 'unicode',
    4: 'auto',
  } as const),
);

export interface StructLayout extends Pick<CSharpHints, 'pack' | 'size' | 'charSet'> {
  readonly kind: string;
}

/** What [StructLayout] says, with the defaults. `module` may hold a [DefaultCharSet]. */
export function structLayoutOf(
  declaration: Declaration,
  module: readonly Attribute[],
  constants: Constants,
): StructLayout {
  const layout = find(declaration.attributes, 'StructLayout');
  const named = layout
    ? choice(constants, layout, 0, 'layoutkind')
    : declaration.kind === 'struct'
      ? 'Sequential'
      : 'Auto';
  const kind = KINDS.get(named ?? '');
  if (!kind) throw new Problem('StructLayout needs LayoutKind.Sequential, Explicit or Auto');
  const charSet = choice(constants, layout, 'charset') ?? choice(constants, find(module, 'DefaultCharSet'), 0);
  if (charSet !== undefined && !CHAR_SETS.has(charSet)) throw new Problem(`there is no CharSet.${charSet}`);
  const [pack, size] = ['Pack', 'Size'].map((name) => {
    const tokens = argument(layout, name.toLowerCase());
    return (tokens && constants.count(tokens, layout!.context, name)) || undefined;
  });
  if (pack && !PACKS.includes(pack)) throw new Problem(`Pack must be a power of two up to 128, found ${pack}`);
  return { kind, pack, size, charSet: CHAR_SETS.get(charSet!) };
}

/** What a field's attributes say about its storage. */
export interface Storage {
  readonly offset?: number;
  readonly marshalAs?: string;
  readonly subType?: string;
  /** SizeConst, or the length of a fixed buffer. */
  readonly length?: number;
}

export function storageOf(member: Member, constants: Constants): Storage {
  const attributes = member.attributes.filter(({ target }) => target === 'field' || (!target && !member.isProperty));
  const count = (tokens: readonly Token[] | undefined, what: string, least: number) =>
    tokens && constants.count(tokens, member.context, what, least);
  const offset = count(argument(find(attributes, 'FieldOffset'), 0, 'offset'), 'FieldOffset', 0);
  if (member.buffer) return { offset, length: count(member.buffer, "the buffer's length", 1) };

  const marshal = find(attributes, 'MarshalAs');
  const unmanaged = (...keys: (number | string)[]) => {
    const word = choice(constants, marshal, ...keys);
    return UNMANAGED.get(word!) ?? word;
  };
  const marshalAs = unmanaged(0, 'unmanagedtype');
  if (marshalAs !== 'ByValArray' && marshalAs !== 'ByValTStr') return { offset, marshalAs };
  const length = count(argument(marshal, 'sizeconst'), 'SizeConst', 1);
  // The compiler takes an array with no SizeConst to have one item.
  if (!length && marshalAs === 'ByValTStr') throw new Problem('ByValTStr needs a SizeConst');
  return { offset, marshalAs, length: length ?? 1, subType: unmanaged('arraysubtype') };
}
