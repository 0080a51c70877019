import fc from 'fast-check';
import { chars, decimals, NUMBERS, quoted, SCALARS, type Sample, type Scalar } from './scalars.js';

export type Layout = 'marshal' | 'memory' | 'binary-writer';

/** Some declarations, the last of which is `Root`, and a value of it. */
export interface Case {
  readonly layout: Layout;
  readonly source: string;
  readonly types: number;
  readonly value: unknown;
  /** C# statements that lead `Visitor v` through each leaf of `root`, with the value that it should have. */
  readonly visit: string;
}

interface Type {
  readonly name: string;
  /** No fewer than its bytes, for spacing Explicit fields. */
  readonly room: number;
  /** It holds a reference, which an Explicit struct must align. */
  readonly managed?: boolean;
  readonly array?: Scalar['array'];
  /** Makes a value, and the statements that visit it in `place`. */
  fill(place: string): [visit: string, value: unknown];
}

/** A type with what only a field can say. */
interface Field extends Type {
  readonly marshalAs?: string;
  readonly buffer?: number;
}

export const USINGS = ['', '.Collections.Generic', '.Numerics', '.Runtime.CompilerServices', '.Runtime.InteropServices']
  .map((name) => `using System${name};`)
  .join(' ');

const CHAR_SETS = ['', '', 'Ansi', 'Unicode', 'Unicode', 'Auto'];
const ASCII = ['a', 'Z', '~'];
const WIDE = [...ASCII, 'é', '€'];

class Generator {
  readonly declarations: string[] = [];
  readonly #structs: Type[] = [];
  #names = 0;

  constructor(
    readonly layout: Layout,
    readonly random: fc.GeneratorValue,
  ) {}

  #draw = <T>(values: fc.Arbitrary<T>): T => this.random(() => values);
  #pick = <T>(...choices: T[]): T => choices[this.random(fc.nat, choices.length - 1)];
  #name = (prefix: string) => `${prefix}${this.#names++}`;

  #leaf(name: string, { samples, array }: Scalar = SCALARS[name]): Type {
    const fill = (place: string): [string, unknown] => {
      const [literal, value] = this.#draw(samples);
      return [`${place} = v.Leaf<${name}>(${place}, ${literal});`, value];
    };
    return { name, room: name === 'Matrix4x4' ? 64 : 24, array, fill };
  }

  #char(wide: boolean): Type {
    return this.#leaf('char', { samples: chars(...(wide || this.layout !== 'marshal' ? WIDE : ASCII)) });
  }

  #enum(): Type {
    const [name, base] = [this.#name('E'), this.#pick('sbyte', 'byte', 'short', 'ushort', 'int', 'uint', 'long')];
    this.declarations.push(`public enum ${name} : ${base} { Off, On = 1 << 6 }`);
    return this.#leaf(name, { samples: fc.nat(127).map((n) => [`(${name})${n}`, n]) });
  }

  #items(item: Type, length: number, place: string): [string, unknown] {
    const items = Array.from({ length }, (_, k) => item.fill(`${place}[${k}]`));
    const values = items.map(([, value]) => value as never);
    return [
      items.map(([visit]) => visit).join(' '),
      item.name === 'char' ? values.join('') : (item.array?.from(values) ?? values),
    ];
  }

  /** A property gives a copy of a struct, so its parts are set in a variable. */
  #through(place: string, start: string, fill: Type['fill']): [string, unknown] {
    const copy = this.#name('copy');
    const [visit, value] = fill(copy);
    return [`{ var ${copy} = ${place}${start}; ${visit} ${place} = ${copy}; }`, value];
  }

  #inlineArray(): Type {
    const [name, length, item] = [
      this.#name('A'),
      this.#pick(1, 2, 3),
      this.#pick(this.#value(false), ...this.#structs),
    ];
    const generic = this.#pick(true, false);
    const head = `[InlineArray(${length})] public struct ${name}`;
    this.declarations.push(generic ? `${head}<T> { T first; }` : `${head} { ${item.name} first; }`);
    return {
      name: generic ? `${name}<${item.name}>` : name,
      room: item.room * length,
      managed: item.managed,
      fill: (place) => this.#through(place, '', (copy) => this.#items(item, length, copy)),
    };
  }

  #pair(): Type {
    const [name, first, second] = [this.#name('G'), this.#value(false), this.#value(false)];
    this.declarations.push(`public struct ${name}<T, U> { public T First; public U Second; }`);
    return this.#record(`${name}<${first.name}, ${second.name}>`, [
      ['First', first],
      ['Second', second],
    ]);
  }

  #record(name: string, fields: [string, Type][], isClass = false): Type {
    const fill = (copy: string): [string, unknown] => {
      const parts = fields.map(([field, type]) => type.fill(`${copy}.${field}`));
      return [
        parts.map(([visit]) => visit).join(' '),
        Object.fromEntries(fields.map(([field], k) => [field, parts[k][1]])),
      ];
    };
    return {
      name,
      room: fields.reduce((sum, [, { room }]) => sum + room + 32, 64),
      managed: isClass || fields.some(([, { managed }]) => managed),
      fill: (place) => this.#through(place, isClass ? ` ?? new ${name}()` : '', fill),
    };
  }

  /** A value type that needs no attribute. */
  #value(wide: boolean): Type {
    const scalar = () => this.#leaf(this.#pick(...Object.keys(SCALARS)));
    const number = () => this.#leaf(this.#pick(...Object.keys(NUMBERS)));
    const nested = () => (this.#structs.length > 0 ? this.#pick(...this.#structs) : number());
    const rare = () => this.#pick(this.#enum, this.#inlineArray, this.#pair).call(this);
    const small = () => this.#pick(this.#leaf('bool'), this.#leaf('byte'), this.#char(wide));
    return this.#pick(scalar, scalar, scalar, number, small, small, nested, nested, rare, rare)();
  }

  #buffer(wide: boolean): Field {
    const others = this.layout !== 'marshal' ? [this.#leaf('bool'), this.#char(true)] : wide ? [this.#char(true)] : [];
    const item = this.#pick(this.#leaf(this.#pick(...Object.keys(NUMBERS))), ...others);
    const buffer = this.#pick(1, 2, 3, 5);
    return { name: item.name, buffer, room: 8 * buffer, fill: (place) => this.#items(item, buffer, place) };
  }

  #marshalled(wide: boolean): Field {
    const as = (marshalAs: string, type: Type) => ({ ...type, marshalAs });
    const sized = () => {
      const width = this.#pick('U1', 'I1', 'U2', 'I2');
      return this.#pick(
        as(this.#pick('U1', 'I1', 'Bool'), this.#leaf('bool')),
        as(width, this.#char(width.endsWith('2'))),
        as(this.#pick('I4', 'U4'), this.#leaf('int')),
      );
    };
    const currency = () => as('Currency', this.#leaf('decimal', { samples: decimals(64, 4) }));
    const text = () => {
      const size = this.#pick(1, 2, 5, 9);
      const fits = (value: string) => (wide ? value.length : Buffer.byteLength(value)) < size;
      const texts = fc.string({ unit: fc.constantFrom(...WIDE, '😀'), maxLength: size - 1 }).filter(fits);
      const type = this.#leaf('string', { samples: texts.map((value) => [quoted(value), value]) });
      return as(`ByValTStr, SizeConst = ${size}`, { ...type, managed: true });
    };
    const array = () => {
      const value = () => this.#value(wide);
      const [chosen, length] = [this.#pick<() => Field>(sized, value, value)(), this.#pick(1, 2, 3)];
      // .NET refuses an array of generic structs unless they are blittable.
      const item = chosen.name.includes('<') ? sized() : chosen;
      return as(
        `ByValArray, SizeConst = ${length}${item.marshalAs ? `, ArraySubType = UnmanagedType.${item.marshalAs}` : ''}`,
        {
          name: `${item.name}[]`,
          room: item.room * length,
          managed: true,
          fill: (place) =>
            this.#through(place, ` ?? new ${item.name}[${length}]`, (copy) => this.#items(item, length, copy)),
        },
      );
    };
    // An address means nothing in another process, so these stay null.
    const pointer = (): Field => ({
      ...this.#pick<Pick<Field, 'name' | 'marshalAs'>>(
        { name: 'string', marshalAs: this.#pick(undefined, 'LPStr', 'LPWStr', 'LPTStr', 'LPUTF8Str', 'BStr') },
        { name: 'void*' },
        { name: 'delegate* unmanaged<int, void>' },
      ),
      room: 8,
      managed: true,
      fill: () => ['', 0n],
    });
    const object = () => this.struct(this.#name('C'), true);
    return this.#pick<() => Field>(sized, sized, currency, text, text, array, array, array, pointer, object)();
  }

  /** What has a size only in a stream, written by the conventions in the manual. */
  #streamed(): Type {
    const texts = fc.string({ unit: 'grapheme', maxLength: this.#pick(3, 60), size: 'max' });
    const text = () => this.#leaf('string', { samples: texts.map((value): Sample => [quoted(value), value]) });
    const [item, count] = [this.#pick(text, () => this.#value(true))(), this.#pick(0, 1, 3)];
    const counted = (name: string, start: string, fill: Type['fill']): Type => ({
      name,
      room: 8,
      fill: (place) => {
        const copy = this.#name('items');
        const [visit, value] = fill(copy);
        return [`{ v.Fixed(${count}); var ${copy} = ${place} ?? ${start}; ${visit} ${place} = ${copy}; }`, value];
      },
    });
    const listed = (copy: string) => this.#items({ ...item, array: undefined, name: '' }, count, copy);
    const list = counted(`List<${item.name}>`, `new List<${item.name}>(new ${item.name}[${count}])`, listed);
    const array = counted(`${item.name}[]`, `new ${item.name}[${count}]`, (copy) =>
      this.#items({ ...item, name: '' }, count, copy),
    );
    const keys = Array.from({ length: count }, (_, k) => 7 * k);
    const entries = `new Dictionary<int, ${item.name}> { ${keys.map((key) => `[${key}] = default`)} }`;
    const map = counted(`Dictionary<int, ${item.name}>`, entries, (copy) => {
      const parts = keys.map((key) => item.fill(`${copy}[${key}]`));
      const visit = parts.map(([statements], k) => `v.Fixed(${keys[k]}); ${statements}`).join(' ');
      return [visit, new Map(parts.map(([, value], k) => [keys[k], value]))];
    });
    const inner = this.#leaf(this.#pick(...Object.keys(SCALARS)));
    const nullable: Type = {
      name: `${inner.name}?`,
      room: 8,
      fill: (place) => {
        if (this.#pick(true, false)) return ['v.Fixed(false);', null];
        const [visit, value] = this.#through(place, '.GetValueOrDefault()', inner.fill);
        return [`v.Fixed(true); ${visit}`, value];
      },
    };
    return this.#pick(text(), list, array, map, nullable);
  }

  #field(wide: boolean, inClass: boolean): Field {
    const value = () => this.#value(wide);
    const own = { marshal: () => this.#marshalled(wide), memory: value, 'binary-writer': () => this.#streamed() };
    return this.#pick(
      value,
      value,
      value,
      own[this.layout],
      own[this.layout],
      inClass ? value : () => this.#buffer(wide),
    )();
  }

  /** Declares a struct or a class. A base class's fields are added to `inherited`. */
  struct(name: string, isClass = false, inherited: [string, Type][] = [], charSet = this.#pick(...CHAR_SETS)): Type {
    // Text in a base class with another CharSet is refused, as .NET garbles it.
    const base = isClass && this.#pick(true, false, false) && this.struct(this.#name('B'), true, inherited, charSet);
    const count = this.#pick(...(isClass ? [1, 2] : [1, 2, 3, 3, 4, 5, 6, name === 'Root' ? 7 : 0]));
    const fields = Array.from({ length: count }, (): [string, Field] => [
      this.#name('F'),
      this.#field(charSet === 'Unicode', isClass),
    ]);
    const streamed = this.layout === 'binary-writer';
    if (streamed && count === 0) fields.push([this.#name('F'), this.#leaf('byte')]);
    const explicit =
      !isClass && !streamed && fields.every(([, { managed }]) => !managed) && this.#pick(true, false, false, false);
    const isRecord =
      !isClass &&
      fields.every(([, type]) => !type.buffer && !type.name.includes('*')) &&
      this.#pick(true, false, false);

    let end = 0;
    const [parameters, members]: string[][] = [[], []];
    for (const [field, { name: type, marshalAs, buffer, room }] of fields) {
      const offset = (end += this.#pick(0, 1, 2, 4, 8));
      end += room;
      const attributes = [
        explicit && `FieldOffset(${offset})`,
        marshalAs && `MarshalAs(UnmanagedType.${marshalAs})`,
      ].filter(Boolean);
      const on = (target: string) => (attributes.length > 0 ? `[${target}${attributes.join(', ')}] ` : '');
      if (buffer) members.push(`${on('')}public fixed ${type} ${field}[${buffer}];`);
      else if (isRecord && members.length === 0 && this.#pick(true, true, false))
        parameters.push(`${on('field: ')}${type} ${field}`);
      else if (this.#pick(true, false, false, false))
        members.push(`${on('field: ')}public ${type} ${field} { get; set; }`);
      else members.push(`${on('')}public ${type} ${field};`);
    }
    const [pack, size] = [this.#pick(0, 0, 0, 1, 2, 4, 8, 16, 32), this.#pick(0, 0, 0, 0, 0, 0, 3, 12, 45, 64)];
    const settings = [
      explicit ? 'LayoutKind.Explicit' : 'LayoutKind.Sequential',
      pack && `Pack = ${pack}`,
      size && `Size = ${size}`,
      charSet && `CharSet = CharSet.${charSet}`,
    ].filter(Boolean);
    const layout = settings.length > 1 || explicit || isClass ? `[StructLayout(${settings.join(', ')})] ` : '';
    const head = `${isRecord ? 'record ' : ''}${isClass ? 'class' : 'struct'} ${name}${parameters.length > 0 ? `(${parameters.join(', ')})` : ''}`;
    this.declarations.push(`${layout}public unsafe ${head}${base ? ` : ${base.name}` : ''} { ${members.join(' ')} }`);

    inherited.push(...fields);
    const type = this.#record(name, [...inherited], isClass);
    if (!isClass) this.#structs.push(type);
    return type;
  }
}

/** Random types and values for one layout. */
export function generate(layout: Layout, count: number, seed: number): Case[] {
  return fc.sample(fc.gen(), { numRuns: count, seed, unbiased: true }).map((random) => {
    const generator = new Generator(layout, random);
    for (let left = random(fc.nat, 2); left > 0; left--) generator.struct(`S${left}`);
    const [visit, value] = generator.struct('Root', layout === 'marshal' && random(fc.nat, 7) === 0).fill('root');
    return { layout, source: generator.declarations.join('\n'), types: generator.declarations.length, value, visit };
  });
}
