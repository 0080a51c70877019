// protobufjs refuses some spellings that protoc takes. None of them bears on the wire.

export const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;

export const lineBreaks = (text: string): string => text.replace(/[^\n]/g, '');

/** Like `replace`, but not inside quotes. */
function outsideQuotes(text: string, pattern: RegExp, change: (match: string) => string): string {
  const either = new RegExp(`(${STRING})|${pattern.source}`, 'g');
  return text.replace(either, (match, quoted?: string) => quoted ?? change(match));
}

/** Empties the braces of services and of custom options' values, which are in the text format. */
function emptyUnusedBlocks(text: string): string {
  const pieces = new RegExp(String.raw`${STRING}|(\bservice\s+\w+\s*\{|\)[\w.\s]*=\s*\{)|[{}]`, 'g');
  let [result, from, depth] = ['', 0, 0];
  for (const { 0: piece, 1: opening, index } of text.matchAll(pieces)) {
    if (depth === 0 && opening) {
      result += text.slice(from, (from = index + piece.length));
      depth = 1;
    } else if (depth > 0 && piece.endsWith('{')) depth++;
    else if (depth > 0 && piece === '}' && --depth === 0) result += lineBreaks(text.slice(from, (from = index)));
  }
  return result + text.slice(from);
}

/** The same declarations in their plainest spelling, on the same lines. The source must have no comments. */
export function simplify(source: string): string {
  const joined = (match: string) => match.replace(/\s+/g, '') + lineBreaks(match);
  let text = emptyUnusedBlocks(source);
  text = outsideQuotes(text, /-\s+\w+|\bmap\s*<[\w.,\s]+>/, joined);
  text = outsideQuotes(text, /\b0X/, () => '0x');
  text = outsideQuotes(text, /[;{}]\s*(?:optional|required|repeated)(?=\.)/, (label) => `${label} `);
  // The package may come after declarations, and still applies to them.
  let head = '';
  text = outsideQuotes(text, /\bpackage\s+\w+(?:\s*\.\s*\w+)*\s*;/, (statement) => {
    if (head) return statement;
    head = `package ${statement.slice('package'.length).replace(/\s+/g, '')}`;
    return lineBreaks(statement);
  });
  return head + text;
}
