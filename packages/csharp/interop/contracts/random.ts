/** Seeded choices, so that a seed names the same types on every machine. */
export class Random {
  #state: number;
  #names = 0;

  constructor(seed: number) {
    this.#state = seed;
  }

  /** A whole number from 0 up to, but not including, `limit`. */
  below(limit: number): number {
    // A Weyl sequence through MurmurHash3's finalizer.
    let bits = (this.#state = (this.#state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return Math.floor((((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32) * limit);
  }

  /** An integer from `min` to `max`. The ends, zero and every magnitude are all likely. */
  integer(min: bigint, max: bigint): bigint {
    if (this.chance(0.3)) return this.pick([min, max, min > 0n ? min : 0n]);
    const bits = this.times(3, () => BigInt(this.below(2 ** 32))).reduce((all, word) => (all << 32n) | word);
    const size = BigInt.asUintN(1 + this.below(max.toString(2).length), bits);
    const value = min < 0n && this.chance(0.5) ? -size : size;
    return value < min || value > max ? min + (bits % (max - min + 1n)) : value;
  }

  chance(probability: number): boolean {
    return this.below(1000) < probability * 1000;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  times<T>(count: number, make: (index: number) => T): T[] {
    return Array.from({ length: count }, (_, index) => make(index));
  }

  shuffle<T>(items: readonly T[]): T[] {
    const rest = [...items];
    return items.map(() => rest.splice(this.below(rest.length), 1)[0]!);
  }

  /** A new identifier. Its place in alphabetical order, and its case, say nothing of when it was made. */
  name(): string {
    return `${this.pick(['Age', 'Id', 'ID', 'Name', 'Zone', 'count', 'item', '_tag', 'Été'])}${this.#names++}`;
  }
}
