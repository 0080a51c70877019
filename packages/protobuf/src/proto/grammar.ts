// The grammar of a .proto. No word is reserved: as in protoc, one is a keyword only where its statement can start.
// It also takes the looser spellings of protobufjs, which files written for that library may have.
import { MAX_FIELD_NUMBER, SCALARS } from '../model/types.js';
import type { Descriptor, FieldDescriptor, ProtoFile } from './descriptor.js';
import { textOfLiteral } from './literals.js';
import { readBracketed, readOption, type OptionsDraft } from './options.js';
import { isQuoted, isWord, Tokens } from './tokens.js';

/** A file or a message: what types and extensions are declared in. */
interface Scope {
  readonly nested: Record<string, Descriptor>;
  readonly options: OptionsDraft;
}

interface Reserved {
  readonly names: Set<string>;
  readonly ranges: [from: number, to: number][];
}

/** Far more than protoc's 31 levels, and well within the stack. */
const MAX_NESTING = 200;

const LABELS = ['optional', 'required', 'repeated'];

class Parser {
  readonly #tokens: Tokens;
  #edition = 'proto2';
  #depth = 0;

  constructor(source: string) {
    this.#tokens = new Tokens(source);
  }

  file(): Omit<ProtoFile, 'name'> {
    const tokens = this.#tokens;
    const scope: Scope = { nested: {}, options: {} };
    const imports: { path: string; kind?: string }[] = [];
    let packageName: string | undefined;
    while (tokens.peek() !== '') {
      if (tokens.accept(';') || this.#declaration(scope)) continue;
      if (tokens.accept('syntax') || tokens.accept('edition')) {
        if (Object.keys(scope.nested).length > 0) throw tokens.fault('the syntax must come before the declarations');
        tokens.expect('=');
        this.#edition = textOfLiteral(tokens.quoted());
      } else if (tokens.accept('import')) {
        const kind = ['public', 'weak', 'option'].find((word) => tokens.accept(word));
        const path = textOfLiteral(tokens.quoted());
        // Such a file lends only its options.
        if (kind !== 'option') imports.push({ path, kind });
      } else if (tokens.accept('package')) {
        if (packageName !== undefined) throw tokens.fault('a file has one package');
        packageName = tokens.name().replace(/^\./, '');
      } else throw tokens.unexpected('a declaration');
      tokens.expect(';');
    }
    const inPackage = (inner: Descriptor, part: string): Descriptor => ({ nested: { [part]: inner } });
    const root = (packageName?.split('.') ?? []).reduceRight(inPackage, { nested: scope.nested });
    return { root, imports, edition: this.#edition, options: scope.options };
  }

  #add<T>(members: Record<string, T>, name: string, member: T): void {
    if (Object.hasOwn(members, name)) throw this.#tokens.fault(`${name} is declared twice`);
    members[name] = member;
  }

  /** Reads the statements between braces. */
  #block(statement: () => void): void {
    const tokens = this.#tokens;
    if (tokens.accept(';')) return;
    tokens.expect('{');
    if (++this.#depth > MAX_NESTING) throw tokens.fault(`declarations are nested more than ${MAX_NESTING} deep`);
    while (!tokens.accept('}')) if (!tokens.accept(';')) statement();
    this.#depth--;
  }

  /** Its semicolon may be missing, and otherwise passes as an empty statement. */
  #option(into: OptionsDraft): boolean {
    const tokens = this.#tokens;
    if (this.#startsMember() || !tokens.accept('option')) return false;
    readOption(tokens, into);
    return true;
  }

  /** Whether a word is the name of an enum's value, or starts that of a field's type, as in `message.Body b = 1`. */
  #startsMember(): boolean {
    const tokens = this.#tokens;
    let at = 1;
    while (tokens.peek(at) === '.') at += 2;
    return tokens.peek(at > 1 ? at + 1 : at) === '=';
  }

  /** The end of a field or of an enum's value: a semicolon, or a block of more options. */
  #endMember(options: OptionsDraft): void {
    const tokens = this.#tokens;
    if (tokens.peek() !== '{') return tokens.expect(';');
    this.#block(() => {
      if (!this.#option(options)) throw tokens.unexpected('an option');
    });
  }

  /** Reads a statement that both a file and a message may hold, if one comes next. */
  #declaration(scope: Scope): boolean {
    const tokens = this.#tokens;
    const startsType = (at: number) => /^(?:message|enum)$/.test(tokens.peek(at)) && tokens.peek(at + 2) !== '=';
    if (/^(?:export|local)$/.test(tokens.peek()) && startsType(1) && isWord(tokens.peek(2))) tokens.take();
    if (startsType(0)) {
      const [keyword, name] = [tokens.take(), tokens.word()];
      this.#add(scope.nested, name, keyword === 'enum' ? this.#enum(name) : this.#message(name));
    } else if (tokens.accept('extend')) {
      const extend = tokens.name();
      this.#block(() => {
        const [name, field] = this.#field(scope, 'extend');
        this.#add<Descriptor>(scope.nested, name, { ...field, extend });
      });
    } else if (tokens.peek(2) !== '=' && tokens.accept('service')) {
      tokens.word();
      if (!tokens.accept(';')) tokens.skipBlock();
    } else return this.#option(scope.options);
    return true;
  }

  #message(title: string): Descriptor {
    const tokens = this.#tokens;
    const scope: Scope = { nested: {}, options: {} };
    const fields: Record<string, FieldDescriptor> = {};
    const oneofs: Record<string, { oneof: string[]; options: OptionsDraft }> = {};
    const reserved: Reserved = { names: new Set(), ranges: [] };
    const addField = (place: 'message' | 'oneof') => {
      const [name, field] = this.#field(scope, place);
      this.#checkReserved(title, name, field.id, reserved);
      this.#add(fields, name, field);
      return name;
    };
    this.#block(() => {
      if (this.#startsMember()) addField('message');
      else if (this.#declaration(scope)) return;
      else if (tokens.accept('reserved')) this.#ranges(reserved);
      else if (tokens.accept('extensions')) this.#ranges({ names: new Set(), ranges: [] });
      else if (tokens.accept('oneof')) {
        const group = { oneof: [] as string[], options: {} };
        this.#add(oneofs, tokens.word(), group);
        this.#block(() => this.#option(group.options) || group.oneof.push(addField('oneof')));
      } else addField('message');
    });
    const numbers = Object.entries(fields).map(([name, { id }]) => [name, id] as const);
    this.#checkNumbers(title, numbers, false);
    return { ...scope, fields, oneofs };
  }

  #enum(title: string): Descriptor {
    const tokens = this.#tokens;
    const values: Record<string, number> = {};
    const options: OptionsDraft = {};
    const reserved: Reserved = { names: new Set(), ranges: [] };
    this.#block(() => {
      if (this.#option(options)) return;
      if (!this.#startsMember() && tokens.accept('reserved')) return this.#ranges(reserved);
      const name = tokens.word();
      tokens.expect('=');
      this.#add(values, name, tokens.integer());
      this.#endMember(readBracketed(tokens));
    });
    for (const [name, number] of Object.entries(values)) this.#checkReserved(title, name, number, reserved);
    this.#checkNumbers(title, Object.entries(values), !!options.allow_alias);
    return { values, options };
  }

  /** The rest of a `reserved` or `extensions` statement. */
  #ranges({ names, ranges }: Reserved): void {
    const tokens = this.#tokens;
    do {
      if (isQuoted(tokens.peek())) names.add(textOfLiteral(tokens.quoted()));
      else if (isWord(tokens.peek())) names.add(tokens.take());
      else {
        const from = tokens.integer();
        ranges.push([from, !tokens.accept('to') ? from : this.#number(Infinity)]);
      }
    } while (tokens.accept(','));
    readBracketed(tokens);
    tokens.expect(';');
  }

  #number(max: number): number {
    const tokens = this.#tokens;
    if (tokens.peek().toLowerCase() !== 'max') return tokens.integer();
    tokens.take();
    return max;
  }

  #checkReserved(title: string, name: string, number: number, { names, ranges }: Reserved): void {
    if (names.has(name) || ranges.some(([from, to]) => from <= number && number <= to)) {
      throw this.#tokens.fault(`${title}.${name} has a reserved name or number`);
    }
  }

  #checkNumbers(title: string, members: (readonly [string, number])[], mayRepeat: boolean): void {
    const names = new Map<number, string>();
    for (const [name, number] of members) {
      if (names.has(number) && !mayRepeat) {
        throw this.#tokens.fault(`${names.get(number)} and ${name} of ${title} both have number ${number}`);
      }
      names.set(number, name);
    }
  }

  /** A field, a map or a group. A group also declares its type in `scope`, and its field has that name in lower case. */
  #field(scope: Scope, place: 'message' | 'oneof' | 'extend'): [string, FieldDescriptor] {
    const tokens = this.#tokens;
    const rule = LABELS.includes(tokens.peek()) && tokens.peek(2) !== '=' ? tokens.take() : undefined;
    const keyType = tokens.peek() === 'map' && tokens.peek(1) === '<' ? this.#mapKey() : undefined;
    const type = tokens.name();
    if (keyType) tokens.expect('>');
    const name = tokens.word();
    tokens.expect('=');
    const id = this.#number(MAX_FIELD_NUMBER);
    const options = readBracketed(tokens);
    const problem = labelProblem(rule, keyType !== undefined, place, this.#edition);
    if (problem) throw tokens.fault(`${name}: ${problem}`);
    if (type === 'group' && !keyType && tokens.peek() === '{') {
      this.#add(scope.nested, name, this.#message(name));
      return [name.toLowerCase(), { id, type: name, rule, options, isGroup: true }];
    }
    this.#endMember(options);
    return [name, { id, type, rule, keyType, options }];
  }

  /** Reads `map<key,`. */
  #mapKey(): string {
    const tokens = this.#tokens;
    tokens.expect('map');
    tokens.expect('<');
    if (!Object.hasOwn(SCALARS, tokens.peek()) || /^(?:float|double|bytes)$/.test(tokens.peek())) {
      throw tokens.unexpected('an integer type, bool or string as the key of a map');
    }
    const key = tokens.take();
    tokens.expect(',');
    return key;
  }
}

function labelProblem(rule: string | undefined, isMap: boolean, place: string, edition: string): string | undefined {
  if (isMap)
    return rule || place !== 'message' ? 'a map has no label, and is not in a oneof or an extension' : undefined;
  if (place === 'oneof') return rule && `a member of a oneof cannot be ${rule}`;
  if (edition === 'proto2') {
    return rule ? undefined : 'proto2 needs optional, required or repeated; a proto3 file starts with its syntax';
  }
  const isAllowed = rule === undefined || rule === 'repeated' || (rule === 'optional' && edition === 'proto3');
  return isAllowed ? undefined : `${edition === 'proto3' ? edition : 'an edition'} has no ${rule} fields`;
}

/** What a .proto declares. Throws a SyntaxError that gives the line. */
export const parseFile = (source: string): Omit<ProtoFile, 'name'> => new Parser(source).file();
