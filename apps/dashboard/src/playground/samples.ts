/** A schema with made-up rows, which are written to a file when the sample is picked. */
export interface Sample {
  title: string;
  file: string;
  source: string;
  row(index: number): unknown;
  /** How many bytes of the file to keep. */
  cut?: number;
}

const AIRPORTS = ['AMS', 'CDG', 'HND', 'JFK', 'NBO', 'SYD', 'GRU'];

const structs: Sample = {
  title: 'C# structs',
  file: 'telemetry.bin',
  source: `public enum Tyre : byte { Soft, Medium, Hard }

public struct Telemetry
{
    public uint Tick;
    public Tyre Tyre;
    public double Distance;
    public float Speed;
    public ushort Rpm;
    public sbyte Gear;
}
`,
  row(index) {
    const speed = Math.round(1800 + 900 * Math.sin(index / 9)) / 10;
    const [Rpm, Gear] = [7000 + Math.round((speed % 45) * 100), Math.ceil(speed / 45)];
    return { Tick: 1000 + index, Tyre: (index >> 2) % 3, Distance: index * 12.5, Speed: speed, Rpm, Gear };
  },
};

const messagePack: Sample = {
  title: 'MessagePack',
  file: 'quotes.msgpack',
  source: `[MessagePackObject]
public class Quote
{
    [Key(0)] public string Symbol;
    [Key(1)] public DateTime Time;
    [Key(2)] public double Price;
    [Key(3)] public int? Volume;
}
`,
  row: (index) => ({
    Symbol: ['GOLD', 'OIL', 'WHEAT'][index % 3],
    Time: new Date(Date.UTC(2025, 0, 6, 9, 30, index)),
    Price: Math.round(10_000 + 500 * Math.sin(index)) / 100,
    Volume: index % 5 === 4 ? null : (index * 7919) % 3000,
  }),
};

const protobuf: Sample = {
  title: 'Protobuf',
  file: 'flights.pb',
  source: `syntax = "proto3";

message Flight {
  uint32 number = 1;
  string origin = 2;
  sint32 delay = 3;
  optional uint32 gate = 4;
  repeated string stops = 5;
}
`,
  row: (index) => ({
    number: 100 + index,
    origin: AIRPORTS[index % 7],
    delay: ((index * 37) % 90) - 20,
    gate: index % 4 === 3 ? null : 1 + (index % 40),
    stops: AIRPORTS.slice((index % 7) + 1).slice(0, index % 3),
  }),
};

export const SAMPLES = [structs, messagePack, protobuf, { ...messagePack, title: 'A damaged file', cut: 150 }];
