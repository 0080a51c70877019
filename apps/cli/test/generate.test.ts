import { schemaToJSON, t } from '@byteloom/core';
import { statSync, utimesSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { FLIGHT_CS, project, TRIP_PROTO } from './generated.js';
import { PACKET } from './support.js';

const exportsOf = (space, module) => space.check(module, 'console.log(Object.keys(m).join(" "))').split(' ');
const hex = (bytes: string) => `Buffer.from(${bytes}).toString('hex')`;

describe('generate', () => {
  it('writes MessagePack codecs from C#, with enums and unions', async () => {
    const { run, check } = project({ 'Flight.cs': FLIGHT_CS });
    expect(await run('generate Flight.cs --format msgpack -o out/flight.js')).toEqual({ stdout: '', stderr: '' });
    const script = `const flight = { Delay: -3, Origin: 'SFO', Status: m.Status.Flying };
      assert.deepEqual(m.Status, { Boarding: 0, Flying: 5 });
      assert.deepEqual(m.FlightCodec.decode(m.FlightCodec.encode(flight)), flight);
      assert.throws(() => m.FlightCodec.encode({ ...flight, Delay: 40000 }), { code: 'range', message: /^Delay: 40000/ });
      assert.equal(m.FlightCodec.decodeTable, undefined);
      const shape = { Group: { Shapes: [{ Circle: { Radius: 2 } }] } };
      console.log(${hex('m.FlightCodec.encode(flight)')}, ${hex('m.IShapeCodec.encode(shape)')});`;
    expect(check('out/flight.js', script)).toBe('93fda353464f05 92019191920091cb4000000000000000');
  });

  it('writes protobuf codecs that take a message with its empty fields left out', async () => {
    const space = project({ 'trip.proto': TRIP_PROTO });
    await space.run('generate trip.proto -o trip.js');
    expect(exportsOf(space, 'trip.js')).toEqual(['Kind', 'KindSchema', 'Leg', 'LegCodec', 'Trip', 'TripCodec']);
    const script = `const bytes = m.TripCodec.encode({ id: 5, legs: [{ delay: -1 }], at: new Date(2000) });
      const rest = { others: new Map(), kind: 0, at: new Date(2000), first: null };
      assert.deepEqual(m.TripCodec.decode(bytes), { id: 5n, legs: [{ to: '', delay: -1 }], ...rest });
      console.log(${hex('bytes')});`;
    expect(space.check('trip.js', script)).toBe('0805120210012a020802');
  });

  it("takes the format's flags and the importer's", async () => {
    const { run, check } = project({ 'p.cs': PACKET, 'trip.proto': TRIP_PROTO });
    await run('generate p.cs -f csharp --byte-order big -o p.js');
    expect(check('p.js', `console.log(${hex('m.PacketCodec.encode({ Id: 1, Value: 2 })')})`)).toBe('0100000000000002');
    const at = `console.log(m.TripCodec.decode(Uint8Array.of(0x2a, 2, 0x10, 7)).at)`;
    await run('generate trip.proto --exact-time -o exact.js');
    await run('generate trip.proto --no-well-known -o raw.js');
    expect([check('exact.js', at), check('raw.js', at)]).toEqual(['7n', '{ seconds: 0n, nanos: 7 }']);
    await expect(run('generate p.cs -f msgpack --byte-order big')).rejects.toThrow('not an option of msgpack');
  });

  it('drops unknown fields with --no-keep-unknown, and requires every field with --no-partial', async () => {
    const { run, check, text } = project({ 'a.proto': 'syntax = "proto3"; message A { int32 id = 1; }' });
    await run('generate a.proto -o usual.js');
    await run('generate a.proto --no-keep-unknown --no-partial -o strict.js');
    const again = `console.log(${hex('m.ACodec.encode(m.ACodec.decode(Uint8Array.of(8, 1, 16, 2)))')});`;
    expect(check('usual.js', `m.ACodec.encode({}); ${again}`)).toBe('08011002');
    expect(check('strict.js', `assert.throws(() => m.ACodec.encode({}), /id/); ${again}`)).toBe('0801');
    expect(text('strict.d.ts')).toContain('readonly id: number;');
    await expect(run('generate a.proto -f json --no-partial')).rejects.toThrow('--no-partial is not an option of json');
  });

  it('writes whole codecs with --tables, whose `columns` work', async () => {
    const { run, check } = project({ 'Flight.cs': FLIGHT_CS });
    await run('generate Flight.cs -f msgpack --tables --type Flight -o f.js');
    const script = `const bytes = m.FlightCodec.encodeTable([{ Delay: 7, Origin: 'a', Status: 0 }]);
      const table = m.FlightCodec.decodeTable(bytes, { columns: ['Delay'] });
      console.log(table.column('Delay').values, table.toRows(), Object.keys(m).join(' '));`;
    expect(check('f.js', script)).toBe('Int16Array(1) [ 7 ] [ { Delay: 7 } ] Flight FlightCodec Status StatusSchema');
  });

  it('reads saved schemas, modules and folders of .proto files', async () => {
    const Point = t.struct({ x: t.i8 }, { name: 'Point' });
    const Line = t.struct({ from: Point, to: t.nullable(Point), line_style: t.enum({ Dashed: 1 }) });
    const space = project({
      'line.schema.json': schemaToJSON(Line),
      'types.js': `import { t } from '@byteloom/core'; export const Ids = t.list(t.u8), Same = Ids, other = 1;`,
      'protos/a/a.proto': 'syntax = "proto3"; import "b/b.proto"; message A { B b = 1; }',
      'protos/b/b.proto': 'syntax = "proto3"; message B { bool on = 1; }',
    });
    await space.run('generate line.schema.json -f json -o line.js');
    await space.run('generate types.js -f msgpack -o ids.js');
    await space.run('generate protos -o all.js');
    expect(['line.js', 'ids.js', 'all.js'].map((file) => exportsOf(space, file).join(' '))).toEqual([
      'Line LineCodec LineStyle LineStyleSchema Point',
      'Ids IdsCodec Same SameCodec',
      'A ACodec B BCodec',
    ]);
  });

  it('leaves out a type that the format cannot hold, and says so', async () => {
    const space = project({ 'src/p.cs': PACKET, 'src/deep/Log.cs': 'struct Log { public Missing Value; }' });
    const { stderr } = await space.run('generate src -f csharp -o p.js');
    expect(stderr).toMatch(/^No codec for Log: .*Log\.cs:1.*Missing.*\n$/);
    expect(exportsOf(space, 'p.js')).toEqual(['Packet', 'PacketCodec']);
  });

  it('writes the same text wherever the sources are, with no path in it', async () => {
    const files = { 'src/deep/p.cs': `${PACKET}\n[ProtoContract] struct Odd { [ProtoMember(0)] public int A; }` };
    const [one, other] = [project(files), project(files)];
    const { stdout } = await one.run(`generate ${one.path('src')} -f csharp --contracts protobuf --type Packet`);
    expect(stdout).toContain("'deep/p.cs:1'");
    expect(stdout).not.toContain('byteloom-test-');
    expect((await other.run('generate ./src/ -f csharp --contracts protobuf --type Packet')).stdout).toBe(stdout);
  });

  it('keeps a module current when lines of its C# classes only move', async () => {
    const source = `${FLIGHT_CS}[MessagePackObject] public class Pair { [Key(0)] public (int, int) Both; }`;
    const { run, write } = project({ 'Flight.cs': source });
    await run('generate Flight.cs -f msgpack -o flight.ts');
    write('Flight.cs', `\n\n${source}`);
    expect(await run('generate Flight.cs -f msgpack -o flight.ts --check')).toEqual({ stdout: '', stderr: '' });
  });

  it('exits with 1 under --check when a file is stale or missing, and writes nothing', async () => {
    const { run, exec, write, text, list, path } = project({ 'trip.proto': TRIP_PROTO });
    const line = 'generate trip.proto -o trip.js';
    await expect(run(`${line} --check`)).rejects.toThrow('trip.js and trip.d.ts are stale');
    expect(list()).toEqual(['trip.proto']);
    await run(line);
    write('trip.js', text('trip.js').replaceAll('\n', '\r\n'));
    await run(`${line} --check`);
    write('trip.d.ts', '');
    expect(exec(`${line} --check`)).toMatchObject({ status: 1, stderr: expect.stringContaining('trip.d.ts is stale') });
    utimesSync(path('trip.js'), 0, 0);
    await run(line);
    expect([statSync(path('trip.js')).mtimeMs, text('trip.d.ts') === '']).toEqual([0, false]);
  });

  it.each([
    ['p.cs -o old.js', 'Pass --format with msgpack'],
    ['p.cs -f csv -o old.js', 'csv has no generated codecs'],
    ['p.cs -f msgpak -o old.js', 'there is no format "msgpak"'],
    ['p.cs -f csharp -o old.cjs', 'End its name with .ts'],
    ['p.cs -f csharp --check', '--check needs the file'],
    ['p.cs -f csharp --type Pocket -o old.js', 'Pass --type with one of Packet'],
    ['p.cs bad.cs -f csharp --type Log -o old.js', 'Missing'],
    ['bad.cs -f csharp -o old.js', 'Missing'],
    ['none.cs -f csharp -o old.js', 'none.cs: no such file'],
    ['data.json -f json -o old.js', 'byteloom schema data.json'],
    ['old.js -f json -o old.js', 'would replace a file that is being read'],
    ['p.cs -f csharp -o blocked.js', 'blocked.d.ts: this is a folder'],
  ])('refuses %s, and leaves the files whole', async (line, message) => {
    const { run, text, list } = project({
      'p.cs': PACKET,
      'bad.cs': 'struct Log { public Missing Value; }',
      'data.json': '[1]',
      'old.js': 'old',
      'blocked.js': 'old',
      'blocked.d.ts/file': '',
    });
    const before = list();
    await expect(run(`generate ${line}`)).rejects.toThrow(message);
    expect([list(), text('old.js'), text('blocked.js')]).toEqual([before, 'old', 'old']);
  });
});
