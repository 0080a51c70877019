import fc from 'fast-check';
import { inspect } from 'node:util';
import { expect, it } from 'vitest';
import { BitVector } from '../src/index.js';
import { detach, fault, hex, SEEDED } from './support.js';

const runs = fc.array(fc.tuple(fc.boolean(), fc.nat(70))).map((list) => list.flatMap(([bit, n]) => Array(n).fill(bit)));
const steps = fc.array(
  fc.tuple(fc.constantFrom('fill', 'invert', 'flip', 'push', 'pop', 'resize'), fc.boolean(), fc.nat(), fc.nat()),
  { size: 'medium' },
);

it('does what an Array of booleans does, from any bit offset', () => {
  fc.assert(
    fc.property(runs, fc.nat(9), steps, (bits, skipped, list) => {
      const [vector, model] = [BitVector.from(bits).slice(skipped), bits.slice(skipped)];
      for (const [step, value, a, b] of list) {
        const [start, end] = [a, b].map((n) => n % (model.length + 1)).sort((x, y) => x - y);
        const part = model.slice(start, end);
        const shifted = (index) => (index < 0 ? -1 : index + start);
        expect([
          vector.count(value, start, end),
          vector.indexOf(value, start, end),
          vector.lastIndexOf(value, start, end),
        ]).toEqual([
          part.filter((bit) => bit === value).length,
          shifted(part.indexOf(value)),
          shifted(part.lastIndexOf(value)),
        ]);
        if (step === 'push') expect(vector.push(value)).toBe(model.push(value));
        if (step === 'pop') expect(vector.pop()).toBe(model.pop());
        if (step === 'fill') void [vector.fill(value, start, end), model.fill(value, start, end)];
        if (step === 'invert')
          void [vector.invert(start, end), model.splice(start, part.length, ...part.map((bit) => !bit))];
        if (step === 'flip' && start < model.length) void [vector.flip(start), (model[start] = !model[start])];
        if (step === 'resize') {
          const before = model.length;
          vector.resize((model.length = a % 300), value);
          model.fill(value, before);
        }
      }
      expect([...vector]).toEqual(model);
    }),
    SEEDED,
  );
});

it("packs the least significant bit first, as in Arrow's example", () => {
  expect(BitVector.from([1, 0, 1, 1, 1]).bytes).toEqual(Uint8Array.of(0b00011101));
  expect(inspect(BitVector.view(hex('1d'), 4, 1))).toBe('BitVector(4) [0111]');
});

it('writes through a slice, and never outside it', () => {
  const vector = new BitVector(24, { shared: true });
  const slice = vector.slice(3, 13).fill(true);
  slice.push(true);
  expect([...vector.bytes]).toEqual([0b11111000, 0b00011111, 0]);
  expect([slice.count(), slice.bytes.buffer.constructor]).toEqual([11, SharedArrayBuffer]);
});

it('refuses an index or range outside it, and detached memory', () => {
  const vector = new BitVector(8);
  for (const use of [
    () => vector.get(8),
    () => vector.set(-1),
    () => vector.count(true, 2, 9),
    () => vector.fill(1, 5, 4),
  ]) {
    expect(use).toThrow(fault('range'));
  }
  detach(vector.bytes);
  for (const use of [() => vector.get(0), () => vector.count()]) expect(use).toThrow(fault('detached'));
});
