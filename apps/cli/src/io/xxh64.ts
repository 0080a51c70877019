import { concatBytes } from '@byteloom/core';

const P1 = 0x9e3779b185ebca87n;
const P2 = 0xc2b2ae3d27d4eb4fn;
const P3 = 0x165667b19e3779f9n;
const P4 = 0x85ebca77c2b2ae63n;
const P5 = 0x27d4eb2f165667c5n;
const STRIPE = 32;

const wrap = (value: bigint) => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint) => wrap((wrap(value) << bits) | (wrap(value) >> (64n - bits)));
const round = (lane: bigint, input: bigint) => wrap(rotate(lane + input * P2, 31n) * P1);

/** `round` on each word in turn, spelt out so that the engine keeps to machine integers. */
function mix(lanes: BigUint64Array, words: BigUint64Array): void {
  for (let i = 0; i < words.length; i++) {
    const sum = BigInt.asUintN(64, lanes[i & 3]! + BigInt.asUintN(64, words[i]! * 0xc2b2ae3d27d4eb4fn));
    const rotated = BigInt.asUintN(64, BigInt.asUintN(64, sum << 31n) | BigInt.asUintN(64, sum >> 33n));
    lanes[i & 3] = BigInt.asUintN(64, rotated * 0x9e3779b185ebca87n);
  }
}

/** XXH64 with a seed of zero, which is zstd's checksum. */
export class Xxh64 {
  readonly #lanes = BigUint64Array.of(P1 + P2, P2, 0n, -P1);
  #rest: Uint8Array = new Uint8Array();
  #length = 0;

  add(chunk: Uint8Array): void {
    const bytes = concatBytes([this.#rest, chunk]);
    const whole = bytes.length - (bytes.length % STRIPE);
    mix(this.#lanes, new BigUint64Array(bytes.buffer, 0, whole / 8));
    this.#rest = bytes.subarray(whole);
    this.#length += chunk.length;
  }

  digest(): bigint {
    let hash = P5;
    if (this.#length >= STRIPE) {
      hash = [1n, 7n, 12n, 18n].reduce((sum, bits, k) => sum + rotate(this.#lanes[k]!, bits), 0n);
      for (const lane of this.#lanes) hash = (hash ^ round(0n, lane)) * P1 + P4;
    }
    hash += BigInt(this.#length);
    const rest = Buffer.from(this.#rest);
    let at = 0;
    for (; at + 8 <= rest.length; at += 8) hash = rotate(hash ^ round(0n, rest.readBigUInt64LE(at)), 27n) * P1 + P4;
    for (; at + 4 <= rest.length; at += 4) hash = rotate(hash ^ (BigInt(rest.readUInt32LE(at)) * P1), 23n) * P2 + P3;
    for (; at < rest.length; at++) hash = rotate(hash ^ (BigInt(rest[at]!) * P5), 11n) * P1;
    hash = wrap(hash);
    hash = wrap((hash ^ (hash >> 33n)) * P2);
    hash = wrap((hash ^ (hash >> 29n)) * P3);
    return hash ^ (hash >> 32n);
  }
}
