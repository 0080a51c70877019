import { t, type Schema, type StructNode } from '@byteloom/core';

export type Row = Record<string, unknown>;
export type RowSchema = StructNode & Schema;

/** Where data comes from, which differs between Node and a browser. */
export interface Source {
  /** A parsed file of the vega-datasets package. */
  json(file: string): Promise<unknown>;
  /** The files in a folder of the @mapbox/mvt-fixtures package. */
  fixtures(folder: string, extension: string): Uint8Array[];
  /** What `make` gives, from an earlier process if there was one. */
  cached(key: string, make: () => Promise<Uint8Array[]>): Promise<Uint8Array[]>;
}

export interface DataSet {
  about: string;
  schema: RowSchema;
  rows(source: Source): Promise<Row[]>;
  /** As C# structs: the packing, and the size of each text field. */
  struct?: { pack: number; text?: Record<string, number> };
  /** Real protobuf messages of type `Row`, which take the place of the schema. */
  protobuf?: { text(source: Source): string; messages(source: Source): Uint8Array[] };
}

const { i8, u8, i16, u16, i32, u32, f32, f64, string, nullable } = t;
type Words<Text> = Text extends `${infer First} ${infer Rest}` ? First | Words<Rest> : Text & string;
const each = <T extends Schema, Names extends string>(type: T, names: Names) =>
  Object.fromEntries(names.split(' ').map((name) => [name, type])) as Record<Words<Names>, T>;

export const Flight = t.struct({ delay: i16, distance: u16, time: f64 });

const flights = (count: number): DataSet => ({
  about: `${count.toLocaleString('en-US')} flights (numbers)`,
  schema: Flight,
  rows: async (source) => ((await source.json('flights-200k.json')) as Row[]).slice(0, count),
  struct: { pack: 8 },
});

// prettier-ignore
const Movie = t.struct({
  Title: nullable(string), ...each(nullable(u32), 'USGross WorldwideGross USDVDSales ProductionBudget'),
  ReleaseDate: string, MPAARating: nullable(string), RunningTimemin: nullable(u16),
  ...each(nullable(string), 'Distributor Source MajorGenre CreativeType Director'),
  RottenTomatoesRating: nullable(u8), IMDBRating: nullable(f64), IMDBVotes: nullable(u32),
});

// prettier-ignore
const Earthquake = t.struct({
  type: string,
  properties: t.struct({
    mag: f64, place: string, time: f64, updated: f64, tz: i16, url: string, detail: string, felt: nullable(u16),
    cdi: nullable(f64), mmi: nullable(f64), alert: nullable(string), status: string, tsunami: u8, sig: u16,
    ...each(string, 'net code ids sources types'), nst: nullable(u16), ...each(nullable(f64), 'dmin rms gap'),
    ...each(string, 'magType type title'),
  }),
  geometry: t.struct({ type: string, coordinates: t.list(f64) }),
  id: string,
});

// prettier-ignore
export const Telemetry = t.struct({
  version: u8, sequence: u32, time: f64, mode: u8, latitude: f64, longitude: f64,
  ...each(f32, 'altitude vx vy vz ax ay az'), gear: i8, ...each(f32, 'roll pitch yaw'),
  ...each(u16, 'rpm0 rpm1 rpm2 rpm3'), satellites: u8, ...each(i16, 'temp0 temp1 temp2 temp3'),
  voltage: f32, current: f32, charge: u8, odometer: i32, faults: u32, checksum: u16,
});

function telemetry(count: number): Row[] {
  let seed = 1;
  const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) | 0);
  // prettier-ignore
  const draw: Record<string, () => number> = {
    i8: () => random() >> 24, u8: () => random() >>> 24, i16: () => random() >> 16, u16: () => random() >>> 16,
    i32: () => random() >> 4, u32: () => random() >>> 4, f32: () => Math.fround(random() / 1e6), f64: () => random() / 1e7,
  };
  const row = () => Object.fromEntries(Telemetry.fields.map(({ name, type }) => [name, draw[type.kind]!()]));
  return Array.from({ length: count }, row);
}

/** A .proto allows no space in a name, and a few titles, such as 1776, are numbers in the file. */
const movies = async (source: Source) =>
  ((await source.json('movies.json')) as Row[]).map((row) => ({
    ...Object.fromEntries(Object.entries(row).map(([key, value]) => [key.replaceAll(' ', ''), value])),
    Title: row.Title === null ? null : String(row.Title),
  }));

/** Rows that are made once and kept as JSON. Parsing also gives them the compact shape that the others have. */
const derived = (key: string, make: (source: Source) => Row[] | Promise<Row[]>) => async (source: Source) => {
  const [json] = await source.cached(key, async () => [new TextEncoder().encode(JSON.stringify(await make(source)))]);
  return JSON.parse(new TextDecoder().decode(json)) as Row[];
};

const TILES = {
  // Some peers would turn the underscores into camel case, and others would not.
  text: (source: Source) =>
    new TextDecoder()
      .decode(source.fixtures('vector-tile-spec/2.1', '.proto')[0])
      .replace(/^package .*/m, 'syntax = "proto2";')
      .replace('message Tile', 'message Row')
      .replaceAll('_value', 'Value'),
  messages: (source: Source) => source.fixtures('real-world/chicago', '.mvt').slice(0, 10),
};

async function readTiles(source: Source, tiles: Uint8Array[]) {
  const { plainReader } = await import('./wires/protobuf.js');
  return tiles.map(plainReader(TILES.text(source))) as { layers: { name: string; values: Row[] }[] }[];
}

async function placeNames(source: Source): Promise<Row[]> {
  const tiles = ['bangkok', 'nepal', 'norway'].flatMap((area) => source.fixtures(`real-world/${area}`, '.mvt'));
  return (await readTiles(source, tiles))
    .flatMap(({ layers }) => layers)
    .flatMap(({ name: layer, values }) => values.map(({ stringValue }) => ({ layer, name: stringValue as string })))
    .filter(({ name }) => /[^ -~]/.test(name));
}

export const DATA = {
  'flights-200k': flights(200_000),
  'flights-tenth': flights(20_000),
  'flights-hundredth': flights(2_000),
  'flights-20k': {
    about: '20,000 flights (text)',
    schema: t.struct({ date: string, delay: i16, distance: u16, origin: string, destination: string }),
    rows: (source) => source.json('flights-20k.json') as Promise<Row[]>,
    struct: { pack: 8, text: { date: 18, origin: 4, destination: 4 } },
  },
  movies: {
    about: '3,201 movies (wide, many nulls)',
    schema: Movie,
    rows: derived('movies', movies),
  },
  earthquakes: {
    about: '1,707 earthquakes (nested)',
    schema: Earthquake,
    rows: async (source) => ((await source.json('earthquakes.json')) as { features: Row[] }).features,
  },
  places: {
    about: 'place names (non-ASCII text)',
    schema: t.struct({ layer: string, name: string }),
    rows: derived('places', placeNames),
  },
  telemetry: {
    about: '10,000 packets of 32 fields, Pack = 1 (synthetic)',
    schema: Telemetry,
    rows: derived('telemetry', () => telemetry(10_000)),
    struct: { pack: 1 },
  },
  tiles: {
    about: '10 map tiles',
    schema: t.struct({}),
    rows: derived('tiles', (source) => readTiles(source, TILES.messages(source))),
    protobuf: TILES,
  },
} satisfies Record<string, DataSet>;

export type DataName = keyof typeof DATA;
