import { ByteloomError } from '@byteloom/core';
import { asLimit, tooDeep, type Splitter } from '@byteloom/core/plugin';
import type { Coder } from './coder.js';

/** A container that is being passed over: `next` of `total` steps, each by one of `coders` in turn. */
interface Frame {
  readonly coders: readonly Coder[];
  readonly total: number;
  next: number;
}

/**
 * Nothing marks where a row ends, so rows are found by passing over them. The stack is explicit so that the next chunk
 * resumes inside a long row: starting it again each time would take quadratic time.
 */
export function splitterOf(row: Coder): Splitter {
  const stack: Frame[] = [];
  let resumeAt = 0;
  return (reader, maxRows, ended) => {
    let [end, count] = [0, 0];
    reader.position = resumeAt;
    try {
      while (count < maxRows && end < reader.end) {
        if (stack.length === 0) stack.push({ coders: [row], total: 1, next: 0 });
        const frame = stack.at(-1)!;
        if (frame.next < frame.total) {
          const coder = frame.coders[frame.next % frame.coders.length]!;
          const inner = coder.open ? coder.open(reader) : coder.skip(reader);
          if (inner) stack.push({ coders: inner.coders, total: inner.times * inner.coders.length, next: 0 });
          frame.next++;
          resumeAt = reader.position;
          // A level of nesting is at most three frames: a flag, a reference and the container.
          if (stack.length > 3 * reader.settings.maxDepth + 4) throw tooDeep(reader.settings.maxDepth, resumeAt);
        } else if (stack.pop() && stack.length === 0) [end, count] = [reader.position, count + 1];
      }
    } catch (error) {
      const waiting = error instanceof ByteloomError && error.code === 'truncated' && !ended;
      if (count === 0 && !waiting) {
        // The plain path words the error, with its path.
        reader.position = 0;
        try {
          row.skip(reader);
        } catch (worded) {
          throw asLimit(worded);
        }
        throw error;
      }
    }
    resumeAt -= end;
    return count > 0 ? { start: 0, end, count } : undefined;
  };
}
