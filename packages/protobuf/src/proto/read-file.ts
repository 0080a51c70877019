import { ByteloomError, toBytes, type ByteInput } from '@byteloom/core';
import { readTextFile } from '@byteloom/core/plugin';
import protobufjs from 'protobufjs';
import type { Descriptor, ProtoFile } from './descriptor.js';
import { rewrite } from './rewrite.js';

/** Like protoc, this lets comments be in a legacy encoding such as Windows-1252 or GBK. */
function declarationsIn(source: string | ByteInput): string {
  try {
    return rewrite(readTextFile(source));
  } catch (error) {
    if (!(error instanceof ByteloomError) || error.code !== 'malformed') throw error;
    const text = rewrite(new TextDecoder().decode(toBytes(source as ByteInput).slice()));
    // A default's text is a URI component by now.
    if (/[\0\ufffd]|%EF%BF%BD/.test(text)) throw error;
    return text;
  }
}

export function readProtoFile(name: string, source: string | ByteInput): ProtoFile {
  try {
    const text = declarationsIn(source);
    // The parser would leave it out without a word.
    if (/\b__proto__\s*[={]/.test(text)) throw new Error('the name __proto__ cannot be imported');
    const { root, imports = [], weakImports } = protobufjs.parse(text, { keepCase: true });
    return { name, root: root.toJSON() as Descriptor, imports, weakImports };
  } catch (cause) {
    const code = cause instanceof ByteloomError ? cause.code : 'schema';
    const problem = (cause as Error).message.replace(/^illegal [\w ]+ 'null'/, 'the file ends too soon');
    throw new ByteloomError(code, `${name}: ${problem}`, { cause });
  }
}
