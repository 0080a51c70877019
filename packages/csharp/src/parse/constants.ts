import { binary, cast, INT, literal, PRECEDENCE, unary, widthOf, type Integer, type Width } from './integers.js';
import { Reader } from './reader.js';
import { realOf } from './reals.js';
import { declared, type Resolver, type Type } from './resolve.js';
import {
  attempt,
  printType,
  Problem,
  type Constant,
  type Context,
  type Scope,
  type Segment,
  type TypeName,
} from './syntax.js';
import type { Token } from './tokens.js';

type Value = Integer | string;
type Literal = bigint | number | string | boolean | null;

const SIZES: Record<string, number> = { Boolean: 1, Single: 4, Double: 8, Decimal: 16 };
const ESCAPES: Record<string, string> = {
  0: '\0',
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

const unescape = (text: string) =>
  text.replace(/\\(?:u(\p{AHex}{4})|U(000\p{AHex}{5})|x(\p{AHex}{1,4})|(.))/gu, (_, ...[u, big, x, char]: string[]) =>
    char ? (ESCAPES[char] ?? char) : String.fromCodePoint(parseInt(u ?? big ?? x!, 16)),
  );

function stringOf(text: string): string {
  if (text.includes('\ufffd')) throw new Problem('its text is not valid UTF-8. Save the file as UTF-8');
  if (text.startsWith('@"')) return text.slice(2, -1).replaceAll('""', '"');
  if (text[0] !== '"' || text.startsWith('"""')) throw new Problem('raw and interpolated strings are not worked out');
  return unescape(text.slice(1, -1));
}

function integer(value: Value): Integer {
  if (typeof value === 'string') throw new Problem('it is text, where a number is needed');
  return value;
}

/** A value as a constant or a cast of this type holds it. */
function asReal(type: string, value: Literal): Literal {
  if (/^(float|Single)$/.test(type)) return Math.fround(Number(value));
  return /^[dD]ouble$/.test(type) ? Number(value) : value;
}

function qualifiedName(reader: Reader): { name: string; owner: TypeName | undefined } {
  const global = reader.take('global', ':', ':');
  const path: Segment[] = [];
  do path.push({ name: reader.name() ?? '', args: [] });
  while (reader.take('.'));
  return { name: path.pop()!.name, owner: path.length > 0 ? { form: 'named', path, global } : undefined };
}

/** Works out constant expressions: integers with C#'s operators and casts, and strings. */
export class Constants {
  /** A fault is remembered too. */
  readonly #values = new Map<Constant, Value | Problem>();
  #depth = 0;

  constructor(readonly resolver: Resolver) {}

  /** A value for an attribute or a buffer's length, which `what` names in errors. */
  value(tokens: readonly Token[], context: Context, what: string): number | string {
    const value = attempt(
      () => this.#evaluate(tokens, context),
      (reason) => {
        throw new Problem(`${what} cannot be worked out: ${reason}`);
      },
    );
    return typeof value === 'string' ? value : Number(value.value);
  }

  count(tokens: readonly Token[], context: Context, what: string, least = 0): number {
    const value = this.value(tokens, context, what);
    if (typeof value === 'number' && value >= least && value < 2 ** 31) return value;
    throw new Problem(`${what} must be a whole number from ${least} to 2^31 - 1, found ${value}`);
  }

  /** A constant of any type. Integers may be expressions, and are bigints. A real number is a literal, signed or cast. */
  literal(tokens: readonly Token[], context: Context): Literal {
    return this.#nested(() => this.#literal(tokens, context));
  }

  #literal(tokens: readonly Token[], context: Context): Literal {
    const [first, ...rest] = tokens;
    const text = tokens.map((token) => token.text).join('');
    if (text === 'null') return null;
    if (text === 'default(') return /^([sS]tring|[oO]bject|\?)$/.test(rest[0]!.inner!.at(-1)?.text ?? '') ? null : 0n;
    if (text === 'true' || text === 'false') return text === 'true';
    const real = realOf(text);
    if (real !== undefined) return real;
    if (first?.text === '(' && rest.length === 0) return this.literal(first.inner!, context);
    const castTo = first?.text === '(' && first.inner!.length === 1 ? first.inner![0]!.text : '';
    if (/^(float|double)$/.test(castTo)) return asReal(castTo, this.literal(rest, context));
    const named = this.#named(tokens, context);
    if (named?.type) return asReal(printType(named.type), this.literal(named.tokens, named.context));
    const value = this.#evaluate(tokens, context);
    return typeof value === 'string' ? value : value.value;
  }

  /** The width of an integer type, or of an enum's base. */
  widthOf(type: Type): Width | undefined {
    if (type.form === 'system') return widthOf(type.key);
    if (type.form !== 'declared' || type.scope.type!.kind !== 'enum') return undefined;
    const [base] = type.scope.type!.bases;
    const resolved = base && this.resolver.type(base.type, base.context);
    return resolved ? (resolved.form === 'system' ? widthOf(resolved.key) : undefined) : INT;
  }

  valueOf(constant: Constant): Value {
    if (!this.#values.has(constant)) {
      this.#values.set(constant, new Problem('it depends on itself'));
      this.#values.set(
        constant,
        attempt<Value | Problem>(
          () => this.#compute(constant),
          (reason) => new Problem(reason),
        ),
      );
    }
    const value = this.#values.get(constant)!;
    if (value instanceof Problem) throw value;
    return value;
  }

  #compute({ tokens, step, type, context }: Constant): Value {
    const value = tokens.length === 0 && !type ? cast(0n, INT) : this.#evaluate(tokens, context);
    if (type && typeof value === 'string') return value;
    const width = this.widthOf(type ? this.resolver.type(type, context) : declared(context.scope));
    if (!width) throw new Problem('it uses a constant that is not an integer');
    return cast(integer(value).value + BigInt(step), width);
  }

  #evaluate(tokens: readonly Token[], context: Context): Value {
    const reader = new Reader(tokens);
    const value = this.#binary(reader, context, 0);
    if (!reader.done) throw new Problem(`${reader.peek()!.text} was not expected`);
    return value;
  }

  #binary(reader: Reader, context: Context, level: number): Value {
    if (level === PRECEDENCE.length) return this.#nested(() => this.#operand(reader, context));
    let left = this.#binary(reader, context, level + 1);
    for (let sign; (sign = PRECEDENCE[level]!.find((candidate) => reader.take(...candidate)));) {
      const right = this.#binary(reader, context, level + 1);
      const joined = sign === '+' && typeof left === 'string' && typeof right === 'string' && left.length < 1e4;
      left = joined ? `${left as string}${right}` : binary(sign, integer(left), integer(right));
    }
    return left;
  }

  #nested<T>(step: () => T): T {
    if (this.#depth > 200) throw new Problem('it is nested too deeply');
    this.#depth++;
    try {
      return step();
    } finally {
      this.#depth--;
    }
  }

  #operand(reader: Reader, context: Context): Value {
    const next = () => this.#nested(() => this.#operand(reader, context));
    const token = reader.peek();
    if (!token) throw new Problem('a value is missing');
    if (token.kind === 'word') return this.#word(reader, context);
    reader.at++;
    if (token.kind === 'number') return literal(token.text);
    if (token.kind === 'string') return stringOf(token.text);
    if (token.kind === 'char') return cast(BigInt(unescape(token.text.slice(1, -1)).charCodeAt(0)), widthOf('Char')!);
    if ('+-~'.includes(token.text)) return unary(token.text, integer(next()));
    if (token.text !== '(') throw new Problem(`${token.text} was not expected`);
    const width = reader.done
      ? undefined
      : attempt(
          () => this.widthOf(this.#typeIn(token.inner!, context)),
          () => undefined,
        );
    // Before a sign, only a keyword makes a cast: `(Size) - 1` subtracts.
    const isCast =
      width && (reader.peek()!.kind !== 'sign' || reader.is('~') || /^[a-z]+$/.test(token.inner![0]!.text));
    return isCast ? cast(integer(next()).value, width) : this.#evaluate(token.inner!, context);
  }

  #typeIn(tokens: readonly Token[], context: Context): Type {
    const reader = new Reader(tokens);
    const name = reader.type();
    if (!name || !reader.done) throw new Problem('a type was expected');
    return this.resolver.type(name, context);
  }

  #word(reader: Reader, context: Context): Value {
    const [{ name, owner: written }, inner] = [qualifiedName(reader), reader.group('(')];
    if (inner && (name === 'checked' || name === 'unchecked')) return this.#evaluate(inner, context);
    if (inner && name === 'nameof') return inner.at(-1)?.text.replace('@', '') ?? '';
    if (inner && name === 'sizeof') {
      const type = this.#typeIn(inner, context);
      const size = (this.widthOf(type)?.bits ?? 0) / 8 || (type.form === 'system' && SIZES[type.key]);
      if (size) return cast(BigInt(size), INT);
    }
    if (inner) throw new Problem(`${name}(…) is not a constant`);

    const owner = written && this.resolver.type(written, context);
    const width = owner?.form === 'system' && widthOf(owner.key);
    if (width && /^M(ax|in)Value$/.test(name)) {
      const least = width.signed ? 1n << BigInt(width.bits - 1) : 0n;
      return cast(name === 'MinValue' ? least : least - 1n, width);
    }
    const constant = this.#find(name, owner, context);
    if (constant) return this.valueOf(constant);
    throw new Problem(`the constant ${name} is not known. Add the file that declares it`);
  }

  #find(name: string, owner: Type | undefined, context: Context): Constant | undefined {
    const scopes = owner ? (owner.form === 'declared' ? [owner.scope] : []) : this.#scopesAround(context);
    const line = scopes.flatMap((start) => this.resolver.lineOf(declared(start)));
    return line.map(({ scope }) => scope.type?.constants.get(name)).find(Boolean);
  }

  /** The constant in the sources that these tokens name, if they are only a name. */
  #named(tokens: readonly Token[], context: Context): Constant | undefined {
    const reader = new Reader(tokens);
    const { name, owner } = qualifiedName(reader);
    return attempt(
      () => (reader.done ? this.#find(name, owner && this.resolver.type(owner, context), context) : undefined),
      () => undefined,
    );
  }

  /** The last word or number of a value such as `CharSet.Ansi` or `true`, after following the user's constants. */
  lastWord(tokens: readonly Token[], context: Context): string {
    const constant = this.#named(tokens, context);
    // A member of an enum in the sources is a name in its own right.
    if (!constant?.type) return tokens.at(-1)?.text ?? '';
    return this.#nested(() => this.lastWord(constant.tokens, constant.context));
  }

  #scopesAround(context: Context | undefined): Scope[] {
    if (!context) return [];
    return [
      context.scope,
      ...this.resolver.imports(context).map(({ scope }) => scope),
      ...this.#scopesAround(context.outer),
    ];
  }
}
