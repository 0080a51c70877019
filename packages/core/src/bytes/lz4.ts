import { ByteloomError } from '../errors.js';

/** Up to here a loop beats a call into the engine. */
const SHORT_RUN = 32;

/**
 * Expands the raw LZ4 block at `input[from..to)` into `output` at `at`, and returns where it ends there. Matches may
 * reach back before `at`, into earlier blocks.
 */
export function expandLz4Block(input: Uint8Array, from: number, to: number, output: Uint8Array, at = 0): number {
  let written = at;
  const damaged = (problem: string) =>
    new ByteloomError('malformed', `the LZ4 block ${problem}`, { offset: Math.min(from, to) });

  function lengthFrom(nibble: number): number {
    let length = nibble;
    for (let more = nibble === 15; more; more = input[from++] === 255) {
      if (from >= to) throw damaged('ends inside a length');
      length += input[from]!;
    }
    return length;
  }

  while (from < to) {
    const token = input[from++]!;
    const literals = lengthFrom(token >> 4);
    if (from + literals > to) throw damaged('ends inside a run of literals');
    if (written + literals > output.length) throw damaged(`expands beyond its ${output.length} bytes`);
    if (literals > SHORT_RUN) output.set(input.subarray(from, from + literals), written);
    else for (let i = 0; i < literals; i++) output[written + i] = input[from + i]!;
    written += literals;
    if ((from += literals) === to) break;

    if (from + 2 > to) throw damaged('ends inside a match');
    const distance = input[from++]! | (input[from++]! << 8);
    if (distance === 0 || distance > written) throw damaged('refers to bytes that it has not produced');
    const stop = written + lengthFrom(token & 15) + 4;
    if (stop > output.length) throw damaged(`expands beyond its ${output.length} bytes`);
    // A match may overlap its own output, which repeats it; only a forward loop does that.
    for (; written < stop; written++) output[written] = output[written - distance]!;
    if (from === to) throw damaged('lacks its last run of literals');
  }
  return written;
}
