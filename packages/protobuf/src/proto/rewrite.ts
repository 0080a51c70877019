// protobufjs rounds a 64-bit default, drops numeric escapes from text, and refuses a group in a oneof or with
// options. So the source is rewritten into forms that it reads faithfully.
import { lineBreaks, simplify, STRING } from './simplify.js';

/** The option that holds the source text of a default, encoded as a URI component. */
export const RAW_DEFAULT = '(byteloom.default)';

/** The option that marks a field which was declared as a group. */
export const WAS_GROUP = '(byteloom.group)';

const COMMENTS = String.raw`(${STRING})|//[^\n]*|/\*[^]*?\*/`;
const DEFAULTS = String.raw`${STRING}|\bdefault(?<=[[,]\s*default)\s*=\s*((?:(?:${STRING})\s*)+|[-+]?\s*[\w.+-]+)`;
const GROUP_HEAD = String.raw`group\s+(\w+)\s*=\s*(\w+)\s*(?:\[((?:${STRING}|[^\]"'])*)\]\s*)?\{`;
const PIECES = String.raw`${STRING}|${GROUP_HEAD}|((?:oneof|extend)\s[\w.\s]+\{)|\w+|[^]`;

interface Block {
  text: string;
  readonly isGroup?: boolean;
  /** For a block that cannot declare types: the messages that go after it. */
  hoisted?: string;
}

/** Turns each group into a field and a message, as protoc does. The field's name is the group's in lower case. */
function splitGroups(source: string): string {
  const blocks: Block[] = [{ text: '' }];
  for (const [piece, name, number, options, fieldsOnly] of source.matchAll(new RegExp(PIECES, 'g'))) {
    const block = blocks.at(-1)!;
    if (name) {
      block.text += `${name} ${name.toLowerCase()} = ${number} [${WAS_GROUP} = true${options ? `, ${options}` : ''}];`;
      blocks.push({ text: `${lineBreaks(piece.replace(options ?? '', ''))} message ${name} {`, isGroup: true });
    } else if (fieldsOnly || piece === '{') blocks.push({ text: piece, hoisted: fieldsOnly && '' });
    else if (piece !== '}' || blocks.length === 1) block.text += piece;
    else {
      const outer = blocks.at(-2)!;
      const text = `${blocks.pop()!.text}}${block.hoisted ?? ''}`;
      if (block.isGroup && outer.hoisted !== undefined) outer.hoisted += text;
      else outer.text += text;
    }
  }
  return blocks.map(({ text }) => text).join('');
}

/** The source without comments, defaults and groups. Lines keep their numbers, for the parser's errors. */
export function rewrite(source: string): string {
  const bare = source
    .replace(/\r\n?/g, '\n')
    .replace(new RegExp(COMMENTS, 'g'), (comment, quoted?: string) => quoted ?? ` ${lineBreaks(comment)}`);
  const text = simplify(bare).replace(new RegExp(DEFAULTS, 'g'), (all, literal?: string) =>
    literal === undefined ? all : `${RAW_DEFAULT} = "${encodeURIComponent(literal)}"${lineBreaks(all)}`,
  );
  return new RegExp(GROUP_HEAD).test(text) ? splitGroups(text) : text;
}
