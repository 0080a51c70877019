import { STRING } from './tokens.js';

const TOKENS = String.raw`//[^\n]*|/\*[^]*?\*/|${STRING}|[\w.]+|\S|\n`;

function textOf(comments: readonly string[]): string {
  const lines = comments.flatMap((comment) =>
    comment.startsWith('//')
      ? comment.replace(/^\/+ ?/, '')
      : comment
          .slice(2, -2)
          .split('\n')
          .map((line) => line.replace(/^\s*\*+ ?|^\s+/, '')),
  );
  const text = lines.map((line) => line.trimEnd()).join('\n');
  // A comment in a legacy encoding cannot be read.
  return text.includes('\ufffd') ? '' : text.trim();
}

/** The names that a statement declares, and the one that its block adds to the scope, if it declares types or fields. */
function declaredBy(words: readonly string[], opensBlock: boolean): { names: string[]; scope?: string } {
  const [keyword, title = ''] = /^(?:export|local)$/.test(words[0] ?? '') ? words.slice(1) : words;
  const equals = words.indexOf('=');
  const name = words[equals - 1];
  if (!opensBlock) return { names: name && keyword !== 'option' ? [name] : [] };
  if (name && words[equals - 2] === 'group') return { names: [name, name.toLowerCase()], scope: `${name}.` };
  if (keyword === 'message' || keyword === 'enum') return { names: [title], scope: `${title}.` };
  return { names: [], scope: keyword === 'oneof' || keyword === 'extend' ? '' : undefined };
}

/**
 * The comment of each type, field and enum value of a valid .proto, by full name. It is the one just above the
 * declaration, or else the one after it on the same line.
 */
export function commentsIn(source: string): Map<string, string> {
  const found = new Map<string, string>();
  /** For each open block, what the names inside it start with. A service or an option has none. */
  const scopes: (string | undefined)[] = [''];
  let packagePrefix = '';
  let words: string[] = [];
  let above: string[] = [];
  /** What the last statement declared, while its line lasts. */
  let justDeclared: string[] | undefined;
  let isBlankLine = true;
  let brackets = 0;

  function attach(names: readonly string[], comments: readonly string[]): void {
    const text = textOf(comments);
    for (const name of names) if (text && !found.has(name)) found.set(name, text);
  }

  function endStatement(mark: string): void {
    const prefix = scopes.at(-1);
    const { names, scope } = declaredBy(words, mark === '{');
    if (scopes.length === 1 && words[0] === 'package') packagePrefix = `${words.slice(1).join('')}.`;
    justDeclared = prefix === undefined ? [] : names.map((name) => prefix + name);
    attach(justDeclared, above);
    if (mark === '{') scopes.push(prefix === undefined || scope === undefined ? undefined : prefix + scope);
    if (mark === '}' && scopes.length > 1) scopes.pop();
    words = [];
    above = [];
  }

  for (const [token] of source.replace(/\r\n?/g, '\n').matchAll(new RegExp(TOKENS, 'g'))) {
    if (token === '\n') {
      if (isBlankLine && words.length === 0) above = [];
      justDeclared = undefined;
    } else if (/^\/[/*]/.test(token)) {
      if (words.length === 0 && justDeclared) attach(justDeclared, [token]);
      else if (words.length === 0) above.push(token);
    } else if (token === '[' || token === ']') brackets += token === '[' ? 1 : -1;
    else if (brackets === 0 && ';{}'.includes(token)) endStatement(token);
    else if (brackets === 0) words.push(token);
    isBlankLine = token === '\n';
  }
  return new Map(Array.from(found, ([name, text]) => [packagePrefix + name, text]));
}
