import fc from 'fast-check';
import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { rawLines } from '../src/print/raw-protobuf.js';

function varint(value: bigint | number): number[] {
  const big = BigInt(value);
  return big < 128n ? [Number(big)] : [Number(big & 127n) | 128, ...varint(big >> 7n)];
}

const tag = (number: number, wireType: number) => varint(number * 8 + wireType);
const sized = (number: number, body: number[]) => [...tag(number, 2), ...varint(body.length), ...body];
const group = (number: number, body: number[]) => [...tag(number, 3), ...body, ...tag(number, 4)];

const numbers = fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 2 ** 29 - 1 }));
const bytes = (length?: number) => fc.array(fc.nat(255), { minLength: length, maxLength: length });

const { message } = fc.letrec<{ message: number[]; field: number[] }>((tie) => ({
  message: fc.array(tie('field'), { maxLength: 4 }).map((fields) => fields.flat()),
  field: fc.oneof(
    { maxDepth: 3 },
    fc.tuple(numbers, fc.bigInt(0n, 2n ** 64n - 1n)).map(([n, value]) => [...tag(n, 0), ...varint(value)]),
    fc.tuple(numbers, bytes(8)).map(([n, body]) => [...tag(n, 1), ...body]),
    fc.tuple(numbers, bytes(4)).map(([n, body]) => [...tag(n, 5), ...body]),
    fc.tuple(numbers, bytes()).map(([n, body]) => sized(n, body)),
    fc.tuple(numbers, fc.string()).map(([n, text]) => sized(n, [...Buffer.from(text)])),
    fc.tuple(numbers, tie('message')).map(([n, body]) => sized(n, body)),
    fc.tuple(numbers, tie('message')).map(([n, body]) => group(n, body)),
    // Around the depth at which protoc stops looking for messages.
    fc
      .array(fc.constantFrom(sized, sized, group), { minLength: 8, maxLength: 13 })
      .map((layers) => layers.reduce((body, wrap) => wrap(1, body), [8, 1])),
  ),
}));

function expectSame(input: number[]): void {
  const theirs = spawnSync('protoc', ['--decode_raw'], { input: Uint8Array.from(input), encoding: 'utf8' });
  const ours = () => Array.from(rawLines(Uint8Array.from(input)), (line) => `${line}\n`).join('');
  if (theirs.status === 0) expect(ours()).toBe(theirs.stdout);
  else expect(ours).toThrow('not one whole protobuf message');
}

it('prints any message as protoc --decode_raw does', () => {
  fc.assert(fc.property(message, expectSame), { seed: 1, numRuns: 200 });
}, 60_000);

it('agrees with protoc on damaged bytes, outermost or inside a field', () => {
  const property = fc.property(message, fc.nat(), fc.nat(255), fc.boolean(), (good, at, byte, isInside) => {
    const damaged = good.map((old, k) => (k === at % good.length ? byte : old));
    expectSame(isInside ? sized(1, damaged) : damaged);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
}, 60_000);
