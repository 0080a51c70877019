import type { Attribute, Context, Segment, TupleItem, TypeName } from './syntax.js';
import { placeOf, type Token } from './tokens.js';

/** Words that can start a member and never be a name or part of an expression. */
const ACCESS = ['public', 'private', 'protected', 'internal'];
const MODIFIERS = [
  ...ACCESS,
  ...'static const readonly volatile unsafe fixed new abstract sealed virtual override extern ref event'.split(' '),
];
/** These are modifiers only before a type and a name. */
const SOFT_MODIFIERS = ['partial', 'required', 'async', 'file', 'scoped'];
const RESERVED = new Set([
  ...MODIFIERS,
  ...'class struct enum interface namespace using operator this return'.split(' '),
]);

const MAX_NESTING = 32;

/** Walks the tokens inside one pair of brackets. */
export class Reader {
  at = 0;

  constructor(readonly tokens: readonly Token[]) {}

  get done(): boolean {
    return this.at >= this.tokens.length;
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.at + ahead];
  }

  /** Whether these tokens come next. */
  is(...texts: string[]): boolean {
    return texts.every((text, k) => this.peek(k)?.text === text);
  }

  take(...texts: string[]): boolean {
    if (!this.is(...texts)) return false;
    this.at += texts.length;
    return true;
  }

  /** The inside of the brackets that come next, if they are of this kind. */
  group(bracket: '(' | '[' | '{'): Token[] | undefined {
    return this.is(bracket) ? this.tokens[this.at++]!.inner : undefined;
  }

  name(): string | undefined {
    const token = this.peek();
    if (token?.kind !== 'word' || RESERVED.has(token.text)) return undefined;
    this.at++;
    return token.text.replace('@', '');
  }

  modifiers(): Set<string> {
    const found = new Set<string>();
    for (let text; (text = this.peek()?.text); this.at++) {
      const next = this.peek(1);
      const tuple = next?.text === '(' && this.peek(2)?.kind === 'word';
      const soft =
        SOFT_MODIFIERS.includes(text) &&
        (tuple || (next?.kind === 'word' && !/^[;=,]$/.test(this.peek(2)?.text ?? ';')));
      if (!soft && !MODIFIERS.includes(text)) break;
      found.add(text);
    }
    return found;
  }

  /** Moves past the next `;` or block. */
  skipStatement(): void {
    while (!this.done && !/^[;{]$/.test(this.tokens[this.at++]!.text));
  }

  /** The tokens up to the next of `stops`. A comma between type arguments is no stop. */
  until(...stops: string[]): Token[] {
    const start = this.at;
    while (!this.done && !stops.includes(this.peek()!.text) && !ACCESS.includes(this.peek()!.text)) {
      if (!(this.is('<') && this.#typeArguments(0))) this.at++;
    }
    return this.tokens.slice(start, this.at);
  }

  /** What lies between commas. */
  list(): Reader[] {
    const items: Reader[] = [];
    while (!this.done) {
      items.push(new Reader(this.until(',')));
      this.at++;
    }
    return items;
  }

  #typeArguments(depth: number): TypeName[] | undefined {
    const [start, args] = [this.at, [] as TypeName[]];
    this.at++;
    for (let type; (type = this.type(depth + 1));) {
      args.push(type);
      if (this.take('>')) return args;
      if (!this.take(',')) break;
    }
    this.at = start;
    return undefined;
  }

  #named(depth: number): TypeName | undefined {
    const global = this.take('global', ':', ':');
    const path: Segment[] = [];
    do {
      const name = this.name();
      if (name === undefined || path.length > MAX_NESTING) return undefined;
      path.push({ name, args: (this.is('<') && this.#typeArguments(depth)) || [] });
    } while (this.peek(1)?.text !== 'this' && (this.take('.') || this.take(':', ':')));
    return { form: 'named', path, global };
  }

  /** Reads a type, or stays where it is. */
  type(depth = 0): TypeName | undefined {
    const start = this.at;
    let type: TypeName | undefined;
    if (depth > MAX_NESTING) return undefined;
    if (this.is('(')) type = tupleOf(this.group('(')!, depth);
    else if (this.take('delegate', '*')) {
      while (!this.done && !this.is('<') && !this.is(';')) this.at++;
      for (let open = 0; !this.done && !this.is(';') && (open += +this.is('<') - +this.is('>')) > 0;) this.at++;
      type = this.take('>') ? { form: 'pointer' } : undefined;
    } else type = this.#named(depth);

    for (let count = 0; type; count++) {
      const rank = this.is('[') ? this.peek()!.inner! : undefined;
      if (count > MAX_NESTING) type = undefined;
      else if (this.take('?')) type = { form: 'nullable', inner: type };
      else if (this.take('*')) type = { form: 'pointer' };
      else if (rank?.every(({ text }) => text === ',') && this.group('[')) {
        type = rank.length
          ? { form: 'unsupported', what: 'an array of several dimensions' }
          : { form: 'array', inner: type };
      } else return type;
    }
    this.at = start;
    return undefined;
  }

  /** All the attribute sections that come next. */
  attributes(context: Context): Attribute[] {
    const found: Attribute[] = [];
    for (let inner; (inner = this.group('['));) {
      const section = new Reader(inner);
      const targeted = section.peek(1)?.text === ':' && section.peek(2)?.text !== ':';
      const target = targeted ? section.tokens[(section.at += 2) - 2]!.text : undefined;
      for (const item of section.list()) {
        const type = item.type();
        if (type?.form !== 'named') continue;
        const name = unaliased(type.path.at(-1)!.name, context).replace(/(?<=.)Attribute$/, '');
        const args = new Map(new Reader(item.group('(') ?? []).list().map(argumentOf));
        found.push({ name, target, context, args, source: placeOf(context.file, item.tokens[0]!.line) });
      }
    }
    return found;
  }
}

function tupleOf(tokens: readonly Token[], depth: number): TypeName {
  const reader = new Reader(tokens);
  const items: TupleItem[] = [];
  for (let type; (type = reader.type(depth + 1));) {
    items.push({ type, name: reader.name() });
    if (!reader.take(',')) break;
  }
  const isTuple = reader.done && items.length > 1 && items.length <= MAX_NESTING;
  return isTuple ? { form: 'tuple', items } : { form: 'unsupported', what: 'a tuple' };
}

function unaliased(name: string, context: Context | undefined): string {
  for (; context; context = context.outer) {
    const target = context.usings.find(({ alias }) => alias === name)?.target;
    if (target?.form === 'named') return target.path.at(-1)!.name;
  }
  return name;
}

function argumentOf({ tokens }: Reader, position: number): [number | string, Token[]] {
  const named =
    tokens[0]?.kind === 'word' && /^[=:]$/.test(tokens[1]?.text ?? '') && tokens[2]?.text !== tokens[1]!.text;
  return named ? [tokens[0]!.text.toLowerCase(), tokens.slice(2)] : [position, [...tokens]];
}
