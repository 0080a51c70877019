import { t, type EnumNode, type ListNode, type Schema, type StructNode, type VectorNode } from '@byteloom/core';
import { asLimit, checkChoice, checkOptionNames, isRecursive, refinedKind, unwrap } from '@byteloom/core/plugin';
import { csharpHints, type BaseClass, type CSharpHints } from '../hints.js';
import { named } from '../layout/placement.js';
import { inside, storesNull } from '../layout/place.js';
import type { LayoutName, LayoutOptions } from '../options.js';
import { indented, Names, rootOf } from './names.js';

const KEYWORDS = `abstract as base bool break byte case catch char checked class const continue decimal default delegate do
  double else enum event explicit extern false file finally fixed float for foreach goto if implicit in int interface
  internal is lock long namespace new null object operator out override params partial private protected public readonly
  record ref required return sbyte scoped sealed short sizeof stackalloc static string struct switch this throw true try
  typeof uint ulong unchecked unsafe ushort using virtual void volatile while`;

/** Names that the printed source relies on, which a declared type would hide. */
const USED = `CharSet DateOnly DateTime DateTimeOffset Dictionary FieldOffset Guid Half InlineArray Int128 IntPtr
  LayoutKind List MarshalAs StructLayout System TimeOnly TimeSpan UInt128 UIntPtr UnmanagedType dynamic nint nuint var`;

const TYPES: Record<string, string> = {
  ...{ i8: 'sbyte', u8: 'byte', i16: 'short', u16: 'ushort', i32: 'int', u32: 'uint', i64: 'long', u64: 'ulong' },
  ...{ f16: 'Half', f32: 'float', f64: 'double', bytes: 'byte[]', uuid: 'Guid', any: 'object' },
  ...{
    timestamp: 'DateTime',
    duration: 'TimeSpan',
    date: 'DateOnly',
    time: 'TimeOnly',
    nint: 'IntPtr',
    nuint: 'UIntPtr',
  },
};
const CHAR_SETS = { ansi: 'Ansi', unicode: 'Unicode', auto: 'Auto' };

const namesOf = (taken: Iterable<string>) => new Names(/[^\p{L}\p{Nd}_]|[^\0-\uffff]/gu, taken);
const escaped = (name: string) => (KEYWORDS.split(/\s+/).includes(name) ? `@${name}` : name);
const block = (head: readonly string[], body: readonly string[]) => [...head, '{', ...indented(body), '}'].join('\n');

function structLayout({ pack, size, charSet }: Omit<BaseClass, 'fields'>, kind: string): string {
  const settings = [
    pack && `Pack = ${pack}`,
    size && `Size = ${size}`,
    charSet && `CharSet = CharSet.${CHAR_SETS[charSet]}`,
  ];
  return `[StructLayout(${[`LayoutKind.${kind}`, ...settings.filter(Boolean)].join(', ')})]`;
}

/** A field without its name. */
interface Declarator {
  type: string;
  marshalAs?: string;
  /** The length of a fixed buffer. */
  buffer?: number;
}

class SourcePrinter {
  readonly blocks: string[] = [];
  readonly #types = namesOf(USED.split(/\s+/));
  readonly #printed = new Map<object, Map<string, string>>();

  /** C# allows no fixed buffer in a class. */
  #inClass = false;

  constructor(readonly layout: LayoutName) {}

  get #keyNote(): string {
    return this.layout === 'binary-writer'
      ? 'Write this, and then only the member that it names.'
      : 'Says which member is set.';
  }

  /** Prints a type once. Its name is known first, as it may contain itself. */
  #declare(identity: object, variant: unknown, wanted: string, print: (name: string) => string): string {
    const variants = this.#printed.get(identity) ?? new Map<string, string>();
    const key = JSON.stringify(variant);
    if (!variants.has(key)) {
      this.#printed.set(identity, variants.set(key, escaped(this.#types.claim(wanted))));
      this.blocks.push(print(variants.get(key)!));
    }
    return variants.get(key)!;
  }

  #enum(type: EnumNode, wanted: string): string {
    return this.#declare(type.members, type.base, wanted, (name) => {
      const names = namesOf(['value__']);
      const members = Object.entries(type.members).map(
        ([member, value]) => `${escaped(names.claim(member))} = ${value},`,
      );
      return block([`public enum ${name} : ${TYPES[type.base]}`], members);
    });
  }

  /** A type where no attribute can be given, as in a list. One that needs attributes gets a struct around it. */
  #typeOf(schema: Schema, wanted: string, charSet: CSharpHints['charSet']): string {
    const field = this.#declarator(schema, wanted, charSet);
    if (!field.buffer && !field.marshalAs) return field.type;
    return this.#declare(schema, charSet ?? '', `${wanted}Item`, (name) =>
      block(
        [structLayout({ charSet }, 'Sequential'), `public ${field.buffer ? 'unsafe ' : ''}struct ${name}`],
        [lineOf(field, 'Value')],
      ),
    );
  }

  /** Declares a fixed number of items in a form that the layout allows. */
  #fixed(item: Declarator, length: number, hints: CSharpHints, identity: object, wanted: string): Declarator {
    const primitive = /^(s?byte|u?short|u?int|u?long|float|double)$/.test(item.type) && !item.marshalAs;
    const form =
      hints.array ?? (primitive && !this.#inClass ? 'fixed' : this.layout === 'memory' ? 'InlineArray' : 'ByValArray');
    if (form === 'fixed') return { type: item.type, buffer: length };
    if (form === 'ByValArray') {
      const subType = item.marshalAs ? `, ArraySubType = UnmanagedType.${item.marshalAs}` : '';
      return { type: `${item.type}[]`, marshalAs: `ByValArray, SizeConst = ${length}${subType}` };
    }
    const layout = hints.pack || (hints.charSet ?? 'ansi') !== 'ansi' ? [structLayout(hints, 'Sequential')] : [];
    const print = (name: string) =>
      block([`[InlineArray(${length})]`, ...layout, `public struct ${name}`], [lineOf(item, 'Element')]);
    return { type: this.#declare(identity, layout, `${wanted}Array`, print) };
  }

  #array(type: ListNode | VectorNode, hints: CSharpHints, wanted: string): Declarator {
    const { item, length } = type;
    const own = csharpHints(item);
    // An array's attribute can say how a scalar is marshalled, and no more.
    const isScalar = !('item' in unwrap(item).type) && !own.length && !!length;
    const inner = isScalar
      ? this.#declarator(item, wanted, hints.charSet)
      : { type: this.#typeOf(item, wanted, hints.charSet) };
    if (length) return this.#fixed(inner, length, hints, type, wanted);
    return { type: type.kind === 'vector' || hints.pointer ? `${inner.type}[]` : `List<${inner.type}>` };
  }

  #declarator(schema: Schema, wanted: string, inherited: CSharpHints['charSet'], inUnion = false): Declarator {
    const { type } = unwrap(schema);
    const hints = { charSet: inherited, ...csharpHints(schema) };
    const { length, charSet } = hints;
    const marshalAs = hints.marshalAs?.replace(/\W/g, '_');
    if ('item' in type) return { ...(hints.pointer && { marshalAs }), ...this.#array(type, hints, wanted) };
    if (hints.pointer && type.kind === 'any' && !marshalAs)
      return { type: 'Microsoft.Win32.SafeHandles.SafeFileHandle' };
    if (type.kind === 'map') {
      const sides = [this.#typeOf(type.key, `${wanted}Key`, charSet), this.#typeOf(type.value, wanted, charSet)];
      return { type: `Dictionary<${sides.join(', ')}>` };
    }
    if (length && !hints.array) return { type: 'string', marshalAs: `ByValTStr, SizeConst = ${length}` };
    // A field can differ from its struct's CharSet only through MarshalAs.
    const isChar = hints.type === 'char' || (!!length && hints.array === 'ByValArray');
    const width =
      marshalAs ??
      (isChar && (charSet ?? 'ansi') !== (inherited ?? 'ansi') ? (charSet === 'unicode' ? 'U2' : 'U1') : undefined);
    if (length) return this.#fixed({ type: 'char', marshalAs: width }, length, hints, schema, wanted);

    let name = TYPES[hints.type ?? refinedKind(type)] ?? hints.type ?? type.kind;
    if (type.kind === 'enum') name = this.#enum(type, hints.name ?? wanted);
    if (type.kind === 'struct') name = this.struct(schema, type.name ?? wanted);
    const isValue = type.kind === 'struct' ? !isClass(schema) : !/^(string|object|byte\[])$/.test(name);
    const optional = storesNull(schema) && isValue && hints.offset === undefined && !inUnion;
    return { type: optional ? `${name}?` : name, marshalAs: width };
  }

  struct(schema: Schema, wanted: string): string {
    const [{ fields, union }, hints] = [unwrap(schema).type as StructNode, csharpHints(schema)];
    const { pack, size, charSet, align, bases = [] } = hints;
    const keyword = isClass(schema) || bases.length > 0 ? 'class' : 'struct';
    const explicit = fields.some(({ name, type }) => inside(name, () => csharpHints(type).offset) !== undefined);
    const kind = explicit ? 'Explicit' : hints.unplaced ? 'Auto' : 'Sequential';

    return this.#declare(fields, [pack, size, charSet, align, bases, union], wanted, (own) => {
      const parts = [...bases, { ...hints, fields: Infinity }];
      const titles = [...bases.map(() => this.#types.claim(`${wanted}Base`)), own];
      const names = namesOf(titles.map((title) => title.replace('@', '')));
      const left = [...fields];
      const print = (part: BaseClass, k: number) => {
        const lines = left.splice(0, part.fields).map(({ name, type }) => {
          this.#inClass = keyword === 'class';
          const field = inside(name, () =>
            this.#declarator(type, name.charAt(0).toUpperCase() + name.slice(1) + 'Type', part.charSet, union),
          );
          return (
            (explicit ? `[FieldOffset(${csharpHints(type).offset})] ` : '') + lineOf(field, escaped(names.claim(name)))
          );
        });
        const at0 = explicit ? '[FieldOffset(0)] ' : '';
        if (align) lines.push(`${at0}private ${TYPES[`i${8 * align}`]} ${names.claim('alignment')};`);
        if (union) {
          const keys = t.enum(Object.fromEntries(fields.map(({ name }, key) => [name, key])), t.i32);
          lines.unshift(`${at0}public ${this.#enum(keys, `${wanted}Key`)} ${names.claim('Key')}; // ${this.#keyNote}`);
        }
        const unsafe = lines.some((line) => line.includes('public fixed ')) ? 'unsafe ' : '';
        return block(
          [structLayout(part, kind), `public ${unsafe}${keyword} ${titles[k]}${k ? ` : ${titles[k - 1]}` : ''}`],
          lines,
        );
      };
      return parts.map(print).join('\n\n');
    });
  }
}

/** A struct cannot contain itself. */
function isClass(schema: Schema): boolean {
  const { type } = unwrap(schema);
  return !!csharpHints(schema).reference || isRecursive({ kind: 'lazy', target: type }) || isRecursive(schema);
}

function lineOf({ type, marshalAs, buffer }: Declarator, name: string): string {
  if (buffer) return `public fixed ${type} ${name}[${buffer}];`;
  return `${marshalAs ? `[MarshalAs(UnmanagedType.${marshalAs})] ` : ''}public ${type} ${name};`;
}

/**
 * C# declarations with the same layout. `layout: 'memory'` prints an array of structs or bools as an InlineArray,
 * where it would otherwise be a ByValArray.
 */
export function printCSharp(schema: Schema, options: Pick<LayoutOptions, 'layout'> & { name?: string } = {}): string {
  checkOptionNames(options, ['layout', 'name']);
  const root = rootOf(schema, options.name);
  const layout = checkChoice<LayoutName>('layout', options.layout ?? 'marshal', ['marshal', 'memory', 'binary-writer']);
  const printer = new SourcePrinter(layout);
  try {
    named(schema, () => printer.struct(root.schema, root.name));
  } catch (error) {
    throw asLimit(error);
  }
  const body = printer.blocks.join('\n\n');
  const namespaces = [
    'System',
    /\b(List|Dictionary)</.test(body) && 'System.Collections.Generic',
    body.includes('[InlineArray(') && 'System.Runtime.CompilerServices',
    'System.Runtime.InteropServices',
  ];
  return `${namespaces.flatMap((name) => (name ? `using ${name};\n` : [])).join('')}\n${body}\n`;
}
