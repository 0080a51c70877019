import { t } from '../src/index.js';

const Tree = t.struct({ id: t.u8, children: t.list(t.lazy(() => Tree)) }, { name: 'Tree' });

export const Everything = t.struct(
  {
    flag: t.bool,
    small: t.hint(t.i8, { example: { number: 3, tags: ['a'] } }),
    wide: t.u64,
    half: t.f16,
    text: t.nullable(t.string),
    raw: t.bytes,
    id: t.uuid,
    price: t.decimal,
    date: t.timestamp(),
    tick: t.timestamp('100ns'),
    span: t.nullable(t.duration('ns')),
    mode: t.enum({ Off: 0, On: 1 }, t.u8),
    tags: t.list(t.nullable(t.string)),
    pair: t.nullable(t.list(t.bool, 2)),
    samples: t.vector(t.f32),
    point: t.vector(t.f16, 2),
    counts: t.map(t.string, t.i64),
    place: t.nullable(t.struct({ name: t.string, height: t.nullable(t.f64) })),
    tree: Tree,
    extra: t.any,
  },
  { name: 'Everything' },
);

export const everything = (n) => ({
  flag: n % 3 === 0,
  small: -n - 1,
  wide: 2n ** 64n - 1n - BigInt(n),
  half: n / 4,
  text: n % 2 ? null : 'é'.repeat(n),
  raw: new Uint8Array(n % 4).fill(n),
  id: `00112233-4455-6677-8899-aabbccddee${String(n).padStart(2, '0')}`,
  price: `${n}.3800`,
  date: new Date(-n * 1001),
  tick: BigInt(n),
  span: n % 5 ? -BigInt(n) : null,
  mode: n,
  tags: ['a', null, 'bc'].slice(n % 4),
  pair: n % 3 ? [n % 2 === 0, true] : null,
  samples: new Float32Array(n % 3).fill(n),
  point: Float32Array.of(n, -0.5),
  counts: new Map(
    [
      ['a', BigInt(n)],
      ['b', 0n],
    ].slice(n % 3),
  ),
  place: n % 4 ? { name: `p${n}`, height: n % 3 ? n : null } : null,
  tree: { id: n, children: n % 2 ? [{ id: 1, children: [] }] : [] },
  extra: n % 2 ? { n } : null,
});
