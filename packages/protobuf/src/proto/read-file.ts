import { ByteloomError, type ByteInput } from '@byteloom/core';
import { readTextFile } from '@byteloom/core/plugin';
import protobufjs from 'protobufjs';
import type { Descriptor, ProtoFile } from './descriptor.js';
import { rewrite } from './rewrite.js';

export function readProtoFile(name: string, source: string | ByteInput): ProtoFile {
  try {
    const text = rewrite(readTextFile(source));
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
