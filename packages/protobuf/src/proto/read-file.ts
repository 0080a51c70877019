import { ByteloomError, toBytes, type ByteInput } from '@byteloom/core';
import { describe, once, readTextFile } from '@byteloom/core/plugin';
import protobufjs from 'protobufjs';
import { commentsIn } from './comments.js';
import type { Descriptor, ProtoFile } from './descriptor.js';
import { rewrite } from './rewrite.js';

/** Like protoc, this lets comments be in a legacy encoding such as Windows-1252 or GBK. */
function textOf(source: string | ByteInput): string {
  try {
    return readTextFile(source);
  } catch (error) {
    if (!(error instanceof ByteloomError) || error.code !== 'malformed') throw error;
    const text = new TextDecoder().decode(toBytes(source as ByteInput).slice());
    // A default's text is a URI component once rewritten.
    if (/[\0\ufffd]|%EF%BF%BD/.test(rewrite(text))) throw error;
    return text;
  }
}

const isPath = (source: unknown) =>
  source instanceof URL || (typeof source === 'string' && /^[^\n;{]*\.proto$/i.test(source));

/** Parses one file. `name` is what errors call it. */
export function readProtoFile(name: string, source: string | ByteInput): ProtoFile {
  try {
    const text = textOf(source);
    const declarations = rewrite(text);
    // The parser would leave it out without a word.
    if (/\b__proto__\s*[={]/.test(declarations)) throw new Error('the name __proto__ cannot be imported');
    const { root, imports = [], weakImports } = protobufjs.parse(declarations, { keepCase: true });
    return { name, root: root.toJSON() as Descriptor, imports, weakImports, comments: once(() => commentsIn(text)) };
  } catch (cause) {
    const code = cause instanceof ByteloomError ? cause.code : 'schema';
    if (isPath(source)) {
      const advice = "Pass what the file holds, or give the path to loadProto from '@byteloom/protobuf/node'.";
      throw new ByteloomError(code, `expected the text of a .proto, found the path ${describe(String(source))}`, {
        advice,
      });
    }
    const problem = (cause as Error).message.replace(/^illegal [\w ]+ 'null'/, 'the file ends too soon');
    throw new ByteloomError(code, `${name}: ${problem}`, { cause });
  }
}
