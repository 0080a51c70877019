import { ByteloomError, toBytes, type ByteInput, type Schema } from '@byteloom/core';
import { asLimit, checkChoice, checkOptionNames, describe, readTextFile, sniffEncoding } from '@byteloom/core/plugin';
import { Program } from './declarations.js';
import { indexOf } from './type-index.js';
import { Reader } from './reader.js';
import { declared, Resolver, type Declared } from './resolve.js';
import { Schemas } from './schemas.js';
import { attempt, Problem } from './syntax.js';
import { tokenize } from './tokens.js';

/** A C# file: its text or its bytes, alone or with the name to show in errors. */
export type CSharpSource = string | ByteInput | { name: string; source: string | ByteInput };

/** The options of `parseCSharp`. */
export interface ParseCSharpOptions {
  /** The symbols that `#if` finds defined. */
  symbols?: readonly string[];
  /** Reads a DateTime as a bigint count of 100 ns since 1970, rather than as a Date. */
  exactTime?: boolean;
  /** Keeps the summary of each `///` comment as the hint `doc`, on types, members and an enum's members. */
  docs?: boolean;
  /** Generic types to add to the result, such as `'Packet<Telemetry>'`. */
  instantiate?: readonly string[];
  /**
   * Whose attributes choose a type's members. Default `['msgpack', 'protobuf']`; with `[]`, the members are those that
   * take room. `'contractless'` is `'msgpack'` with plain classes too, as SignalR's default resolver sees them.
   */
  contracts?: readonly ('msgpack' | 'protobuf' | 'contractless')[];
  /**
   * Follows the serializers alone: DateOnly, tuples and the like are typed in MessagePack, a `[DataContract]` has only
   * the members that are written, and what .NET cannot write or the sources leave in doubt is refused. Default `false`,
   * or `true` with `'contractless'`.
   */
  strict?: boolean;
  /** Reads a MessagePack `[Union]` as a `t.union`, rather than as `t.any`. */
  unions?: boolean;
  /** Reads a SignalR hub as a record of its methods' signatures, for `byteloom generate`. */
  hubs?: boolean;
}

const OPTION_NAMES = ['symbols', 'exactTime', 'docs', 'instantiate', 'contracts', 'strict', 'unions', 'hubs'];

function textsOf(name: string, value: readonly string[] = []): readonly string[] {
  if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return value;
  throw new ByteloomError('argument', `${name} must be an array of strings, found ${describe(value)}`);
}

function textOf(source: string | ByteInput): string {
  try {
    return readTextFile(source);
  } catch (error) {
    if (!(error instanceof ByteloomError) || error.code !== 'malformed') throw error;
    const bytes = toBytes(source as ByteInput);
    if (sniffEncoding(bytes) !== 'utf-8') throw error;
    // Old files have comments in a code page. A replaced character is refused wherever it would matter.
    return new TextDecoder().decode(bytes.slice());
  }
}

function instanceOf(name: string, resolver: Resolver): Declared {
  const reader = new Reader(tokenize(name, 'instantiate', []));
  const written = reader.type();
  const scopes = resolver.program.types.map(({ type }) => type!.context);
  let reason = 'it is not the name of a type in the sources';
  // The name is tried at the top, and then wherever a type is declared.
  for (const context of written && reader.done ? new Set([resolver.program.global, ...scopes]) : []) {
    const type = attempt(
      () => resolver.type(written!, context),
      (found) => void (reason = found),
    );
    if (type?.form === 'declared') return type;
  }
  throw new ByteloomError('schema', `cannot instantiate ${describe(name)}: ${reason}`);
}

/**
 * The structs, classes and enums in C# source, by name. A type that cannot be laid out is there too, and throws its
 * reason when it is used. `Rows` may say what some of them read as, which is not checked.
 */
export function parseCSharp<Rows = Record<string, unknown>>(
  sources: CSharpSource | readonly CSharpSource[],
  options: ParseCSharpOptions = {},
): { [Name in keyof Rows]: Schema<Rows[Name], Rows[Name]> } {
  checkOptionNames(options, OPTION_NAMES);
  const [symbols, instances] = [textsOf('symbols', options.symbols), textsOf('instantiate', options.instantiate)];
  const docs = checkChoice('docs', options.docs ?? false, [true, false]);
  const serializers = ['msgpack', 'protobuf'] as const;
  const contracts = textsOf('contracts', options.contracts ?? serializers).map((name) =>
    checkChoice('contracts', name, [...serializers, 'contractless']),
  );
  const exactTime = checkChoice('exactTime', options.exactTime ?? false, [true, false]);
  const unions = checkChoice('unions', options.unions ?? false, [true, false]);
  const hubs = checkChoice('hubs', options.hubs ?? false, [true, false]);
  const strict = checkChoice('strict', options.strict ?? contracts.includes('contractless'), [true, false]);
  const files = (Array.isArray(sources) ? sources : [sources]) as CSharpSource[];
  try {
    const program = new Program();
    const tokenized = files.map((file, index) => {
      const unnamed = { name: files.length > 1 ? `source ${index + 1}` : undefined, source: file as string };
      const { name, source } = typeof file === 'object' && file !== null && 'source' in file ? file : unnamed;
      if (typeof source === 'string' && /^[^\n;{]*\.cs$/.test(source) && !source.startsWith('//')) {
        const advice = 'Read the file, and pass its text or bytes.';
        throw new ByteloomError('argument', `expected C# source, found the path ${describe(source)}`, { advice });
      }
      const tokens = tokenize(textOf(source), name, symbols, docs);
      program.add(tokens, name);
      return { name, tokens };
    });
    const resolver = new Resolver(program);
    const schemas = new Schemas(resolver, { exactTime, contracts, strict, unions, hubs }, tokenized);
    for (const scope of program.types) if (!scope.type!.modifiers.has('static')) schemas.of(declared(scope));
    const asked = instances.map((name) => [name, schemas.of(instanceOf(name, resolver))] as const);
    const types = indexOf(schemas);
    for (const [name, value] of asked) if (!Object.hasOwn(types, name)) Object.defineProperty(types, name, { value });
    return types as never;
  } catch (error) {
    throw error instanceof Problem ? new ByteloomError('limit', error.message) : asLimit(error);
  }
}
