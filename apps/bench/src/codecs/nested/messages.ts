// Nested protobuf messages with the shape of real ones: which fields are absent, how long lists are, and how often text repeats.
import type { Row } from '../data.js';

/** One message of type `Root`, with 64-bit integers as numbers and absent fields left out. */
export interface Nested {
  about: string;
  proto: string;
  value(): Row;
  /** How many of its main records it holds. */
  items: number;
}

/** Whole numbers below a bound, from a fixed seed. */
function seeded(): (bound: number) => number {
  let seed = 1;
  return (bound) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * bound);
}

const times = <T>(length: number, make: (index: number) => T): T[] => Array.from({ length }, (_, index) => make(index));

const FEED = `syntax = "proto2";
message Root { optional string version = 1; repeated Entity entities = 2; }
message Entity {
  required string id = 1; optional bool deleted = 2; optional Update update = 3; optional Vehicle vehicle = 4;
  optional Alert alert = 5;
}
message Update {
  required Trip trip = 1; repeated Stop stops = 2; optional Car car = 3; optional uint64 time = 4; optional int32 delay = 5;
}
message Trip {
  optional string id = 1; optional string start = 2; optional string day = 3; optional Status status = 4;
  optional string route = 5; optional uint32 direction = 6; optional Train train = 1001;
}
message Train { optional string id = 1; optional bool assigned = 2; optional Status status = 3; }
message Car { optional string id = 1; optional string label = 2; optional string plate = 3; }
message Stop {
  optional uint32 sequence = 1; optional Event arrival = 2; optional Event departure = 3; optional string id = 4;
  optional Status status = 5; optional Track track = 1001;
}
message Event { optional int32 delay = 1; optional int64 time = 2; optional int32 uncertainty = 3; }
message Track { optional string planned = 1; optional string actual = 2; }
message Vehicle {
  optional Trip trip = 1; optional Position position = 2; optional uint32 sequence = 3; optional Status status = 4;
  optional uint64 time = 5; optional string stop = 7; optional Car car = 8;
}
message Position { required float latitude = 1; required float longitude = 2; optional float speed = 5; }
message Alert { repeated Trip trips = 5; optional Status cause = 6; optional Texts title = 10; optional Texts body = 11; }
message Texts { repeated Text texts = 1; }
message Text { required string text = 1; optional string language = 2; }
enum Status { PLANNED = 0; MOVING = 1; STOPPED = 2; SKIPPED = 3; }`;

const [ENTITIES, NOW] = [460, 1_700_000_000];

function feed(): Row {
  const below = seeded();
  const stopId = () => `${100 + below(180)}${'NS'[below(2)]}`;
  const trip = () => ({
    id: `0${80_000 + below(20_000)}_${below(8)}..N${10 + below(80)}R`,
    day: '20231114',
    route: String(below(11)),
    train: {
      id: `0${below(8)} ${1000 + below(900)}+ ABC/XYZ`,
      ...(below(3) > 0 && { assigned: true, status: 1 + below(3) }),
    },
  });
  function stop(): Row {
    const time = NOW + below(7200);
    return {
      ...(below(50) > 0 && { arrival: { time } }),
      ...(below(20) > 0 && { departure: { time: time + 30 * below(2) } }),
      id: stopId(),
      track: { planned: String(below(5)), ...(below(40) === 0 && { actual: String(below(5)) }) },
    };
  }
  const entities = times(ENTITIES, (index) => {
    const id = String(index + 1).padStart(6, '0');
    if (index === ENTITIES - 1)
      return { id, alert: { trips: [trip()], title: { texts: [{ text: 'Train delayed' }] } } };
    if (below(8) < 5) return { id, update: { trip: trip(), stops: times(1 + below(42), stop) } };
    return { id, vehicle: { trip: trip(), sequence: below(43), time: NOW - below(60), stop: stopId() } };
  });
  return { version: '1.0', entities };
}

const GRAPH = `syntax = "proto2";
message Root { optional int64 version = 1; optional string producer = 2; optional Graph graph = 7; }
message Graph {
  repeated Node nodes = 1; optional string name = 2; repeated Tensor constants = 5; optional string doc = 10;
  repeated Port inputs = 11; repeated Port outputs = 12; repeated Pair notes = 16;
}
message Node {
  repeated string inputs = 1; repeated string outputs = 2; optional string name = 3; optional string operator = 4;
  repeated Setting settings = 5; optional string doc = 6; optional string domain = 7; optional string variant = 8;
  repeated Pair notes = 9;
}
message Setting {
  optional string name = 1; optional float real = 2; optional int64 whole = 3; optional bytes text = 4;
  optional Tensor tensor = 5; optional Graph graph = 6; repeated float reals = 7; repeated int64 wholes = 8;
  repeated bytes texts = 9; repeated Tensor tensors = 10; repeated Graph graphs = 11; optional string doc = 13;
  optional Type type = 14; repeated Type types = 15; optional int32 kind = 20; optional string reference = 21;
}
message Tensor {
  repeated int64 sizes = 1; optional int32 kind = 2; repeated float floats = 4 [packed = true];
  repeated int32 ints = 5 [packed = true]; repeated bytes texts = 6; repeated int64 longs = 7 [packed = true];
  optional string name = 8; optional bytes raw = 9; repeated double doubles = 10 [packed = true];
  optional string doc = 12; repeated Pair external = 13; optional int32 location = 14; repeated Pair notes = 16;
}
message Port { optional string name = 1; optional Type type = 2; optional string doc = 3; repeated Pair notes = 4; }
message Type { optional Dense dense = 1; optional Type sequence = 4; optional string meaning = 6; optional Type maybe = 9; }
message Dense { optional int32 kind = 1; optional Shape shape = 2; }
message Shape { repeated Axis axes = 1; }
message Axis { optional int64 size = 1; optional string symbol = 2; optional string meaning = 3; }
message Pair { optional string key = 1; optional string value = 2; }`;

const NODES = 1750;

function model(): Row {
  const below = seeded();
  const nameOf = (index: number) => `block${index >> 4}/layer${index & 15}/scale_0__shape`;
  const port = (index: number) => ({
    name: nameOf(index),
    type: { dense: { kind: 7, shape: { axes: [{ size: 1 + below(4) }] } } },
  });
  const constant = (index: number) => ({
    sizes: [1 + below(4)],
    kind: 7,
    name: nameOf(index),
    raw: Uint8Array.from({ length: 8 << below(3) }, () => below(256)),
  });
  function node(index: number): Row {
    const outputs = [`r${index}`];
    if (index % 2 === 0) {
      const settings = [{ name: 'value', tensor: { sizes: [1], kind: 1, floats: [0.25] }, kind: 4 }];
      return { inputs: [nameOf(index >> 1)], outputs, operator: 'Fill', settings };
    }
    const settings: Row[] = ['kernel', 'pads', 'strides']
      .filter(() => below(4) === 0)
      .map((name) => ({ name, wholes: times(2 + 2 * below(2), () => below(8)), kind: 7 }));
    if (below(8) === 0) settings.push({ name: 'epsilon', real: 0.125, kind: 1 });
    if (index % 500 === 1) settings.push({ name: 'body', graph: { nodes: [node(index + 1)] }, kind: 5 });
    const operator = ['Add', 'Mul', 'Conv', 'Relu', 'Normalize', 'Concat'][below(6)];
    return { inputs: times(1 + below(3), () => `r${below(index)}`), outputs, name: `n${index}`, operator, settings };
  }
  const [nodes, constants, inputs] = [times(NODES, node), times(NODES / 2, constant), times(NODES / 2, port)];
  return { version: 3, producer: 'bench', graph: { nodes, name: 'network', constants, inputs, outputs: [port(0)] } };
}

const PROFILE = `syntax = "proto3";
message Root { repeated Sample samples = 2; repeated Place places = 4; repeated Routine routines = 5; repeated string texts = 6; }
message Sample { repeated uint64 stack = 1; repeated int64 values = 2; repeated Label labels = 3; }
message Label { int64 key = 1; int64 text = 2; int64 count = 3; }
message Place { uint64 id = 1; uint64 module = 2; uint64 address = 3; repeated Line lines = 4; bool folded = 5; }
message Line { uint64 routine = 1; int64 line = 2; int64 column = 3; }
message Routine { uint64 id = 1; int64 name = 2; int64 symbol = 3; int64 file = 4; int64 start = 5; }`;

const [SAMPLES, PLACES] = [20_000, 23_000];

function profile(): Row {
  const below = seeded();
  function sample(): Row {
    const count = 1 + below(36);
    return { stack: times(1 + below(48), () => 1 + below(PLACES)), values: [count, count * 10_000_000] };
  }
  return {
    samples: times(SAMPLES, sample),
    places: times(PLACES, (index) => ({
      id: index + 1,
      module: 1,
      address: 4_000_000 + 128 * index,
      lines: [{ routine: index + 1, line: 1 + below(PLACES) }],
    })),
    routines: times(PLACES, (index) => ({ id: index + 1, name: index + 21, symbol: index + 21, file: 1 + below(20) })),
    texts: times(PLACES + 21, (index) => `main.registerAll.func${index}`),
  };
}

export const NESTED = {
  transit: { about: `a transit feed of ${ENTITIES} entities`, proto: FEED, value: feed, items: ENTITIES },
  graph: { about: 'a recursive model graph of 1,750 nodes', proto: GRAPH, value: model, items: NODES },
  profile: { about: 'a profile of 20,000 stacks of 64-bit integers', proto: PROFILE, value: profile, items: SAMPLES },
} satisfies Record<string, Nested>;
