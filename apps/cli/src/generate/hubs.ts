import { schemaToJSON, type Schema, type StructNode } from '@byteloom/core';
import { hintsOf, unwrap } from '@byteloom/core/plugin';
import { refuse } from '../messages.js';
import { block, docComment, key, KEYWORDS, literal } from '../print/syntax.js';
import { pickName, type Types } from '../schema-files.js';
import { ModuleWriter, type ModuleSettings, type Wanted } from './module.js';
import { identifier, shortNames, titled } from './names.js';

const LIBRARY = '@byteloom/msgpack/signalr';

/** An argument, a result or an item. `codec` is the name under which its codec, or that of its rows, is wanted. */
interface Value {
  readonly name: string;
  readonly codec: string;
  readonly isTable: boolean;
}

interface Method {
  readonly name: string;
  readonly doc: unknown;
  readonly args: Value[];
  readonly uploads: Value[];
  readonly result: Value | undefined;
  readonly isStream: boolean;
}

const fieldsOf = (record: Schema) => (record as StructNode).fields;

const partsOf = (record: Schema): Record<string, Schema | undefined> =>
  Object.fromEntries(fieldsOf(record).map(({ name, type }) => [name, type]));

/** The record that a list holds, if the schema is such a list. */
function rowOf(schema: Schema): Schema | undefined {
  const { type } = unwrap(schema);
  return type.kind === 'list' && unwrap(type.item).type.kind === 'struct' ? type.item : undefined;
}

/** Reads the signatures that `parseCSharp` gives with `hubs: true`, and lists the codecs that they need, each once. */
class Signatures {
  readonly wanted = new Map<string, Wanted>();
  /** The lower-case names of the methods that did have a list to read as a table. */
  readonly tabled = new Set<string>();
  readonly #tables: ReadonlySet<string>;
  readonly #names: ReadonlyMap<Schema, string>;

  constructor(known: Types, tables: readonly string[]) {
    this.#names = new Map(Object.entries(known).map(([name, schema]) => [schema, name]));
    this.#tables = new Set(tables.map((name) => name.toLowerCase()));
  }

  /** `isRead` says whether the client receives the value, as only then is a list made a table. */
  #value(hub: string, method: string, name: string, type: Schema, isRead: boolean): Value {
    const row = isRead && this.#tables.has(method.toLowerCase()) ? rowOf(type) : undefined;
    if (row) this.tabled.add(method.toLowerCase());
    const [schema, codec] = [row ?? type, row ? ('tables' as const) : ('values' as const)];
    // An enum or a struct is exported under its own name. A type such as `Quote?` has none.
    const own = schema.kind === 'enum' || schema.kind === 'struct' ? this.#names.get(schema) : undefined;
    const id = own ?? schemaToJSON(schema);
    if (own && !this.wanted.has(id)) this.wanted.set(id, { name: own, schema, codec });
    else if (!this.wanted.has(id)) {
      let unique = hub + titled(method) + titled(name);
      while ([...this.wanted.values()].some((other) => other.name === unique)) unique += '_';
      this.wanted.set(id, { name: unique, schema, codec, private: true });
    }
    if (row) this.wanted.set(id, { ...this.wanted.get(id)!, codec });
    return { name, codec: this.wanted.get(id)!.name, isTable: !!row };
  }

  of(hub: string, side: Schema, isServer: boolean): Method[] {
    return fieldsOf(side).map(({ name: method, type }) => {
      const { args, uploads, item, result = item } = partsOf(type);
      const listOf = (record: Schema) =>
        fieldsOf(record).map((field) => this.#value(hub, method, field.name, field.type, !isServer));
      return {
        name: method,
        doc: type.hints?.doc?.text,
        args: listOf(args!),
        uploads: listOf(uploads!),
        result: result && this.#value(hub, method, 'result', result, isServer),
        isStream: !!item,
      };
    });
  }
}

/** One side's methods as an object, or as its type. A method with a type that has no codec is left out. */
function printSide(methods: Method[], module: ModuleWriter, asType: boolean): string {
  const valueOf = ({ codec, isTable }: Value) => {
    const reference = (asType ? 'typeof ' : '') + module.codecOf(codec)!;
    return isTable ? `{ table: ${reference} }` : reference;
  };
  const labelOf = (name: string) => identifier(name) + (KEYWORDS.includes(name) ? '_' : '');
  const listOf = (values: Value[]) =>
    `[${values.map((value) => (asType ? `${labelOf(value.name)}: ` : '') + valueOf(value)).join(', ')}]`;
  const lines = methods.flatMap(({ name, doc, args, uploads, result, isStream }) => {
    if ([...args, ...uploads, result].some((value) => value && !module.codecOf(value.codec))) return [];
    const parts = [
      `args: ${listOf(args)}`,
      uploads.length > 0 && `uploads: ${listOf(uploads)}`,
      result && `result: ${valueOf(result)}`,
      isStream && 'stream: true',
    ];
    return `${asType ? docComment(doc) : ''}${key(name)}: { ${parts.filter(Boolean).join(', ')} },`;
  });
  return block('{', lines, '}');
}

/** The hubs that `--type` names, or else all. */
function hubsOf(types: Types, chosen: string[] | undefined): Types {
  const hubs = Object.fromEntries(Object.entries(types).filter(([, schema]) => schema.hints?.signalr?.hub));
  if (Object.keys(hubs).length === 0) {
    throw refuse(
      'no class here derives from Hub or Hub<T>',
      'Name the files or the folder of the hubs and their types.',
    );
  }
  return chosen
    ? Object.fromEntries(chosen.map((name) => pickName(hubs, name)).map((name) => [name, hubs[name]!]))
    : hubs;
}

/** A module with the declaration of each SignalR hub, and a function that builds a typed connection to it. */
export function hubModule(settings: ModuleSettings, flags: { type?: string[]; asTable?: string[] }): ModuleWriter {
  const entries = Object.entries(hubsOf(settings.known, flags.type));
  const names = shortNames(entries.map(([name]) => name)).map(identifier);
  const signatures = new Signatures(settings.known, flags.asTable ?? []);
  const hubs = entries.map(([, schema], index) => {
    // This throws the reason if the hub could not be read.
    hintsOf(schema, 'msgpack');
    const [name, { server, client }] = [names[index]!, partsOf(schema)];
    const sides = { server: signatures.of(name, server!, true), client: signatures.of(name, client!, false) };
    return { name, doc: schema.hints?.doc?.text as string | undefined, sides };
  });
  const missed = flags.asTable?.find((name) => !signatures.tabled.has(name.toLowerCase()));
  if (missed !== undefined) {
    const advice = 'Name a server method that returns one, or a client method that takes one.';
    throw refuse(`no method ${JSON.stringify(missed)} gives the client a list of records to read as a table`, advice);
  }

  const module = new ModuleWriter([...signatures.wanted.values()], settings);
  const build = module.import(LIBRARY, 'hubConnection');
  const [protocol, typed] = ['HubProtocol', 'TypedHubConnection'].map((name) => module.importType(LIBRARY, name));
  // Values that the hub does not declare are read with the same options.
  const options = Object.entries(settings.options).flatMap(([name, value]) =>
    value === undefined ? [] : `${key(name)}: ${literal(value)},`,
  );
  for (const { name, doc, sides } of hubs) {
    const print = (asType: boolean) => {
      const lines = [`server: ${printSide(sides.server, module, asType)},`];
      // A plain Hub calls the client by names that no signature gives, so `on` stays open to any.
      if (sides.client.length > 0) lines.push(`client: ${printSide(sides.client, module, asType)},`);
      return block('{', [...options, ...lines], '}');
    };
    const hub = module.constant(name, {
      doc: doc ?? "The hub's methods, for `hubProtocol` and `hubConnection`.",
      type: print(true),
      value: print(false),
    });
    module.constant(`create${name}Connection`, {
      doc: `Builds a connection from a HubConnectionBuilder, with the protocol and the types of \`${name}\`.`,
      type: `<$C>(builder: { withHubProtocol(protocol: ${protocol}): { build(): $C } }) => ${typed}<$C, typeof ${hub}>`,
      value: `${build}.bind(undefined, ${hub})`,
    });
  }
  return module;
}
