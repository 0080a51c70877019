// Random members that protobuf-net can write: a type, and the attributes that change its form.
import {
  LIST_NAMES,
  listOf,
  MAP_NAMES,
  mapOf,
  mapValues,
  orNull,
  tupleOf,
  type ListName,
} from './contracts/containers.js';
import { instants, INTEGERS, SCALARS, type Type, type Value } from './contracts/scalars.js';
import type { Source } from './contracts/source.js';

/** A member before it has a name and a number. */
export interface Form {
  readonly type: Type;
  /** Named arguments of its [ProtoMember]. */
  readonly options?: string[];
  readonly attributes?: string[];
  readonly initializer?: string;
}

/** protobuf-net cannot write the slices, and cannot read a ReadOnlyCollection. */
const LISTS = LIST_NAMES.filter((name) => !/Memory|Segment|^ReadOnlyCollection/.test(name));

const formatOf = (format: string | undefined, name = 'DataFormat') =>
  format ? [`${name} = DataFormat.${format}`] : [];

/** protobuf-net has no serializer for a nullable struct in a collection. */
const mayBeNullInside = ({ kind, isReference }: Type) => isReference || kind === 'scalar' || kind === 'enum';

/** What an empty collection of this type is read as. */
function emptyOf({ kind, name, parts }: Type): unknown {
  if (kind === 'map') return new Map();
  return name.endsWith('[]') && parts[0]!.vector ? parts[0]!.vector.from([]) : [];
}

/** A dictionary leaves out the zero of a built-in type, so in a Nullable it comes back as null. */
const zeroAsNull = (type: Type) =>
  mapValues(type, ({ code, expected }) => {
    const isBuiltIn = type.parts[0]!.kind === 'scalar' && type.name !== 'TimeSpan?';
    const isZero = [0, 0n, false].includes(expected as 0) || code === 'DateOnly.FromDayNumber(0)';
    return { code, expected: isBuiltIn && isZero ? null : expected };
  });

/** The arguments of a [DefaultValue] for a value, if this generator can write them. */
function defaultArguments({ name, kind }: Type, { code, expected }: Value, asText: boolean): string | undefined {
  const text = (value: unknown) => `typeof(${name}), "${value}"`;
  if (kind === 'enum') return asText ? text(code.replace(/.*[.)]/, '')) : code;
  if (name === 'decimal' || name === 'Guid') return text(expected);
  if (name === 'char' || name === 'string') return code;
  if (!(name in INTEGERS) && !/^(bool|float|double)$/.test(name)) return undefined;
  return Number.isNaN(expected) ? undefined : asText ? text(expected) : code;
}

export class Members {
  readonly #scalars: Type[];
  readonly #tuples = new Set<string>();

  constructor(
    readonly source: Source,
    exactTime: boolean,
    /** With a level for the assembly, the library refuses a record as a tuple at any other. */
    readonly hasRecords: boolean,
    /** Declares a contract to nest, unless they are deep enough. */
    readonly nested: () => Type | undefined,
  ) {
    this.#scalars = Object.values({ ...SCALARS, ...instants(exactTime) }).filter(
      ({ name }) => name !== 'DateTimeOffset',
    );
  }

  scalar(): Type {
    const { random } = this.source;
    return random.chance(0.1) ? this.source.enum() : random.pick(this.#scalars);
  }

  #tuple(): Type {
    const { source } = this;
    const { random } = source;
    const form = random.pick([
      '()',
      'ValueTuple',
      'Tuple',
      'KeyValuePair',
      'record',
      'readonly record struct',
    ] as const);
    const parts = random.times(form === 'KeyValuePair' ? 2 : 2 + random.below(3), () => {
      const part = random.chance(0.8) ? this.scalar() : (this.nested() ?? SCALARS.int);
      // A Uri in a tuple crashes the library.
      if (part.name === 'Uri') return SCALARS.string;
      return random.pick([part, part, orNull(part), listOf(part)]);
    });
    if (form === 'record' || form === 'readonly record struct') {
      if (!this.hasRecords) return this.#tuple();
      return source.object({
        keyword: form,
        members: parts.map((type) => ({ name: random.name(), type, isPositional: true })),
      });
    }
    // The library gives each tuple type one CompatibilityLevel, so none is used twice.
    const key = parts.map(({ name }) => name).join();
    return this.#tuples.size < this.#tuples.add(key).size ? tupleOf(parts, form) : this.#tuple();
  }

  /** A type that is no collection. */
  #value(): Type {
    const { random } = this.source;
    if (random.chance(0.05)) return listOf(SCALARS.byte, '[]');
    if (random.chance(0.1)) return this.#tuple();
    return (random.chance(0.2) ? this.nested() : undefined) ?? this.scalar();
  }

  #format({ name, kind }: Type, level: number, isItem: boolean): string | undefined {
    const { random } = this.source;
    if (random.chance(0.5)) return undefined;
    if (name in INTEGERS)
      return random.pick(['FixedSize', 'TwosComplement', /^[bu]/.test(name) ? 'Default' : 'ZigZag']);
    if (name === 'DateTime' || name === 'TimeSpan') {
      return random.pick(['Group', 'WellKnown', level === 200 && !isItem ? 'FixedSize' : 'Default']);
    }
    if (name === 'Guid' || name === 'decimal') return random.pick(['Group', 'FixedSize', 'WellKnown']);
    return kind === 'object' || kind === 'tuple' ? 'Group' : random.pick(['FixedSize', 'ZigZag']);
  }

  #wrapper(name: string): string {
    return this.source.random.chance(0.3) ? `${name}(AsGroup = true)` : name;
  }

  #single(level: number, hasOptions: boolean): Form {
    const { random } = this.source;
    if (random.chance(0.04)) return { type: listOf(SCALARS.byte, random.pick(['Memory', 'ReadOnlyMemory'])) };
    const type = this.#value();
    const options = hasOptions ? formatOf(this.#format(type, level, false)) : [];
    if (hasOptions && random.chance(0.1)) options.push('IsRequired = true');
    return { type: type.isReference || random.chance(0.25) ? orNull(type) : type, options };
  }

  #defaulted(): Form {
    const { random } = this.source;
    const type = this.scalar();
    const usual = type.value(random);
    const args = defaultArguments(type, usual, random.chance(0.3));
    if (!args) return { type };
    const often = { ...type, value: () => (random.chance(0.5) ? usual : type.value(random)) };
    const name = type.isReference || random.chance(0.7) ? type.name : `${type.name}?`;
    return { type: { ...often, name }, attributes: [`DefaultValue(${args})`], initializer: usual.code };
  }

  #wrapped(level: number): Form {
    const type = this.scalar();
    const isMessage = /^(DateTime|TimeSpan)$/.test(type.name) || (level < 300 && /^(Guid|decimal)$/.test(type.name));
    return {
      type: orNull(type),
      attributes: isMessage || type.name === 'Uri' ? [] : [this.#wrapper('NullWrappedValue')],
    };
  }

  #collection(type: Type, { options = [], attributes = [] }: Omit<Form, 'type'>): Form {
    const { random } = this.source;
    if (!type.isReference) return { type, options, attributes };
    if (random.chance(0.15))
      return { type: orNull(type), options, attributes: [...attributes, this.#wrapper('NullWrappedCollection')] };
    return { type: orNull(type, emptyOf(type)), options, attributes };
  }

  /** A class that derives from a collection, with its values. */
  #derived(base: Type): Type {
    const name = this.source.name();
    const constructors = `public ${name}() { } public ${name}(${base.name} items) : base(items) { }`;
    this.source.declarations.push(`public class ${name} : ${base.name} { ${constructors} }`);
    return { ...mapValues(base, ({ code, expected }) => ({ code: `new ${name}(${code})`, expected })), name };
  }

  #list(level: number, hasOptions: boolean): Form {
    const { random } = this.source;
    const item = this.#value();
    const options = hasOptions ? formatOf(this.#format(item, level, true)) : [];
    const name: ListName = item.name === 'byte' ? 'List' : random.pick([...LISTS, '[]', '[]', 'List', 'List']);
    if (mayBeNullInside(item) && random.chance(0.15)) {
      return this.#collection(listOf(orNull(item)), { options, attributes: [this.#wrapper('NullWrappedValue')] });
    }
    if (hasOptions && item.kind !== 'object' && random.chance(0.3)) {
      // An empty list is written when it is packed, so only a list that starts empty reads the same without it.
      return { type: listOf(item), options: [...options, 'IsPacked = true'], initializer: 'new()' };
    }
    return this.#collection(name === 'List' && random.chance(0.3) ? this.#derived(listOf(item)) : listOf(item, name), {
      options,
    });
  }

  #map(level: number, hasOptions: boolean): Form {
    const { random } = this.source;
    const keys = [...Object.values(INTEGERS), SCALARS.string, SCALARS.string, SCALARS.Guid, SCALARS.bool, SCALARS.char];
    const key = random.chance(0.1) ? this.source.enum() : random.pick(keys);
    const item = this.#value();
    const formats = [
      ...formatOf(this.#format(key, level, true), 'KeyFormat'),
      ...formatOf(this.#format(item, level, true), 'ValueFormat'),
    ];
    if (random.chance(0.1)) formats.push('DisableMap = true');
    const attributes = formats.length > 0 ? [`ProtoMap(${formats.join(', ')})`] : [];
    const options = hasOptions ? formatOf(random.pick([undefined, undefined, 'Group', 'ZigZag'])) : [];
    const shape = random.pick([
      'plain',
      'plain',
      'plain',
      'list',
      'list',
      'map',
      ...(mayBeNullInside(item) ? ['nullable', 'wrapped'] : []),
    ]);
    if (shape === 'wrapped') attributes.push(this.#wrapper('NullWrappedValue'));
    let value = item;
    if (shape === 'list') value = listOf(item, random.pick(['List', '[]']));
    else if (shape === 'map') value = mapOf(SCALARS.int, item);
    else if (shape === 'wrapped' || (shape === 'nullable' && !item.isReference)) value = zeroAsNull(orNull(item));
    const map = random.chance(0.1) ? this.#derived(mapOf(key, value)) : mapOf(key, value, random.pick(MAP_NAMES));
    return this.#collection(map, { options, attributes });
  }

  /** `level` is that of its type. Without `hasOptions`, it needs no [ProtoMember]. A struct's has no initializer. */
  form(typeLevel: number, hasOptions: boolean, inStruct: boolean): Form {
    const { random } = this.source;
    const own = random.chance(0.15) ? random.pick([200, 240, 300]) : undefined;
    const level = own ?? typeLevel;
    const single = () => this.#single(level, hasOptions);
    const list = () => this.#list(level, hasOptions);
    const map = () => this.#map(level, hasOptions);
    const form = random.pick([
      single,
      single,
      single,
      list,
      list,
      map,
      map,
      () => this.#defaulted(),
      () => this.#wrapped(level),
    ])();
    if (inStruct && form.initializer) return { type: SCALARS.long };
    const attributes = own ? [`CompatibilityLevel(CompatibilityLevel.Level${own})`] : [];
    return { ...form, attributes: [...attributes, ...(form.attributes ?? [])] };
  }
}
