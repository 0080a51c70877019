import fc from 'fast-check';
import { isUtf8 } from 'node:buffer';
import { expect, it } from 'vitest';
import { toShared } from '../src/index.js';
import { limitsOf, readTextFile, readUtf8, WireReader, writeUtf8 } from '../src/plugin.js';
import { fault, hex, SEEDED } from './support.js';

const texts = fc.oneof(
  ...['binary', 'binary-ascii'].flatMap((unit) =>
    [3, 100].map((maxLength) => fc.string({ unit, maxLength, size: 'max' })),
  ),
);

it("encodes and decodes as Node's Buffer does, in ordinary and shared memory", () => {
  fc.assert(
    fc.property(texts, (text) => {
      for (const bytes of [new Uint8Array(1000), toShared(new Uint8Array(1000))]) {
        const end = writeUtf8(bytes, 1, text);
        expect([...bytes.subarray(1, end)]).toEqual([...Buffer.from(text)]);
        expect(readUtf8(bytes, 1, end)).toBe(text);
      }
    }),
    SEEDED,
  );
});

it('reads many strings from one input, across windows and through the cache of short ones', () => {
  const list = fc.sample(texts, { seed: 1, numRuns: 5000 });
  const reader = new WireReader(Buffer.from(list.join('')), limitsOf());
  expect(list.map((text) => reader.string(Buffer.byteLength(text)))).toEqual(list);
});

it('refuses exactly what Node calls invalid, short and long', () => {
  const edges = fc.constantFrom(
    0x41,
    0x80,
    0x8f,
    0x90,
    0x9f,
    0xa0,
    0xbf,
    0xc1,
    0xc2,
    0xe0,
    0xed,
    0xef,
    0xf0,
    0xf4,
    0xf5,
  );
  fc.assert(
    fc.property(fc.array(edges, { maxLength: 4 }), fc.constantFrom(0, 300), (tail, padding) => {
      const bytes = Uint8Array.from([...Array(padding).fill(0x61), ...tail]);
      const read = () => new WireReader(bytes, limitsOf()).string(bytes.length);
      if (isUtf8(bytes)) expect(read()).toBe(Buffer.from(bytes).toString());
      else expect(read).toThrow(fault('malformed'));
    }),
    { ...SEEDED, numRuns: 3000 },
  );
});

it.each([0, 500])('keeps U+FEFF and refuses a lone surrogate, with %i more characters', (length) => {
  const rest = 'a'.repeat(length);
  expect(readUtf8(Buffer.from(`\ufeff${rest}`))).toBe(`\ufeff${rest}`);
  for (const lone of ['\ud800', '\udc00', '\ud800a', '\udc00\ud800']) {
    expect(() => writeUtf8(new Uint8Array(2000), 0, rest + lone)).toThrow(fault('malformed'));
  }
});

it.each(['61c3a9', 'efbbbf61c3a9', 'fffe6100e900', 'feff006100e9', '6100e900', '006100e9'])(
  'reads the file %s',
  (file) => {
    expect(readTextFile(hex(file))).toBe('aé');
  },
);

it('refuses a file in a legacy code page, rather than guessing', () => {
  expect(() => readTextFile(hex('61e9'))).toThrow(fault('malformed', { offset: 1 }));
});
