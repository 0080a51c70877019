import { parseProto, protobuf } from '@byteloom/protobuf';
import fc from 'fast-check';
import protobufjs from 'protobufjs';
import { describe, expect, it } from 'vitest';
import { gatherFields, messageParts } from '../src/message-parts.js';
import { numberedFields } from '../src/message-shape.js';
import { workspace } from './support.js';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const proto3 = (text: string) => `syntax = "proto3"; ${text}`;
const lines = (text: string) => text.trim().split('\n');
const rowsOf = ({ stdout }: { stdout: string }) => lines(stdout).map((line) => JSON.parse(line) as unknown);

const FEED = proto3(`
  message Feed { Header header = 1; repeated Trip trips = 2; string agency = 3; }
  message Header { int32 version = 1; }
  message Trip { string id = 1; repeated Stop stops = 2; }
  message Stop { int32 n = 1; Time at = 2; }
  message Time { int32 minute = 1; }`);

function encode(proto: string, type: string, value: object): Uint8Array {
  return protobufjs.parse(proto, { keepCase: true }).root.lookupType(type).encode(value).finish();
}

const TRIPS = [
  { id: 'a', stops: [{ n: 1, at: { minute: 5 } }, { n: 2 }] },
  { id: 'b' },
  { id: 'c', stops: [{ n: 3 }] },
];
const VALUE = { header: { version: 7 }, trips: TRIPS, agency: 'x' };
const feed = () => workspace({ 'f.proto': FEED, 'f.pb': encode(FEED, 'Feed', VALUE), 'f.json': JSON.stringify(VALUE) });
const TO_CSV = 'convert f.pb - --to csv -s f.proto';

describe('flat tables', () => {
  it('have a row for each inner item, with the fields before and after the list', async () => {
    const { run } = feed();
    const expected = [
      'header.version,trips.id,trips.stops.n,trips.stops.at.minute,agency',
      '7,a,1,5,x',
      '7,a,2,,x',
      '7,c,3,,x',
    ];
    expect(lines((await run(`${TO_CSV} -t Feed --flatten trips.stops`)).stdout)).toEqual(expected);
    expect(lines((await run('convert f.json - --to csv --flatten trips.stops')).stdout)).toEqual(expected);
  });

  it('come from a pipe, and from a table of messages', async () => {
    const { exec, run, bytes, write } = feed();
    const flags = '--to csv -s f.proto -t Feed --flatten trips.stops --columns n,agency';
    expect(exec(`convert - - --from protobuf ${flags}`, bytes('f.pb')).stdout).toBe(
      'trips.stops.n,agency\n1,x\n2,x\n3,x\n',
    );
    const row = Buffer.concat([Uint8Array.of(10, bytes('f.pb').length), bytes('f.pb')]);
    write('two.pb', Buffer.concat([row, row]));
    expect(
      lines((await run(`convert two.pb - ${flags}`)).stdout)
        .slice(1)
        .join(),
    ).toBe('1,x,2,x,3,x,1,x,2,x,3,x');
  });

  it('take columns in the order given, by name, by record or by ending', async () => {
    const { run } = feed();
    const header = async (flags: string) => lines((await run(`${TO_CSV} -t Feed ${flags}`)).stdout)[0];
    expect(await header('--flatten trips.stops --columns agency,trips.stops,id')).toBe(
      'agency,trips.stops.n,trips.stops.at.minute,trips.id',
    );
    expect(await header('--rows trips.stops --flatten')).toBe('n,at.minute');
    await expect(header('--columns header.version')).rejects.toThrow('To reach inside header, pass --flatten');
    await expect(header('--flatten --columns agent')).rejects.toThrow('The columns are header.version, trips, agency');
    await expect(header('--flatten stops')).rejects.toThrow('"trips.stops"');
  });

  it('leave a member of a oneof null when a later one that is not a column replaces it', async () => {
    const { run } = workspace({
      'f.proto': proto3(
        'message Feed { repeated Trip trips = 1; oneof o { int32 x = 2; int32 y = 3; } } message Trip { int32 n = 1; }',
      ),
      'f.pb': hex('10 05 0a 02 08 01 18 06'),
    });
    const { stdout } = await run(`${TO_CSV} -t Feed --single --flatten trips --columns n,x`);
    expect(stdout).toBe('trips.n,x\n1,\n');
  });

  it('keep one message as one unless a list is unnested', async () => {
    const { stdout } = await feed().run('convert f.pb - --to json -s f.proto -t Feed --flatten --columns version');
    expect(JSON.parse(stdout)).toEqual({ 'header.version': 7 });
  });

  it('stream from a message beyond the size of one value, and place a fault in the whole', async () => {
    const trip = encode(FEED, 'Feed', { trips: [{ id: 'x'.repeat(1000), stops: [{ n: 1 }] }] });
    const trips = Buffer.alloc(17_000 * trip.length, trip);
    const { run, write, text } = workspace({ 'f.proto': FEED, 'f.pb': Buffer.concat([trips, hex('1a 01 7a')]) });
    const command = 'convert f.pb out.csv -s f.proto -t Feed --max-value-bytes 2000000';
    await run(`${command} --flatten trips.stops --columns n,agency`);
    expect(text('out.csv')).toBe(`trips.stops.n,agency\n${'1,z\n'.repeat(17_000)}`);
    await run(`${command} --rows trips.stops --columns n`);
    expect(text('out.csv')).toBe(`n\n${'1\n'.repeat(17_000)}`);
    write('f.pb', Buffer.concat([trips, hex('12 03 0a 01 ff')]));
    await expect(run(`${command} --flatten trips.stops`)).rejects.toThrow('f.pb: trips[17000].id: ');
    write('f.pb', trips.subarray(0, -1));
    await expect(run(`${command} --flatten trips.stops`)).rejects.toThrow('the input ends inside field 2');
  });

  it('get every item and every other field, however the fields are mixed and the bytes cut', async () => {
    const Feed = parseProto(FEED).Feed!;
    const settings = { codec: protobuf.codec(Feed), columns: undefined, maxBytes: 1e6, memory: undefined };
    const pieces = fc.array(fc.record({ isTrip: fc.boolean(), text: fc.string({ size: 'medium', minLength: 1 }) }));
    const property = fc.asyncProperty(pieces, fc.integer({ min: 1, max: 50 }), async (given, size) => {
      const values = given.map(({ isTrip, text }) => (isTrip ? { trips: [{ id: text }] } : { agency: text }));
      // Field 9 is an unknown group.
      const bytes = Buffer.concat(values.flatMap((value) => [encode(FEED, 'Feed', value), hex('4b 10 01 4c')]));
      async function* chunks() {
        for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
      }
      const others = await gatherFields(chunks(), new Set([1, 3]), 1e6);
      const found = [];
      for await (const part of messageParts(chunks(), numberedFields(Feed)[1]!, others, settings)) {
        const { trips, agency } = part.get(0);
        found.push(...trips.map(({ id }) => [id, agency]));
      }
      const agency = given.findLast(({ isTrip }) => !isTrip)?.text ?? '';
      expect(found).toEqual(given.filter(({ isTrip }) => isTrip).map(({ text }) => [text, agency]));
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

describe('--rows', () => {
  it('goes through lists', async () => {
    const { run } = feed();
    for (const input of ['f.pb -s f.proto -t Feed', 'f.json']) {
      expect((await run(`convert ${input} - --to csv --rows trips.stops --columns n`)).stdout).toBe('n\n1\n2\n3\n');
    }
    await expect(run(`${TO_CSV} -t Feed --rows stops`)).rejects.toThrow('The lists are trips.stops, trips');
  });

  it('goes through the lists of a JSON object that is too large to hold', async () => {
    const trips = Array.from({ length: 170 }, (_, n) => ({ id: 'x'.repeat(100_000), stops: [{ n }, { n }] }));
    const { run } = workspace({ 'f.json': JSON.stringify({ data: { trips } }) });
    expect((await run('inspect f.json --rows data.trips.stops --max-value-bytes 4000000')).stdout).toContain(
      '340 rows',
    );
  });
});

describe("a wrapper's field", () => {
  const PROFILE = proto3(`message Kind { int32 id = 1; } message Sample { repeated int32 ids = 1; }
    message Profile { repeated Kind kinds = 1; repeated Sample samples = 2; }`);
  const read = (proto: string, bytes: Uint8Array, flags = '') =>
    workspace({ 'p.proto': proto, 'p.pb': bytes }).run(`convert p.pb - --to ndjson -s p.proto -t Sample${flags}`);

  it('is where the schema repeats the type', async () => {
    const result = await read(PROFILE, encode(PROFILE, 'Profile', { kinds: [{ id: 9 }], samples: [{ ids: [1, 2] }] }));
    expect(rowsOf(result)).toEqual([{ ids: [1, 2] }]);
    expect(result.stderr).toContain('Profile.samples, field 2');
  });

  it('is still field 1 in a plain table, and none in one message', async () => {
    expect(rowsOf(await read(PROFILE, hex('0a 03 0a0101 0a 03 0a0102')))).toEqual([{ ids: [1] }, { ids: [2] }]);
    expect(rowsOf(await read(PROFILE, hex('0a 02 0102')))).toEqual([{ ids: [1, 2] }]);
  });

  it('is asked for when only another field is there, or when two could be meant', async () => {
    await expect(read(PROFILE, hex('0a 02 0809 0a 02 0808'))).rejects.toThrow('nothing in Profile.samples');
    const twice = PROFILE.replace('samples = 2;', 'samples = 2; repeated Sample dropped = 3;');
    const bytes = encode(twice, 'Profile', { samples: [{ ids: [1] }], dropped: [{ ids: [2] }] });
    await expect(read(twice, bytes)).rejects.toThrow('--field-number 2 for Profile.samples, or --field-number 3 for');
    expect(rowsOf(await read(twice, bytes, ' --field-number 3'))).toEqual([{ ids: [2] }]);
  });

  it('is not field 1 of a message that holds the wrapper further down', async () => {
    const proto = proto3(`message Sample { int32 n = 1; } message Run { repeated Sample samples = 1; }
      message Kind { int32 id = 1; } message Log { repeated Kind kinds = 1; repeated Run runs = 2; }`);
    const log = encode(proto, 'Log', { kinds: [{ id: 9 }], runs: [{ samples: [{ n: 1 }] }] });
    await expect(read(proto, log)).rejects.toThrow('--type Log --rows runs.samples');
    expect(rowsOf(await read(proto, encode(proto, 'Run', { samples: [{ n: 1 }] })))).toEqual([{ n: 1 }]);
  });

  it('is not taken from a message that only starts like the wrapper', async () => {
    await expect(feed().run(`${TO_CSV} -t Stop`)).rejects.toThrow('--type Feed --rows trips.stops');
  });
});

describe('one protobuf message', () => {
  const read = (body: string, bytes: string) =>
    workspace({
      'm.proto': proto3(`import "google/protobuf/timestamp.proto"; message In { int32 n = 1; } message M { ${body} }`),
      'm.pb': hex(bytes),
    }).run('convert m.pb - --to json -s m.proto -t M');

  it.each([
    ['int32 a = 1; int32 b = 2;', '08 00 10 05', { a: 0, b: 5 }],
    ['int32 a = 1;', '08 81 00', { a: 1 }],
    ['repeated int32 a = 1;', '08 01 08 02 08 03', { a: [1, 2, 3] }],
    ['string a = 1; int32 b = 2;', '0a 00 10 05', { a: '', b: 5 }],
    ['In a = 1; int32 b = 2;', '0a 02 08 00 10 05', { a: { n: 0 }, b: 5 }],
    ['int32 a = 1; In b = 2;', '08 01 12 04 08 01 10 02', { a: 1, b: { n: 1 } }],
  ])('is found however its writer spelled it: %s as %s', async (body, bytes, value) => {
    expect(JSON.parse((await read(body, bytes)).stdout)).toEqual(value);
  });

  const YEAR_ONE = '0b 08 80 92 b8 c3 98 fe ff ff ff 01';
  it.each([
    ['int32 a = 1; google.protobuf.Timestamp at = 2;', `08 01 12 ${YEAR_ONE}`, 'm.pb: at: '],
    ['In a = 1; google.protobuf.Timestamp at = 2;', `0a 00 12 ${YEAR_ONE}`, 'm.pb: at: '],
    ['google.protobuf.Timestamp at = 2;', `12 ${YEAR_ONE}`, 'm.pb: at: '],
    ['int32 a = 1; string s = 2;', '08 01 12 01 ff', 'm.pb: s: '],
    ['int32 a = 1; string s = 2;', '08 01 12 05 61', 'm.pb: s: '],
    ['int32 a = 1; string s = 2;', '0a 02 0801 0a 03 1201ff', 'm.pb: rows[1].s: '],
  ])('has its own fault reported, and a table its own: %s as %s', async (body, bytes, text) => {
    await expect(read(body, bytes)).rejects.toThrow(text);
  });
});

describe('a name that contradicts the schema', () => {
  const POINT = proto3('message Point { int32 x = 1; int32 y = 2; }');
  const BYTES = hex('08 81 80 01 10 82 80 01');

  it('gives way to a .proto', async () => {
    const { run } = workspace({ 'p.proto': POINT, 'p.dat': BYTES });
    expect(rowsOf(await run('convert p.dat - --to ndjson -s p.proto'))).toEqual([{ x: 16385, y: 16386 }]);
    const asStructs = [{ x: BYTES.readInt32LE(0), y: BYTES.readInt32LE(4) }];
    expect(rowsOf(await run('convert p.dat - --to ndjson -s p.proto --from csharp'))).toEqual(asStructs);
  });

  it('is asked about where a contract reads the bytes too', async () => {
    const { run } = workspace({
      'p.cs': '[ProtoContract] struct P { [ProtoMember(1)] public int X; [ProtoMember(2)] public int Y; }',
      'm.cs': '[MessagePackObject] public struct M { [Key(0)] public int X; }',
      'p.bin': BYTES,
      'm.bin': hex('91 cd 0100'),
      'structs.bin': hex('01000000 02000000'),
    });
    await expect(run('inspect p.bin -s p.cs')).rejects.toThrow('Pass --from protobuf or --from csharp');
    await expect(run('inspect m.bin -s m.cs')).rejects.toThrow('Pass --from msgpack or --from csharp');
    expect(rowsOf(await run('convert structs.bin - --to ndjson -s p.cs'))).toEqual([{ X: 1, Y: 2 }]);
  });

  it('is asked about where the saved schema names another format', async () => {
    const { run } = workspace({ 'a.csv': 'x\n1\n2\n' });
    await run('convert a.csv a.bin --to protobuf');
    await expect(run('inspect a.bin')).rejects.toThrow('Pass --from protobuf');
  });
});

describe('messages', () => {
  it.each([
    ['schema a/a.proto', 'with --include'],
    ['generate a/a.proto', 'with --include'],
    ['layout a/a.proto', 'with --include'],
    ['inspect rows.pb -s b.proto --single', 'Pass --no-single'],
    ['inspect one.pb -s b.proto --no-single', '--field-number'],
    ['inspect one.msgpack -s b.proto', 'without --schema'],
  ])('of "%s" name flags, and no option or call of a library', async (line, advice) => {
    const { run } = workspace({
      'a/a.proto': 'import "b.proto";',
      'b.proto': proto3('message B { int32 n = 1; }'),
      'rows.pb': hex('0a 02 0801'),
      'one.pb': hex('08 01'),
      'one.msgpack': hex('81 a1 6e a0'),
    });
    const message = await run(line).catch((error: Error) => error.message);
    expect(message).toContain(advice);
    expect(message).not.toMatch(/includePaths|fieldNumber|decode|\.infer/);
  });
});

describe('inspect', () => {
  it('shows protobuf with no schema by field numbers', async () => {
    const { run } = workspace({
      'a.pb': hex('08 9601 12 02 0801 1a 03 61ff0a 25 01000000 2b 08 02 2c'),
      'b.pb': hex('08 01 12'),
    });
    const shown = ['1: 150', '2 {', '  1: 1', '}', '3: "a\\377\\n"', '4: 0x00000001', '5 {', '  1: 2', '}'];
    expect(lines((await run('inspect a.pb')).stdout)).toEqual(shown);
    await expect(run('inspect b.pb')).rejects.toThrow('not one whole protobuf message (byte 2)');
  });

  it('folds a long schema, however its types multiply, unless asked for all', async () => {
    const levels = (n: number) =>
      proto3(
        Array.from({ length: n }, (_, k) => `message L${k} { L${k + 1} a = 1; L${k + 1} b = 2; }`).join('') +
          `message L${n} {}`,
      );
    const { run } = workspace({ 'a.proto': levels(6), 'a.pb': hex('12 00') });
    const folded = (await run('inspect a.pb -s a.proto -t L0')).stdout;
    expect(lines(folded).length).toBeLessThan(35);
    expect(folded).toMatch(/ … 2 fields\n[^]*--full/);
    expect((await run('inspect a.pb -s a.proto -t L0 --full')).stdout.match(/^ +[ab] +L\d/gm)).toHaveLength(126);
  });

  it('points to the lists that hold the most', async () => {
    expect((await feed().run('inspect f.pb -s f.proto -t Feed')).stdout).toContain(
      '--rows trips or --rows trips.stops.',
    );
  });
});
