import { ByteloomError } from '@byteloom/core';
import { describe } from '@byteloom/core/plugin';
import { Preprocessor } from './preprocess.js';

/** A word, a literal, one sign, or a pair of brackets with all that is between them. */
export interface Token {
  readonly kind: 'word' | 'number' | 'string' | 'char' | 'sign' | 'group';
  /** As written: a group's opening bracket, and a word with any `@`, which keeps it apart from the keyword. */
  readonly text: string;
  readonly line: number;
  readonly inner?: Token[];
  /** The `///` comment before it, if those are kept. */
  readonly doc?: string;
}

export const placeOf = (file: string | undefined, line: number): string => (file ? `${file}:${line}` : `line ${line}`);

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };
const NEWLINES = /\r\n?|[\u0085\u2028\u2029]/g;
const BLANK = /(?:[^\S\n]|\p{Cf}|\cZ)+/uy;
const WORD = /@?(?:[\p{L}\p{Nl}_]|\\u[\da-fA-F]{4})(?:[\p{L}\p{Nl}\p{Nd}\p{Mn}\p{Mc}\p{Pc}\p{Cf}]|\\u[\da-fA-F]{4})*/uy;
const NUMBER = /\d\w*(?:\.\d\w*)?/y;
const CHAR = /'(?:\\.[\da-fA-F]*|[^'\\\n])'/uy;
const STRING_START = /(\$+@?|@\$?)?("{3,}|")/y;
const DOC_LINE = /\/\/\/(?!\/)[^\n]*/y;
const REST_OF_LINE = /[^\n]*/y;

const unescapeWord = (word: string) =>
  word.replace(/\\u(.{4})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))).replace(/\p{Cf}/gu, '');

class Scanner {
  at = 0;
  line = 1;

  constructor(
    readonly text: string,
    readonly file: string | undefined,
  ) {}

  readonly fail = (problem: string, line = this.line): never => {
    const advice = 'Give the whole file, as the compiler gets it.';
    throw new ByteloomError('malformed', `${placeOf(this.file, line)}: ${problem}`, { advice });
  };

  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  /** Moves to just after the next `end`. */
  #pass(end: string, what: string): void {
    const found = this.text.indexOf(end, this.at);
    if (found < 0) this.fail(`${what} never ends`);
    for (; this.at < found + end.length; this.at++) if (this.text[this.at] === '\n') this.line++;
  }

  comment(): boolean {
    if (this.text.startsWith('//', this.at)) return !!this.match(REST_OF_LINE);
    if (!this.text.startsWith('/*', this.at)) return false;
    this.at += 2;
    this.#pass('*/', 'a comment');
    return true;
  }

  /** Passes a string of any kind, if one starts here. */
  string(depth = 0): boolean {
    const start = this.match(STRING_START);
    if (!start) {
      if (this.text.startsWith('$$$$$$$$', this.at)) this.fail('a string was expected after $');
      return false;
    }
    const [, prefix = '', quotes = ''] = start;
    const [verbatim, interpolated, { text, line }] = [prefix.includes('@'), prefix.includes('$'), this];
    if (verbatim) this.at -= quotes.length - 1;
    else if (quotes.length > 1) {
      this.#pass(quotes, 'a string');
      return true;
    }
    for (;;) {
      const char = text[this.at++];
      if (char === undefined || (char === '\n' && !verbatim)) this.fail('a string never ends', line);
      if (char === '\n') this.line++;
      else if (char === '\\' && !verbatim) this.at++;
      else if (char === '"' && !(verbatim && text[this.at] === '"')) return true;
      else if (char === '"' || (char === '{' && interpolated && text[this.at] === '{')) this.at++;
      else if (char === '{' && interpolated) this.#hole(depth + 1);
    }
  }

  /** The code between braces in an interpolated string, and its format. */
  #hole(depth: number): void {
    const { text, line } = this;
    for (let open = 0; ;) {
      if (this.at >= text.length || depth > 100) this.fail('a string never ends', line);
      if (this.comment() || this.string(depth) || this.match(CHAR)) continue;
      const char = text[this.at++]!;
      if (char === '\n') this.line++;
      else if (char === ':' && open === 0 && text[this.at] === ':') this.at++;
      else if (char === ':' && open === 0) return this.#pass('}', 'a string');
      else if ('([{'.includes(char)) open++;
      else if (')]}'.includes(char) && open-- === 0) return;
    }
  }
}

/** The file's code as a tree of brackets, without comments or what `#if` leaves out. */
export function tokenize(source: string, file: string | undefined, symbols: Iterable<string>, docs = false): Token[] {
  const scanner = new Scanner(source.replace(NEWLINES, '\n'), file);
  const { text, fail } = scanner;
  const preprocessor = new Preprocessor(symbols, fail);
  const open: Token[] = [{ kind: 'group', text: '', line: 1, inner: [] }];
  let doc: string | undefined;

  while ((scanner.match(BLANK), scanner.at < text.length)) {
    const { at: start, line } = scanner;
    const [char, parent] = [text[start]!, open.at(-1)!];
    const add = (kind: Token['kind'], found = text.slice(start, scanner.at), inner?: Token[]) => {
      parent.inner!.push({ kind, text: found, line, inner, doc });
      doc = undefined;
    };
    if (char === '\n') [scanner.at, scanner.line] = [start + 1, line + 1];
    else if (char === '#') preprocessor.read(scanner.match(REST_OF_LINE)![0], line);
    else if (!preprocessor.active) scanner.match(REST_OF_LINE);
    else if (docs && scanner.match(DOC_LINE)) doc = `${doc ?? ''}${text.slice(start + 3, scanner.at)}\n`;
    else if (scanner.comment()) continue;
    else if (scanner.string()) add('string');
    else if (scanner.match(WORD)) add('word', unescapeWord(text.slice(start, scanner.at)));
    else if (scanner.match(NUMBER)) add('number');
    else if (scanner.match(CHAR)) add('char');
    else {
      scanner.at++;
      if (char in CLOSERS) {
        add('group', char, []);
        open.push(parent.inner!.at(-1)!);
      } else if (char === CLOSERS[parent.text]) {
        open.pop();
        doc = undefined;
      } else if (')]}'.includes(char)) {
        fail(
          parent.text ? `${char} does not close the ${parent.text} on line ${parent.line}` : `${char} closes nothing`,
        );
      } else if (char === '\ufffd') fail('the file is not valid UTF-8 outside its comments and strings');
      else if (char < ' ' || char > '~')
        fail(`${describe(String.fromCodePoint(text.codePointAt(start)!))} has no place in C# code`);
      else add('sign');
    }
  }
  preprocessor.finish();
  if (open.length > 1) fail(`${open.at(-1)!.text} is never closed`, open.at(-1)!.line);
  return open[0]!.inner!;
}
