import { ByteloomError } from '@byteloom/core';
import { MemberReader, type Prefix } from './members.js';
import { Reader } from './reader.js';
import { keyOf, type Attribute, type Context, type Declaration, type Member, type Scope } from './syntax.js';
import { placeOf, type Token } from './tokens.js';

const MAX_DEPTH = 100;

const isTypeKeyword = (text: string | undefined) => /^(struct|class|interface|enum)$/.test(text ?? '');

function childOf(parent: Scope, name: string): Scope {
  if (!parent.children.has(name)) parent.children.set(name, { name, parent, children: new Map() });
  return parent.children.get(name)!;
}

function enter(outer: Context, scope: Scope, line: number): Context {
  let depth = 0;
  for (let context: Context | undefined = outer; context; context = context.outer) depth++;
  if (depth <= MAX_DEPTH) return { scope, outer, file: outer.file, usings: [] };
  throw new ByteloomError('limit', `${placeOf(outer.file, line)}: declarations are nested more than ${MAX_DEPTH} deep`);
}

/** The two halves of a partial property become one member: its implementation, with the attributes of both. */
function addMember(members: Member[], member: Member): void {
  const isHalf = ({ name, isPending }: Member) => name === member.name && !isPending !== !member.isPending;
  const at = member.modifiers.has('partial') ? members.findIndex(isHalf) : -1;
  if (at < 0) return void members.push(member);
  const attributes = [...members[at]!.attributes, ...member.attributes];
  const doc = members[at]!.doc ?? member.doc;
  if (member.isPending) members[at] = { ...members[at]!, attributes, doc };
  else {
    members.splice(at, 1);
    members.push({ ...member, attributes, doc });
  }
}

/** The namespaces and types of a set of files. */
export class Program {
  readonly root: Scope = { name: '', parent: undefined, children: new Map() };
  /** Holds the `global using` directives, around every file. */
  readonly global: Context = { scope: this.root, outer: undefined, file: undefined, usings: [] };
  readonly types: Scope[] = [];
  /** Those of the assembly and the module. */
  readonly attributes: Attribute[] = [];

  add(tokens: readonly Token[], file: string | undefined): void {
    this.#namespace(new Reader(tokens), { scope: this.root, outer: this.global, file, usings: [] });
  }

  #prefix(reader: Reader, context: Context): Prefix {
    const doc = reader.peek()?.doc;
    const attributes: Attribute[] = [];
    for (const attribute of reader.attributes(context)) {
      (attribute.target === 'assembly' || attribute.target === 'module' ? this.attributes : attributes).push(attribute);
    }
    return { attributes, modifiers: reader.modifiers(), context, doc };
  }

  #namespace(reader: Reader, context: Context): void {
    while (!reader.done) {
      const prefix = this.#prefix(reader, context);
      const line = reader.peek()?.line ?? 0;
      if (reader.take('namespace')) {
        let inner = context;
        do inner = enter(inner, childOf(inner.scope, reader.name() ?? ''), line);
        while (reader.take('.'));
        const body = reader.group('{');
        if (body) this.#namespace(new Reader(body), inner);
        else context = inner;
      } else if (reader.take('global', 'using')) this.#using(reader, this.global);
      else if (reader.take('using')) this.#using(reader, context);
      else if (!this.#type(reader, prefix) && !reader.take(';')) {
        // A top-level statement, or a member pasted without its class.
        const starts = () => /^(namespace|public|internal)$/.test(reader.peek()!.text);
        for (reader.at++; !reader.done && !/^[;{]$/.test(reader.peek(-1)!.text) && !starts();) reader.at++;
      }
    }
  }

  #using(reader: Reader, context: Context): void {
    reader.modifiers();
    const alias = reader.peek(1)?.text === '=' ? reader.name() : undefined;
    reader.take('=');
    const target = reader.type();
    if (target && reader.take(';')) context.usings.push({ alias, target });
    else reader.skipStatement();
  }

  /** Reads a type's declaration, if one starts here. */
  #type(reader: Reader, prefix: Prefix): boolean {
    const start = reader.at;
    const [first, second, third] = [reader.peek(), reader.peek(1), reader.peek(2)];
    const isRecord =
      reader.is('record') &&
      second?.kind === 'word' &&
      (isTypeKeyword(second.text) || !/^[=,]$/.test(third?.text ?? ''));
    const isDelegate = reader.is('delegate') && second?.text !== '*';
    if (!isRecord && !isDelegate && !isTypeKeyword(first?.text)) return false;
    reader.at++;
    const kind = (
      isRecord ? (reader.take('struct') ? 'struct' : (reader.take('class'), 'class')) : first!.text
    ) as Declaration['kind'];
    if (isDelegate) {
      reader.modifiers();
      reader.type();
    }
    const name = reader.name();
    if (name === undefined) {
      reader.at = start;
      return false;
    }
    const parameters: string[] = [];
    if (reader.take('<')) {
      parameters.push(
        ...new Reader(reader.until('>', '{', ';'))
          .list()
          .map(({ tokens }) => tokens.at(-1)?.text.replace('@', '') ?? ''),
      );
      reader.take('>');
    }
    const context = this.#declare(kind, name, parameters, prefix, first!.line);
    const declaration = context.scope.type!;
    if (isRecord) declaration.modifiers.add('record');
    const positional = reader.group('(');
    if (reader.take(':')) {
      do {
        const type = reader.type();
        if (type) declaration.bases.push({ type, context: prefix.context });
        reader.group('(');
      } while (reader.take(','));
    }
    if (reader.is('where')) reader.until('{', ';');
    const body = reader.group('{');
    declaration.doc ??= prefix.doc;
    declaration.declarations++;
    declaration.hasBody ||= !!body;
    if (!body && !reader.take(';'))
      declaration.problem ??= `${declaration.source}: this declaration cannot be read as C#. Check its syntax.`;
    if (kind === 'enum') this.#enumMembers(new Reader(body ?? []), declaration, context);
    else if (kind !== 'delegate') this.#members(new Reader(body ?? []), context, positional, isRecord);
    return true;
  }

  #declare(kind: Declaration['kind'], name: string, parameters: string[], prefix: Prefix, line: number): Context {
    const { context: outer, modifiers, attributes } = prefix;
    const [key, source] = [keyOf(name, parameters.length), placeOf(outer.file, line)];
    let scope = outer.scope.children.get(key);
    if (!scope?.type) {
      const lists = { attributes: [], bases: [], members: [], methods: [], constructors: [] };
      const empty = {
        ...lists,
        constants: new Map(),
        modifiers: new Set<string>(),
        declarations: 0,
        hasBody: false,
        parts: 0,
      };
      const type = { kind, source, context: outer, parameters, ...empty };
      scope = { name, parent: outer.scope, children: scope?.children ?? new Map(), type };
      outer.scope.children.set(key, scope);
      this.types.push(scope);
    } else if (!modifiers.has('partial') || scope.type.kind !== kind) {
      scope.type.problem ??= `${source}: ${name} is also declared at ${scope.type.source}. Give only one of the two.`;
    }
    for (const modifier of modifiers) scope.type!.modifiers.add(modifier);
    // A type's own constants are in reach of its attributes.
    const context = enter(outer, scope, line);
    for (const attribute of attributes) scope.type!.attributes.push({ ...attribute, context });
    return context;
  }

  #enumMembers(body: Reader, declaration: Declaration, context: Context): void {
    let [tokens, step]: [readonly Token[], number] = [[], -1];
    for (const reader of body.list()) {
      const doc = reader.peek()?.doc;
      const attributes = reader.attributes(context);
      const name = reader.name();
      [tokens, step] = reader.take('=') ? [reader.tokens.slice(reader.at), 0] : [tokens, step + 1];
      if (name !== undefined)
        declaration.constants.set(name, { tokens, step, type: undefined, context, attributes, doc });
    }
  }

  #members(reader: Reader, context: Context, positional: Token[] | undefined, isRecord: boolean): void {
    const declaration = context.scope.type!;
    const members = new MemberReader(declaration);
    while (!reader.done) {
      if (reader.take(';')) continue;
      const prefix = this.#prefix(reader, context);
      if (!this.#type(reader, prefix)) members.read(reader, prefix);
    }
    const found = members.finish(positional, isRecord, context);
    if (found.some(({ takesRoom }) => takesRoom)) declaration.parts++;
    for (const member of found) addMember(declaration.members, member);
  }
}
