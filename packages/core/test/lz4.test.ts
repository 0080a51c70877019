import { describe, expect, it } from 'vitest';
import { fromHex } from '../src/index.js';
import { expandLz4Block } from '../src/plugin.js';

function expand(hex: string, earlier = ''): string {
  const [block, output] = [fromHex(hex), Buffer.alloc(16)];
  return output.toString('latin1', 0, expandLz4Block(block, 0, block.length, output, output.write(earlier)));
}

describe('an LZ4 block', () => {
  it('repeats a match that overlaps its own output', () => {
    expect(expand('21 6162 0200  10 63')).toBe('abababac');
  });

  it('reaches back into earlier blocks', () => {
    expect(expand('00 0400  10 65', 'abcd')).toBe('abcdabcde');
  });

  it.each([
    ['30 6162', 'ends inside a run of literals'],
    ['f0 ff', 'ends inside a length'],
    ['10 61 01', 'ends inside a match'],
    ['10 61 0200  00', 'has not produced'],
    ['1e 61 0100  00', 'beyond its 16 bytes'],
    ['10 61 0100', 'lacks its last run of literals'],
  ])('refuses %s', (hex, problem) => {
    expect(() => expand(hex)).toThrow(problem);
  });
});
