import { recordSchemas } from '@byteloom/contract';
import { schemaToJSON, t } from '@byteloom/core';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FLIGHT_CS, project, TRIP_PROTO } from './generated.js';

const SAME = `type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
  const same = <A, B>(proof: Same<A, B>) => proof;`;

describe('the text of a generated module', () => {
  it('is readable, with the comments of its source', async () => {
    const { run, text } = project({ 'Flight.cs': FLIGHT_CS });
    await run('generate Flight.cs -f msgpack -o flight.js');
    await expect(text('flight.d.ts')).toMatchFileSnapshot('__snapshots__/flight.d.ts.txt');
  });

  it.each(['ts', 'js'])('has exact types as .%s', async (extension) => {
    const use = `import { FlightCodec, IShapeCodec, Status, type Flight, type IShape } from './flight.js';
      import { TripCodec, type Trip, type Leg, type Kind } from './trip.js';
      import { PacketCodec } from './packet.js';
      import { TripCodec as Json } from './json.js';
      ${SAME}
      declare const bytes: Uint8Array;
      same<Flight, { Delay: number; Origin: string | null; Status: Status }>(true);
      same<Trip, { id: bigint; legs: Leg[]; others: Map<string, Trip>; kind: Kind; at: Date | null; first: Leg | null }>(true);
      same<ReturnType<typeof Json.decode>['id'], bigint>(true);
      same<typeof Status.Flying, 5>(true);
      export const blob = new Blob([FlightCodec.encode({ Delay: 1, Status: 9 }), PacketCodec.encode({ Id: 1 })]);
      export const radius = (shape: IShape): number => (shape.Circle ? shape.Circle.Radius : shape.Group.Shapes!.length);
      IShapeCodec.encode({ Group: { Shapes: [{ Circle: { Radius: 1 } }, IShapeCodec.decode(bytes)!] } });
      TripCodec.encode({ id: 1, legs: [{}], others: new Map([['a', TripCodec.decode(bytes)]]) });
      const table = TripCodec.decodeTable(bytes);
      export const ids: BigInt64Array = table.column('id').values;
      export const delays: Int32Array[] = [
        table.column('legs').child('item').child('delay').values,
        table.column('first').child('delay').values,
        table.column('kind').values,
      ];
      export const some: { id: bigint }[] = TripCodec.decodeTable(bytes, { columns: ['id'] }).toRows();
      // @ts-expect-error
      TripCodec.encode({ legs: [{ dealy: 1 }] });
      // @ts-expect-error
      FlightCodec.encode({ Origin: 'SFO', Status: 0 });
      // @ts-expect-error
      IShapeCodec.encode({ Circle: { Radius: 1 }, Group: {} });
      // @ts-expect-error
      table.column('di');
      // @ts-expect-error
      FlightCodec.decodeTable(bytes);`;
    const files = { 'Flight.cs': FLIGHT_CS, 'trip.proto': TRIP_PROTO, 'p.cs': 'struct Packet { byte Id; }' };
    const { run, typeErrors } = project({ ...files, 'use.ts': use });
    await run(`generate Flight.cs -f msgpack -o flight.${extension}`);
    await run(`generate trip.proto --tables -o trip.${extension}`);
    await run(`generate trip.proto -f json -o json.${extension}`);
    await run(`generate p.cs -f csharp --tables -o packet.${extension}`);
    expect(typeErrors('use.ts')).toEqual([]);
  });

  it('keeps names and comments as text', async () => {
    const odd = ['Error', 'Map', 'Math', 'Uint8Array', 'class', 'default', 't', 'core', 'ValueCodec', 'bytes', 'v1'];
    const proto = `syntax = "proto3";
      ${odd.map((name) => `message ${name} { float valueOf = 1; map<string, bool> constructor = 2; }`).join('\n')}
      // Ends */ throw 1; /* here \u2028 throw 2; @internal
      message Row {
        // \`\${x}\` */
        Odd odd = 1;
        message Item {}
      }
      message RowCodec { message Item {} }
      message RowInput {}
      enum Odd { kind = 0; toString = 1; /** \\*/ members = 2; }`;
    const { run, check, typeErrors, text } = project({ 'odd.proto': proto });
    expect((await run('generate odd.proto -o odd.js')).stderr).toContain('The codec of Row is RowCodec2');
    await run('generate odd.proto --tables -o typed.ts');
    expect(typeErrors('odd.d.ts', 'typed.ts')).toEqual([]);
    expect(text('odd.d.ts')).toContain('Ends *\\/ throw 1;');
    const script = `for (const name of ${JSON.stringify(odd)}) {
        const row = m[name + 'Codec'].decode(m[name + 'Codec'].encode({ valueOf: 1.5, constructor: new Map([['a', true]]) }));
        assert.deepEqual([m[name].name, ...Object.entries(row)], [name, ['valueOf', 1.5], ['constructor', new Map([['a', true]])]]);
      }
      console.log(m.Row_Item.name, m.RowCodec_Item.name, m.RowCodec.name, m.RowCodec2.schema.name, m.Odd);`;
    expect(check('odd.js', script)).toBe('Row.Item RowCodec.Item RowCodec Row { kind: 0, toString: 1, members: 2 }');
  });

  it('names types by as much of their namespace as tells them apart', async () => {
    const source = `namespace A { struct Item { int X; } struct Größe { Box<Item> Y; } struct Box<T> { T Z; } }
      namespace B { struct Item { long X; } }`;
    const { run, check } = project({ 'a.cs': source });
    await run('generate a.cs -f csharp -o a.js');
    const names = check('a.js', `console.log(Object.keys(m).filter((name) => name.endsWith('Codec')).join(' '))`);
    expect(names).toBe('A_ItemCodec B_ItemCodec Box_ItemCodec GrößeCodec');
  });

  it('takes __proto__ as the name of a type, a field and a member', async () => {
    const source = 'struct __proto__ { Odd __proto__; } enum Odd : byte { __proto__ = 7 }';
    const { run, check } = project({ 'a.cs': source });
    await run('generate a.cs -f csharp -o a.js');
    const script = `const row = m.__proto__Codec.decode(Uint8Array.of(7));
      console.log(JSON.stringify([m.__proto__.name, row, m.Odd]));`;
    expect(check('a.js', script)).toBe('["__proto__",{"__proto__":7},{"__proto__":7}]');
  });

  it('builds the schema that it was given, whatever is in it', async () => {
    const Tree = t.struct({
      2: t.u8,
      1: t.list(t.lazy(() => Tree)),
      any: t.union({ a: t.any, b: t.nullable(t.date) }),
    });
    const schemas = [Tree, ...fc.sample(recordSchemas(), { seed: 1, numRuns: 25 })];
    const files = schemas.map((schema, k) => [`type${k}.json`, schemaToJSON(t.struct({ value: schema }))]);
    const { run, check, typeErrors } = project(Object.fromEntries(files));
    const line = `generate ${files.map(([name]) => name).join(' ')} -f msgpack`;
    expect((await run(`${line} -o all.js`)).stderr).toBe('');
    await run(`${line} -o typed.ts`);
    const script = `import { schemaToJSON } from '@byteloom/core';
      console.log(JSON.stringify(Array.from({ length: ${files.length} }, (_, k) => schemaToJSON(m['Type' + k]))));`;
    expect(JSON.parse(check('all.js', script))).toEqual(files.map(([, text]) => text));
    expect(typeErrors('all.d.ts', 'typed.ts')).toEqual([]);
  });
});
