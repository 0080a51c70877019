import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decodeMessages, encodeMessages, readEnvelope, t, Table } from '../src/index.js';
import { fault, hex, SEEDED } from './support.js';
import { unawareCodec } from './unaware-format.js';

const Row = t.struct({ n: t.i64 });
const CODECS = [true, false].map((generate) => unawareCodec(Row, generate));
const ONE = '01 00 00 00 00 00 00 00';

// The count and each index are zigzag varints, and a count of zero stands for [0].
it.each([
  ['00 00 00 01 02', { schemaId: 258 }],
  ['00 00 00 00 07 00', { schemaId: 7, indexes: [0] }],
  ['00 00 00 00 07 02 02', { schemaId: 7, indexes: [1] }],
  ['00 ff ff ff ff 04 00 80 01', { schemaId: 2 ** 32 - 1, indexes: [0, 64] }],
])('reads and writes %s', (header, envelope) => {
  const message = hex(header + ONE);
  expect(readEnvelope(message, { indexes: 'indexes' in envelope })).toEqual({ ...envelope, payload: hex(ONE) });
  for (const codec of CODECS) {
    const table = decodeMessages(codec, [message], { envelope });
    expect(table.toRows()).toEqual([{ n: 1n }]);
    for (const source of [table, table.toRows()])
      expect(encodeMessages(codec, source, { envelope })).toEqual([message]);
  }
});

it('reads back any envelope that it writes', () => {
  const indexes = fc.array(fc.nat(), { minLength: 1 });
  const roundTrip = (envelope) => {
    const [message] = encodeMessages(CODECS[0], Table.fromRows(Row, [{ n: 1n }]), { envelope });
    expect(readEnvelope(message, { indexes: true })).toEqual({ ...envelope, payload: hex(ONE) });
  };
  fc.assert(fc.property(fc.record({ schemaId: fc.nat(), indexes }), roundTrip), SEEDED);
});

it('takes any id if none is given, and [0] spelt out', () => {
  const messages = ['00 00 00 00 07 00', '00 00 00 09 09 00', '00 00 00 00 07 02 00'].map((head) => hex(head + ONE));
  for (const codec of CODECS) expect(decodeMessages(codec, messages, { envelope: { indexes: [0] } })).toHaveLength(3);
});

it.each([
  [`01 00 00 00 07 00 ${ONE}`, 'malformed', 0],
  [`00 00 00 00 08 00 ${ONE}`, 'mismatch', 1],
  [`00 00 00 00 07 02 02 ${ONE}`, 'mismatch', 5],
  [`00 00 00 00 07 01 ${ONE}`, 'malformed', 5],
  ['00 00 00 00 07 fe ff ff ff 0f 00', 'truncated', 11],
  ['00 00 00', 'truncated', 3],
  ['', 'truncated', 0],
  [`00 00 00 00 07 00 ${ONE} 00`, 'malformed', 14],
])('refuses %s, and counts bytes from the start of the message', (message, code, offset) => {
  const options = { envelope: { schemaId: 7, indexes: [0] } };
  for (const codec of CODECS) {
    expect(() => decodeMessages(codec, [hex(message)], options)).toThrow(fault(code, { offset, path: 'messages[0]' }));
  }
});

it.each([{}, { schemaId: -1 }, { schemaId: 1, indexes: [] }, { schemaId: 1, indexes: [-1] }, { schemaID: 1 }, 7, null])(
  'refuses to write the envelope %j',
  (envelope) => expect(() => encodeMessages(CODECS[0], [], { envelope })).toThrow(fault('argument')),
);
