import { ByteloomError } from '@byteloom/core';
import { refuse } from './messages.js';

const [QUOTE, BACKSLASH, COLON, OPEN_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\:[{}');
const SPACE = 32;

/** Longer text is no key that anyone would type after --rows. */
const MAX_KEY = 1024;

/** Whether JSON starts with an object, in UTF-8. */
export const startsObject = (head: Uint8Array): boolean => /^\s*\{[^\0]/.test(new TextDecoder().decode(head));

/**
 * The array at a dotted path of a JSON object, as a document of its own, so that it can be streamed. Outside it
 * only brackets and quotes are checked. Spaces stand in for what came before, which keeps errors' offsets true.
 */
export async function* arrayAt(
  chunks: AsyncIterable<Uint8Array>,
  dotted: string,
  isWanted = (path: string) => path === dotted,
): AsyncGenerator<Uint8Array> {
  /** The current key of each open object, and nothing for an array. */
  const keys: (string | undefined)[] = [];
  const text = Buffer.alloc(MAX_KEY);
  let [offset, length, inString, escaped, ended, found] = [0, 0, false, false, false, false];
  /** How deep in the wanted array the scan is. */
  let depth = 0;
  const malformed = (problem: string, at: number) => new ByteloomError('malformed', problem, { offset: offset + at });

  function lastKey(at: number): string | undefined {
    try {
      return length > MAX_KEY ? undefined : (JSON.parse(`"${text.toString('utf8', 0, length - 1)}"`) as string);
    } catch {
      throw malformed('expected a key before the colon', at);
    }
  }

  /** Follows a chunk, and returns where in it the array opens and closes. */
  function scan(chunk: Uint8Array): { opened?: number; closed?: number } {
    const marks: ReturnType<typeof scan> = {};
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at]!;
      if (inString) {
        if (depth === 0 && length++ < MAX_KEY) text[length - 1] = byte;
        inString = escaped || byte !== QUOTE;
        escaped = !escaped && byte === BACKSLASH;
      } else if (ended) {
        if (byte > SPACE) throw malformed('more follows the object. Read one object a line with --from ndjson', at);
      } else if (byte === QUOTE) {
        inString = true;
        length = 0;
      } else if ((byte | 32) === CLOSE_OBJECT) {
        if (depth === 0) keys.pop();
        else if (--depth === 0) marks.closed = at + 1;
        ended = keys.length === 0;
      } else if (depth > 0) {
        if ((byte | 32) === OPEN_OBJECT) depth++;
      } else if (byte === COLON) keys[keys.length - 1] = lastKey(at);
      else if (
        byte === OPEN_ARRAY &&
        keys.length <= dotted.length + 1 &&
        !keys.includes(undefined) &&
        isWanted(keys.join('.'))
      ) {
        if (found) throw malformed(`${JSON.stringify(dotted)} appears twice`, at);
        [found, depth, marks.opened] = [true, 1, at + 1];
      } else if ((byte | 32) === OPEN_OBJECT && keys.push(undefined) > 2 ** 20)
        throw malformed('the nesting has no end', at);
    }
    return marks;
  }

  for await (const chunk of chunks) {
    const wasInside = depth > 0;
    const { opened, closed } = scan(chunk);
    if (opened !== undefined) {
      yield Uint8Array.of(OPEN_ARRAY!);
      const spaces = new Uint8Array(2 ** 16).fill(SPACE);
      for (let left = offset + opened - 1; left > 0; left -= spaces.length) yield spaces.subarray(0, left);
    }
    if (wasInside || opened !== undefined) yield chunk.subarray(opened, closed);
    offset += chunk.length;
  }
  if (!ended) throw new ByteloomError('truncated', 'the input ends inside its outer object', { offset });
  if (!found) throw refuse(`--rows names no list: ${JSON.stringify(dotted)}`);
}

/** The path of the first array on the way to a dotted path of a JSON object. */
export async function firstArrayOn(chunks: AsyncIterable<Uint8Array>, dotted: string): Promise<string> {
  let first: string | undefined;
  const isFirst = (path: string) => first === undefined && `${dotted}.`.startsWith(`${path}.`) && !!(first = path);
  const array = arrayAt(chunks, dotted, isFirst);
  await array.next();
  await array.return(undefined);
  return first!;
}
