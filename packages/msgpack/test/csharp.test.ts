import { concatBytes, t, type Schema } from '@byteloom/core';
import { describe, expect, it } from 'vitest';
import { msgpack } from '../src/index.js';
import { error, hex, reads, readsTable, refuses, roundTrips } from './support.js';

const key = <S extends Schema>(schema: S, index: number) => t.hint(schema, { msgpack: { key: index } });
const ascii = (text: string) => Buffer.from(text).toString('hex');
const Keyed = t.hint(t.struct({ Name: key(t.nullable(t.string), 2), Id: key(t.i32, 0) }), {
  msgpack: { layout: 'array' },
});

describe('types', () => {
  it('places [Key(n)] fields by index, with nil in gaps, and skips extra items', () => {
    roundTrips(Keyed, '93 01 c0 a161', { Id: 1, Name: 'a' });
    reads(Keyed, '95 01 9101 a161 c3 80', { Id: 1, Name: 'a' });
    for (const bytes of ['91 01', '92 01 07']) reads(Keyed, bytes, { Id: 1, Name: null });
  });

  it('reads Guid, decimal and TimeSpan', () => {
    const guid = '00112233-4455-6677-8899-aabbccddeeff';
    roundTrips(t.uuid, `d9 24 ${ascii(guid)}`, guid);
    roundTrips(t.decimal, `a8 ${ascii('-32.3800')}`, '-32.3800');
    roundTrips(t.duration('100ns'), 'cf 000000c92a69c000', 864_000_000_000n);
    refuses(t.uuid, 'a1 61', { code: 'mismatch' });
  });

  it('reads enums as numbers or as names', () => {
    const Access = t.enum({ Read: 1, Write: 2 }, t.u8);
    roundTrips(Access, '09', 9);
    reads(Access, `a5 ${ascii('Write')}`, 2);
    reads(Access, `ab ${ascii('Read, Write')}`, 3);
    refuses(Access, `a8 ${ascii('toString')}`, { code: 'mismatch' });
  });

  it('reads a DateTimeOffset as its instant, and writes one at offset zero', () => {
    const instant = new Date('2019-03-14T19:00Z');
    const Offset = t.hint(t.timestamp(), { msgpack: { as: 'datetime-offset' } });
    for (const schema of [Offset, t.timestamp()]) reads(schema, '92 d6ff5c8aeb00 cd012c', instant);
    reads(t.timestamp('100ns'), '92 d6ff5c8aeb00 d1fed4', BigInt(Date.parse('2019-03-15T05:00Z')) * 10_000n);
    roundTrips(Offset, `92 d6ff ${(instant.getTime() / 1000).toString(16)} 00`, instant);
  });

  it('holds the default DateTime in every unit but nanoseconds', () => {
    const bytes = 'c7 0c ff 00000000 fffffff1886e0900';
    roundTrips(t.timestamp(), bytes, new Date('0001-01-01T00:00Z'));
    roundTrips(t.timestamp('100ns'), bytes, -621_355_968_000_000_000n);
    roundTrips(t.timestamp('us'), bytes, -62_135_596_800_000_000n);
    refuses(t.timestamp('ns'), bytes, { code: 'range' });
  });
});

describe('LZ4', () => {
  const Reading = t.struct({ id: t.u8, name: t.string });
  const rows = Array.from({ length: 40 }, (_, k) => ({ id: k % 4, name: `sensor-${k % 4}` }));
  // The 443 bytes of those rows as arrays, through liblz4: whole, then as its first 200 bytes and the rest.
  const whole = 'f401dc00289200a873656e736f722d3092010b00343192020b00343292030b001f332c00ff7550736f722d33';
  const first = 'f401dc00289200a873656e736f722d3092010b00343192020b00343292030b001f332c0081506e736f722d';
  const second = 'e4319202a873656e736f722d3292030b00343392000b00343092010b000f2c00af50736f722d33';
  const size = (bytes: string) => hex(bytes).length.toString(16).padStart(2, '0');
  const block = (length: string, bytes: string) => `c7 ${size(length + bytes)} 63 ${length} ${bytes}`;
  const single = block('d2000001bb', whole);
  const several = `93 d662 ccc8 ccf3 c4 ${size(first)} ${first} c6 000000${size(second)} ${second}`;

  it.each([single, several])('reads a wrapper as a value, a table and a stream', async (bytes) => {
    reads(t.list(Reading), bytes, rows);
    reads(t.any, bytes, rows.map(Object.values));
    await readsTable(Reading, bytes, rows);
    expect(msgpack.infer(hex(bytes))).toEqual(t.list(t.any));
  });

  it('reads compressed and plain arrays in one input', async () => {
    const bytes = concatBytes(['91 92 09 a0', single, '90', several].map(hex));
    await readsTable(Reading, bytes, [{ id: 9, name: '' }, ...rows, ...rows]);
  });

  it('reads concatenated messages of which only some are compressed', async () => {
    const bytes = `92 c0 01 ${block('03', '30 92c002')} 92 d46203 c404 30 92c003`;
    const schema = t.struct({ n: key(t.u8, 1) });
    for (const recordLayout of ['map', 'array'] as const) {
      await readsTable(schema, bytes, [{ n: 1 }, { n: 2 }, { n: 3 }], { framing: 'concatenated', recordLayout });
    }
    await readsTable(schema, `${block('03', '30 810102')} 810103`, [{ n: 2 }, { n: 3 }]);
  });

  it('checks the declared size before it allocates', () => {
    refuses(t.any, single, { code: 'limit' }, { maxDecompressedBytes: 442 });
    refuses(t.any, block('d23fffffff', whole), { code: 'malformed' });
  });

  it('refuses damage and trailing bytes', () => {
    const damaged = ['d2000001ba', 'd2000001bc', 'c0'].map((length) => block(length, whole));
    for (const bytes of [...damaged, block('05', '10 91 0200'), block('01', 'f0'), `${single} 00`]) {
      refuses(t.any, bytes, { code: 'malformed' });
    }
    const surplus = hex(block('02', '20 90 90'));
    expect(() => msgpack.codec(Reading).decodeTable(surplus)).toThrow(error({ code: 'malformed' }));
  });

  it('leaves the type to a custom extension that claims it', () => {
    const extensions = [{ type: 99, test: () => false, encode: () => new Uint8Array(), decode: () => 'mine' }];
    reads(t.any, 'd4 63 00', 'mine', { extensions });
  });
});
