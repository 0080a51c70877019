import { parameterDoc } from './docs.js';
import { Reader } from './reader.js';
import type { Access, Attribute, Context, Declaration, Member, Method, Parameter, TypeName } from './syntax.js';
import { placeOf, type Token } from './tokens.js';

/** What comes before any member or type. */
export interface Prefix {
  readonly attributes: Attribute[];
  readonly modifiers: Set<string>;
  readonly context: Context;
  readonly doc: string | undefined;
}

/** Every word in some code that may name a variable, those in interpolated strings too. */
function wordsIn(tokens: readonly Token[], words = new Set<string>()): Set<string> {
  const lists = [tokens];
  for (const list of lists) {
    list.forEach(({ kind, text, inner }, k) => {
      if (inner) lists.push(inner);
      else if (kind === 'word' && list[k - 1]?.text !== '.') words.add(text);
      else if (kind === 'string' && /^@?\$/.test(text)) {
        for (const [word] of text.matchAll(/(?<=\{[^{}]{0,200})[\p{L}_][\p{L}\p{N}_]*/gu)) words.add(word);
      }
    });
  }
  return words;
}

const BEFORE_VALUE = /^(return|else|do|in|is|ref|out|await|throw|case|when)$/;

/** Whether some code has a variable called `field`. C# 14 forbids that in a property, so the code is older. */
function declaresField(tokens: readonly Token[]): boolean {
  const lists = [{ list: tokens, isParameters: false }];
  for (const { list, isParameters } of lists) {
    const textAt = (k: number) => list[k]?.text ?? '';
    for (const [k, { text, inner }] of list.entries()) {
      const next = textAt(k + 1) + textAt(k + 2);
      if (inner) lists.push({ list: inner, isParameters: text === '(' && next === '=>' });
      if (text !== 'field' || textAt(k - 1) === '.') continue;
      const afterWord = list[k - 1]?.kind === 'word' && !BEFORE_VALUE.test(textAt(k - 1));
      const afterSign = /^[>?[]$/.test(textAt(k - 1)) && textAt(k - 2) !== '=';
      const isSet = textAt(k + 1) === 'in' || (textAt(k + 1) === '=' && next !== '==');
      if (isParameters || next === '=>' || afterWord || (afterSign && isSet)) return true;
    }
  }
  return false;
}

/** Reads the fields, properties and constants of one declaration of a type, and passes over its other members. */
export class MemberReader {
  readonly members: Member[] = [];
  /** The code that runs after construction. */
  readonly #bodies: Token[][] = [];

  constructor(readonly declaration: Declaration) {}

  /** Reads one member. One that makes no sense marks the type, as it may have been a field. */
  read(reader: Reader, prefix: Prefix): void {
    const start = reader.at;
    const line = (reader.peek() ?? reader.tokens.at(-1)!).line;
    if (this.#member(reader, prefix)) return;
    this.declaration.problem ??= `${placeOf(prefix.context.file, line)}: this member cannot be read as C#. Check its syntax.`;
    reader.at = Math.max(reader.at, start + 1);
    reader.skipStatement();
  }

  /** A method, constructor, operator or indexer, from its parameters on. Gives its body, if it is well formed. */
  #code(reader: Reader, isConstructor = false): Token[] | undefined {
    reader.until('{', ';', '=');
    const block = reader.group('{');
    const body = block ?? (reader.take('=', '>') ? reader.until(';') : []);
    if (!isConstructor) this.#bodies.push(body);
    return block || reader.take(';') ? body : undefined;
  }

  #method(reader: Reader, name: string, prefix: Prefix, returns?: TypeName): boolean {
    const isConstructor = !returns;
    const source = placeOf(prefix.context.file, reader.peek()!.line);
    const parameters = parametersOf(reader.group('(') ?? [], prefix.context).filter(isWhole);
    const body = this.#code(reader, isConstructor);
    const list: Method[] = isConstructor ? this.declaration.constructors : this.declaration.methods;
    if (body && !prefix.modifiers.has('static')) list.push({ ...prefix, name, returns, parameters, source, body });
    return !!body;
  }

  #member(reader: Reader, prefix: Prefix): boolean {
    const { modifiers, context, doc } = prefix;
    // A finalizer or a C# 14 extension block.
    if (reader.take('~') || reader.is('extension', '<') || reader.is('extension', '('))
      return !!this.#code(reader, true);
    if (reader.peek()?.kind === 'word' && reader.peek(1)?.text === '(')
      return this.#method(reader, reader.tokens[reader.at++]!.text, prefix);
    const isConversion = reader.is('implicit') || reader.is('explicit');
    let type = isConversion ? undefined : reader.type();
    const afterType = reader.at;
    while (reader.peek(1)?.text === '.' && reader.name()) reader.at++;
    if (isConversion || reader.is('operator')) {
      while (!reader.done && !reader.is('(') && !reader.is(';')) reader.at++;
      return !!this.#code(reader);
    }
    reader.at = afterType;
    if (!type) return false;
    if (modifiers.has('ref')) type = { form: 'unsupported', what: 'a ref field' };
    if (modifiers.has('event')) type = { form: 'unsupported', what: 'an event' };

    const source = placeOf(context.file, reader.peek()?.line ?? 0);
    const name = this.#memberName(reader);
    if (reader.take('this') || reader.take('.', 'this')) return !!this.#code(reader);
    if (name === undefined) return false;
    if (reader.is('(') || reader.is('<')) return this.#method(reader, name, prefix, type);
    const isPublic = modifiers.has('public') && !modifiers.has('event');
    const member = { name, type, source, context, attributes: prefix.attributes, modifiers, isPublic, doc };
    return reader.is('{') || reader.is('=', '>')
      ? this.#property(reader, member, modifiers)
      : this.#fields(reader, member, modifiers);
  }

  /** A name, which for an explicit implementation has the interface before it. */
  #memberName(reader: Reader): string | undefined {
    const [start, next] = [reader.at, reader.peek(1)?.text];
    const qualified = next === '.' || next === '<' || next === ':' ? reader.type() : undefined;
    if (qualified?.form === 'named') return qualified.path.map(({ name }) => name).join('.');
    reader.at = start;
    return reader.name();
  }

  #property(reader: Reader, member: Basics, modifiers: Set<string>): boolean {
    const accessors = reader.group('{');
    const initialised = !accessors || reader.is('=');
    const rest = initialised ? reader.until(';') : [];
    if (initialised && !reader.take(';')) return false;
    if (modifiers.has('static')) return true;

    const body = accessors ?? rest;
    this.#bodies.push(body);
    const bare = (text: string, k: number) => /^(get|set|init)$/.test(text) && body[k + 1]?.text === ';';
    const automatic = !!accessors?.some(({ text }, k) => bare(text, k));
    const isPending = modifiers.has('partial') && automatic && !body.some(({ text }) => text === '{' || text === '=');
    const bodiless = isPending || modifiers.has('abstract') || modifiers.has('extern');
    const access = (name: RegExp): Access | undefined => {
      const at = accessors?.findIndex(({ text }) => name.test(text)) ?? -1;
      if (at < 0) return undefined;
      const before = body[at - (body[at - 1]?.text === 'readonly' ? 2 : 1)];
      return /^(private|protected|internal)$/.test(before?.text ?? '') ? 'restricted' : accessOf(member);
    };
    const [getter, setter] = [accessors ? access(/^get$/) : accessOf(member), access(/^(set|init)$/)];
    const initializer = accessors && initialised ? rest.slice(1) : undefined;
    const added = {
      ...member,
      isProperty: true,
      isPending,
      isInit: !!access(/^init$/),
      getter,
      setter,
      initializer,
      takesRoom: automatic && !bodiless,
    };
    this.members.push(added);
    if (!automatic && wordsIn(body).has('field') && !declaresField(body)) this.#usingField.push(added);
    return true;
  }
  readonly #usingField: Member[] = [];

  #fields(reader: Reader, first: Basics, modifiers: Set<string>): boolean {
    const { type, context } = first;
    for (let member = first; ;) {
      const buffer = modifiers.has('fixed') ? reader.group('[') : undefined;
      const tokens = reader.take('=') ? reader.until(',', ';') : [];
      if (modifiers.has('fixed') && !buffer) return false;
      if (modifiers.has('const')) this.declaration.constants.set(member.name, { tokens, step: 0, type, context });
      else if (modifiers.has('static')) this.#statics.add(member.name);
      else {
        const takesRoom = !modifiers.has('abstract');
        const getter = accessOf(member);
        const setter = modifiers.has('readonly') ? undefined : getter;
        const initializer = tokens.length > 0 ? tokens : undefined;
        this.members.push({ ...member, isProperty: false, getter, setter, initializer, takesRoom, buffer });
      }
      if (!reader.take(',')) return reader.take(';');
      const source = placeOf(context.file, reader.peek()?.line ?? 0);
      const name = reader.name();
      if (name === undefined) return false;
      member = { ...first, name, source };
    }
  }
  readonly #statics = new Set<string>();

  /** The members in order of storage. `parameters` are those of a record or a primary constructor. */
  finish(parameters: readonly Token[] | undefined, isRecord: boolean, context: Context): Member[] {
    const { declaration, members } = this;
    const declared = new Set([...members.map(({ name }) => name), ...this.#statics, ...declaration.constants.keys()]);
    const positional: Member[] = [];
    const isInit = declaration.kind === 'class' || declaration.modifiers.has('readonly');
    const used = parameters && !isRecord ? wordsIn(this.#bodies.flat()) : undefined;
    const list = parametersOf(parameters ?? [], context);
    if (parameters) {
      const attributes = declaration.attributes.filter(({ target }) => target === 'method');
      const primary = { name: context.scope.name, attributes, context, source: declaration.source, body: [] };
      declaration.constructors.push({ ...primary, modifiers: PUBLIC, parameters: list.filter(isWhole) });
    }
    for (const parameter of list) {
      const { name, source } = parameter;
      if (!isWhole(parameter))
        declaration.problem ??= `${source}: this parameter cannot be read as C#. Check its syntax.`;
      else if (declared.has(parameter.name)) continue;
      else if (isRecord) {
        const doc = parameter.doc ?? parameterDoc(declaration.doc, parameter.name);
        positional.push({ ...parameter, context, isInit, doc, ...POSITIONAL });
      } else if (used?.has(parameter.name)) {
        declaration.unplaced ??= `${source}: the compiler keeps parameter ${name} in a hidden field. Declare a field for it.`;
      }
    }
    // Since C# 14, `field` in an accessor is a field of the property's own, unless it names something else.
    for (const member of declared.has('field') ? [] : this.#usingField) Object.assign(member, { takesRoom: true });
    return [...positional, ...members];
  }
}

type Basics = Pick<Member, 'name' | 'type' | 'source' | 'context' | 'attributes' | 'modifiers' | 'isPublic' | 'doc'>;

const accessOf = ({ isPublic }: Basics): Access => (isPublic ? 'public' : 'restricted');

const PUBLIC: ReadonlySet<string> = new Set(['public']);
const POSITIONAL = {
  modifiers: PUBLIC,
  isPublic: true,
  isProperty: true,
  isPositional: true,
  getter: 'public',
  setter: 'public',
  takesRoom: true,
} as const;

function parametersOf(tokens: readonly Token[], context: Context) {
  return new Reader(tokens).list().map((reader) => {
    const doc = reader.peek()?.doc;
    const attributes = reader.attributes(context);
    while (reader.take('in') || reader.take('params') || reader.take('out') || reader.modifiers().size > 0);
    const source = placeOf(context.file, reader.peek()?.line ?? 0);
    const [type, name] = [reader.type(), reader.name()];
    return { type, name, source, attributes, doc, initializer: reader.take('=') ? reader.until() : undefined };
  });
}

const isWhole = <T extends { type?: TypeName; name?: string }>(parameter: T): parameter is T & Parameter =>
  !!parameter.type && parameter.name !== undefined;
