/** Returns a whole number below `bound`. */
export type Random = (bound: number) => number;

/** The same seed gives the same numbers, so that a finding can be replayed. */
export function randomOf(seed: number): Random {
  return (bound) => {
    let mixed = (seed = (seed + 0x9e3779b9) | 0);
    mixed = Math.imul(mixed ^ (mixed >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % bound;
  };
}

export const pick = <T>(random: Random, choices: readonly T[]): T => choices[random(choices.length)]!;

/** Reorders, repeats, drops and replaces runs of items. `word` gives a run that tends to matter to the parser. */
function mutate<T>(items: T[], random: Random, word: () => readonly T[]): T[] {
  for (let edits = 1 + random(3); edits > 0; edits--) {
    const [at, from] = [random(items.length + 1), random(items.length + 1)];
    const [head, run, inserted] = [items.slice(0, at), items.slice(from, from + 1 + random(12)), word()];
    const join = (middle: readonly T[], dropped: number) => head.concat(middle, items.slice(at + dropped));
    items = pick(random, [
      () => join(inserted, inserted.length),
      () => join(inserted, inserted.length),
      () => join(inserted, 0),
      () => join([], 1 + random(6)),
      () => join(run, random(2) * run.length),
      // Repetition finds unbounded recursion and quadratic loops.
      () => join(new Array<T[]>(random(8) ? 2 : 3000).fill(run.slice(0, 1 + random(3))).flat(), 0),
      () => head,
    ])();
  }
  return items;
}

const EXTREMES = [
  '00',
  '7f',
  '80',
  'ff',
  'ffffffff',
  'ffffff7f',
  '7fffffff',
  '00000080',
  'ffffffff0f',
  'ffffffffffffffffff01',
];

const byteWord = (random: Random) => (random(3) ? [random(256)] : [...Buffer.from(pick(random, EXTREMES), 'hex')]);

export const mutateBytes = (bytes: Uint8Array, random: Random): Uint8Array =>
  Uint8Array.from(mutate([...bytes], random, () => byteWord(random)));

/** Changes bytes and moves none, as a file that is found by its offsets would otherwise fail at the first. */
export function overwriteBytes(bytes: Uint8Array, random: Random): Uint8Array {
  const changed = new Uint8Array(bytes);
  for (let edits = 1 + random(2); edits > 0; edits--) {
    const at = random(bytes.length);
    const word = random(2) ? byteWord(random) : [bytes[at]! ^ (1 << random(8))];
    changed.set(word.slice(0, bytes.length - at), at);
  }
  return changed;
}

const WORDS = [
  ...'{}[]()<>;,=?:*"\'\\\n#@$.-',
  ...'0 -1 2147483647 1e999 99999999999999999999 null __proto__ /* //'.split(' '),
];

export function mutateText(text: string, random: Random): string {
  const tokens = text.match(/\w+|\s+|[^]/g) ?? [];
  return mutate([...tokens], random, () => [pick(random, random(2) ? WORDS : tokens)]).join('');
}
