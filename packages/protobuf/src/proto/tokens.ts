/** A quoted literal. Only one in double quotes may run over the end of a line. */
export const STRING = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;

const BLANK = String.raw`\s+|//[^\n]*|/\*[^]*?\*/`;
const NUMBER = String.raw`0[xX]\w+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?\w*`;
const TOKEN = new RegExp(String.raw`(${BLANK})|${STRING}|[A-Za-z_]\w*|${NUMBER}|/\*|[^]`, 'g');

export const isWord = (token: string): boolean => /^[A-Za-z_]/.test(token);
export const isQuoted = (token: string): boolean => /^["']./s.test(token);

/** The words, numbers, literals and signs of a .proto, read in order. Past the end, a token is empty. */
export class Tokens {
  readonly #source: string;
  readonly #tokens: string[] = [];
  readonly #offsets: number[] = [];
  #next = 0;

  constructor(source: string) {
    this.#source = source.replace(/\r\n?/g, '\n');
    for (const { 0: token, 1: blank, index } of this.#source.matchAll(TOKEN)) {
      if (blank) continue;
      this.#tokens.push(token);
      this.#offsets.push(index);
      // Going on would search the rest of the text again from each later opening.
      if (token === '/*') throw this.fault('a comment is not closed', this.#tokens.length - 1);
      if (token !== '"' && token !== "'") continue;
      // A missing quote pairs up the later ones wrongly, so the first literal of several lines is the likely place.
      const suspect = this.#tokens.findIndex((each) => each === token || (each[0] === token && each.includes('\n')));
      throw this.fault('a quote is not closed', suspect);
    }
  }

  peek(ahead = 0): string {
    return this.#tokens[this.#next + ahead] ?? '';
  }

  take(): string {
    if (this.peek() === '') throw this.fault('the file ends too soon');
    return this.#tokens[this.#next++]!;
  }

  /** Moves past the next token if it is this one. */
  accept(token: string): boolean {
    if (this.peek() !== token) return false;
    this.#next++;
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) throw this.unexpected(`"${token}"`);
  }

  word(): string {
    if (!isWord(this.peek())) throw this.unexpected('a name');
    // As the key of an object it would be lost without a word.
    if (this.peek() === '__proto__') throw this.fault('the name __proto__ cannot be imported', this.#next);
    return this.take();
  }

  /** Words with dots between them, and perhaps one in front. */
  name(): string {
    let name = (this.accept('.') ? '.' : '') + this.word();
    while (this.accept('.')) name += `.${this.word()}`;
    return name;
  }

  /** A decimal, octal or hexadecimal integer, with its sign. */
  integer(): number {
    const isNegative = this.accept('-');
    if (!/^(?:0[xX][\da-fA-F]+|0[0-7]*|[1-9]\d*)$/.test(this.peek())) throw this.unexpected('an integer');
    const size = Number(this.take().replace(/^0(?=\d)/, '0o'));
    return isNegative ? 0 - size : size;
  }

  /** The source of a literal, which may come in several quoted parts. */
  quoted(): string {
    if (!isQuoted(this.peek())) throw this.unexpected('quotes');
    let text = '';
    while (isQuoted(this.peek())) text += this.take();
    return text;
  }

  /** Moves past a block, whose opening brace comes next. */
  skipBlock(): void {
    this.expect('{');
    for (let depth = 1; depth > 0;) {
      const token = this.take();
      if (token === '{') depth++;
      else if (token === '}') depth--;
    }
  }

  unexpected(expected: string): Error {
    const found = this.peek();
    if (found === '') return this.fault('the file ends too soon');
    return this.fault(`expected ${expected}, found ${JSON.stringify(found.slice(0, 40))}`, this.#next);
  }

  /** An error on the line of a token: by default, the last one read. */
  fault(problem: string, token = this.#next - 1): Error {
    const line = this.#source.slice(0, this.#offsets[token] ?? 0).split('\n').length;
    return new SyntaxError(`${problem} (line ${line})`);
  }
}
