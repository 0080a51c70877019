import { expect, it } from 'vitest';
import { t } from '../src/index.js';
import { createCodec } from '../src/plugin.js';
import { detach } from './support.js';

const codec = createCodec(t.string, { valueEncoder: () => ({ write: (writer, text) => writer.string(text) }) });
const pooled = (text) => codec.encode(text, { pooled: true });

it('shares a buffer among small results only when asked, and never overwrites one', () => {
  const texts = Array.from({ length: 2000 }, (_, n) => String(n).repeat(n % 400));
  const results = texts.map(pooled);
  expect(results.map((bytes) => Buffer.from(bytes).toString())).toEqual(texts);
  expect(results[1].buffer).toBe(results[2].buffer);
  expect(codec.encode('ab').buffer.byteLength).toBe(2);
});

it('goes on after someone has transferred the shared buffer', () => {
  detach(pooled('a'));
  expect([[...pooled('')], [...pooled('b')]]).toEqual([[], [98]]);
});
