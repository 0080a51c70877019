import { ByteloomError, toBytes, type ByteInput } from '@byteloom/core';
import { describe, once, readTextFile } from '@byteloom/core/plugin';
import { commentsIn } from './comments.js';
import type { ProtoFile } from './descriptor.js';
import { parseFile } from './grammar.js';

/** Like protoc, this lets comments and unused options be in a legacy encoding such as Windows-1252 or GBK. */
function textOf(source: string | ByteInput): string {
  try {
    return readTextFile(source);
  } catch (error) {
    if (!(error instanceof ByteloomError) || error.code !== 'malformed') throw error;
    const text = new TextDecoder().decode(toBytes(source as ByteInput).slice());
    if (text.includes('\0') || JSON.stringify(parseFile(text)).includes('\ufffd')) throw error;
    return text;
  }
}

const isPath = (source: unknown) =>
  source instanceof URL || (typeof source === 'string' && /^[^\n;{]*\.proto$/i.test(source));

/** Parses one file. `name` is what errors call it. */
export function readProtoFile(name: string, source: string | ByteInput): ProtoFile {
  try {
    const text = textOf(source);
    return { name, ...parseFile(text), comments: once(() => commentsIn(text)) };
  } catch (cause) {
    const code = cause instanceof ByteloomError ? cause.code : 'schema';
    if (isPath(source)) {
      const advice = "Pass what the file holds, or give the path to loadProto from '@byteloom/protobuf/node'.";
      throw new ByteloomError(code, `expected the text of a .proto, found the path ${describe(String(source))}`, {
        advice,
      });
    }
    throw new ByteloomError(code, `${name}: ${(cause as Error).message}`, { cause });
  }
}
