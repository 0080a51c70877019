// Pieces of JavaScript. Text from a schema reaches a printed module only through these.

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

const escaped = (char: string) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Words that cannot name both a constant and a type. */
export const KEYWORDS =
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield
  any as bigint boolean keyof infer never number object readonly string symbol undefined unique unknown`.split(/\s+/);

/** A string literal. */
export const quote = (text: string): string =>
  `'${JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (found) => ({ '\\"': '"', "'": "\\'" })[found] ?? found)
    .replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, escaped)}'`;

/** A property's name. Written plainly, `__proto__` would set the prototype. */
export const key = (name: string): string =>
  name === '__proto__' ? `[${quote(name)}]` : IDENTIFIER.test(name) ? name : quote(name);

/** JSON data on one line. */
export function literal(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  const entries = Object.entries(value).map(([name, item]) => `${key(name)}: ${literal(item)}`);
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}';
}

/** Indented lines between two brackets. */
export const block = (open: string, lines: string[], close: string): string =>
  lines.length > 0
    ? `${open}\n${lines.map((line) => `  ${line.replace(/\n(?!\n)/g, '\n  ')}\n`).join('')}${close}`
    : open + close;

/** Compilers and bundlers act on these, even in a doc comment. */
const DIRECTIVE =
  /@(?=internal|ts-|jsx|license|preserve|__[A-Z]|\s*source(?:Mapping)?URL)|#(?=__[A-Z]|\s*source(?:Mapping)?URL)/g;

/** A doc comment and a line break, or nothing if there is no text. */
export function docComment(text: unknown): string {
  if (typeof text !== 'string' || text.trim() === '') return '';
  const lines = text
    .trim()
    .replaceAll('*/', '*\\/')
    .replace(DIRECTIVE, (sign) => `&#${sign.charCodeAt(0)};`)
    .split(/\r\n|[\r\n\u2028\u2029]/)
    .map((line) => line.trimEnd().replace(/(?!\t)[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu, escaped));
  if (lines.length === 1) return `/** ${lines[0]} */\n`;
  return `/**\n${lines.map((line) => `${` * ${line}`.trimEnd()}\n`).join('')} */\n`;
}
