// A program can configure protobuf-net away from a type's own attributes. That is not run here, but where the sources
// show it, the types that it bears on are refused.
import { typeArgument } from '../attributes.js';
import type { Schemas } from '../schemas.js';
import { Problem } from '../syntax.js';
import { placeOf, type Token } from '../tokens.js';

/** Settings of a whole model, with the value that changes nothing, and the attribute that says the same. */
const SETTINGS = {
  InferTagFromNameDefault: { usual: 'false', instead: '[ProtoContract(InferTagFromName = …)]' },
  DefaultCompatibilityLevel: { usual: 'Level200', instead: '[module: CompatibilityLevel(…)]' },
};

/** What changes the bytes of the type that a statement names first. */
const CHANGES =
  /^(SetSurrogate|SetSerializer|SerializerType|AddSubType|AddField|ApplyFieldOffset|IgnoreListHandling|IsGroup|DataFormat|SupportNull)$/;

/** The name in the first `typeof(…)` or `Method<…>` of a statement. */
function firstTypeIn(tokens: readonly Token[], depth = 0): string | undefined {
  for (const [k, { text, inner }] of tokens.entries()) {
    const isGeneric = /^(Add|SetSurrogate)$/.test(text) && tokens[k + 1]?.text === '<';
    const name = text === 'typeof' ? tokens[k + 1]?.inner : isGeneric ? tokens.slice(k + 2) : undefined;
    const last = name?.find((each, at) => each.kind === 'word' && !/^[.:]$/.test(name[at + 1]?.text ?? ''));
    const found = last?.text ?? (inner && depth === 0 ? firstTypeIn(inner, 1) : undefined);
    if (found) return found;
  }
  return undefined;
}

/** Whether a statement has `.Add(typeof(T), false)`, or `.Add(1, "Member")` after a type, or one of `CHANGES`. */
const changesType = (tokens: readonly Token[]) =>
  tokens.some(({ text }, k) => {
    if (tokens[k - 1]?.text !== '.') return false;
    if (text !== 'Add') return CHANGES.test(text);
    const args = tokens.slice(k).find(({ inner }) => inner)?.inner ?? [];
    const namesType = tokens[k + 1]?.text === '<' || args[0]?.text === 'typeof';
    const followsType = tokens[k - 2]?.inner?.[0]?.text === 'typeof';
    return namesType ? args.some((arg) => arg.text === 'false') : followsType;
  });

class RuntimeModel {
  readonly #settings = new Map<string, string>();
  /** Where each type is configured, by its name alone. */
  readonly #types = new Map<string, string>();

  constructor({ files, resolver }: Schemas) {
    const { types, attributes } = resolver.program;
    for (const { name, tokens } of files) this.#scan(tokens, name);
    for (const attribute of [...attributes, ...types.flatMap(({ type }) => type!.attributes)]) {
      const keys = { ProtoSurrogate: [0, 'type'], ProtoSubType: [0, 1, 'basetype', 'subtype'] };
      for (const key of Object.hasOwn(keys, attribute.name) ? keys[attribute.name as keyof typeof keys] : []) {
        const type = typeArgument(attribute, key);
        if (type?.form === 'named') this.#types.set(type.path.at(-1)!.name, attribute.source);
      }
    }
  }

  #scan(tokens: readonly Token[], file: string | undefined): void {
    const lists = [tokens];
    for (const list of lists) for (const { inner } of list) if (inner) lists.push(inner);
    if (!lists.some((list) => list.some(({ text }) => text === 'RuntimeTypeModel'))) return;
    for (const list of lists) {
      let start = 0;
      list.forEach(({ text, line }, k) => {
        if (text !== ';' && text !== '{' && k < list.length - 1) return;
        const statement = list.slice(start, k + 1);
        start = k + 1;
        this.#read(statement, placeOf(file, statement[0]?.line ?? line));
      });
    }
  }

  #read(statement: readonly Token[], source: string): void {
    for (const [name, { usual }] of Object.entries(SETTINGS)) {
      const at = statement.findIndex(({ text }) => text === name);
      const isSet = at >= 0 && statement[at + 1]?.text === '=' && statement[at + 2]?.text !== '=';
      if (isSet && !statement.slice(at).some(({ text }) => text === usual)) this.#settings.set(name, source);
    }
    const name = changesType(statement) ? firstTypeIn(statement) : undefined;
    if (name) this.#types.set(name, source);
  }

  /** Refuses, if the sources change a setting that would decide the bytes here. */
  check(name: keyof typeof SETTINGS): void {
    const source = this.#settings.get(name);
    if (source)
      throw new Problem(`${name} is set while the program runs. Say the same with ${SETTINGS[name].instead}`, source);
  }

  /** Refuses a type that the sources configure from outside. */
  checkType(name: string): void {
    const source = this.#types.get(name);
    if (!source) return;
    const advice = 'Describe what is written with attributes on the type, and leave this file out';
    throw new Problem(`${name} is configured here, outside its declaration. ${advice}`, source);
  }
}

const models = new WeakMap<Schemas, RuntimeModel>();

/** What the sources do to a RuntimeTypeModel or a compile-time model. */
export function runtimeModelOf(schemas: Schemas): RuntimeModel {
  if (!models.has(schemas)) models.set(schemas, new RuntimeModel(schemas));
  return models.get(schemas)!;
}
